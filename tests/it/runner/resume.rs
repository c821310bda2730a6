//! Kills, Ctrl-C, a full disk, and `--resume` after them.

use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

#[cfg(unix)]
use rustix::process::{Pid, Signal, kill_process};

use super::BOWL;
use crate::sandbox::Sandbox;

const SMALL: &str = "run --offline --set smoke --max-n 3 --out runs.csv";

/// Starts a command, and returns when `runs.csv` has more than `lines` lines.
pub fn start(sandbox: &Sandbox, command: &str, lines: usize) -> Child {
    let mut command = sandbox.command(command);
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let path = sandbox.path("runs.csv");
    // The minute is for each row, since under an emulator they come slowly.
    let (mut seen, mut since) = (0, Instant::now());
    while seen <= lines {
        let count = std::fs::read_to_string(&path).map_or(0, |text| text.lines().count());
        if count > seen {
            (seen, since) = (count, Instant::now());
        }
        assert!(since.elapsed() < Duration::from_secs(60), "no rows came");
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

#[test]
fn a_run_killed_several_times_equals_an_unbroken_one() {
    let sandbox = Sandbox::new();
    let sizes: String = (100..120).map(|n| format!("GENROSE N={n}\n")).collect();
    sandbox.write("list.txt", sizes);
    let command = "run --offline --set list.txt --max-iterations 100 --jobs 2";
    sandbox.run(&format!("{command} --out unbroken.csv")).exits(0);

    let command = format!("{command} --out runs.csv --resume");
    let mut cut_short = 0;
    for lines in [0, 1, 20, 50, 90, 140, 180] {
        let mut child = start(&sandbox, &command, lines);
        child.kill().unwrap();
        child.wait().unwrap();
        cut_short += usize::from(sandbox.read("runs.csv").lines().count() <= 180);
    }
    assert!(cut_short > 0, "every kill came too late");
    sandbox.run(&command).exits(0);
    assert_eq!(sandbox.rows("runs.csv"), sandbox.rows("unbroken.csv"));
    assert_eq!(sandbox.json("runs.json"), sandbox.json("unbroken.json"));
}

#[test]
fn a_file_cut_at_any_byte_resumes_to_the_same_rows() {
    let sandbox = Sandbox::new();
    // The name puts quotes, a comma and a letter of two bytes into the row.
    sandbox.write(if cfg!(windows) { "sif/É,.SIF" } else { "sif/\"É,\".SIF" }, "");
    let command = "run --offline --problem sif --solvers bfgsM --out runs.csv --resume";
    sandbox.run(command).exits(1);
    let (whole, expected) = (sandbox.read("runs.csv").into_bytes(), sandbox.rows("runs.csv"));
    assert_eq!(expected.len(), 1);
    for length in (0..3).chain((110..160).step_by(9)).chain(160..whole.len()) {
        // A power cut can leave zeros in the place of the last writes.
        let zeros = vec![0; if length % 7 == 0 { 40 } else { 0 }];
        sandbox.write("runs.csv", [&whole[..length], &zeros].concat());
        sandbox.run(command).says("1 run ended in an error");
        assert_eq!(sandbox.rows("runs.csv"), expected, "cut at {length}");
    }
}

#[test]
#[cfg(unix)]
fn a_signal_keeps_the_rows_and_prints_the_command_that_resumes() {
    for (signal, status) in [(Signal::INT, 130), (Signal::TERM, 143)] {
        let sandbox = Sandbox::new();
        let command = "run --offline --problem BEALE --external 'slow=sleep 600' \
                       --solvers slow,bfgsM --jobs 2 --out runs.csv";
        let child = start(&sandbox, &format!("{command} --overwrite"), 1);
        for second in ["--resume", "--overwrite"] {
            sandbox.run(&format!("{command} {second}")).exits(2).says("another qnbench is writing");
        }
        kill_process(Pid::from_child(&child), signal).unwrap();
        let output = child.wait_with_output().unwrap();

        assert_eq!(output.status.code(), Some(status));
        assert!(String::from_utf8(output.stdout).unwrap().contains("INCOMPLETE: only 1 of 2 runs"));
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(stderr.ends_with(&format!(" {command} --resume\n")), "{stderr}");
        assert_eq!(sandbox.cells("runs.csv", &["solver", "outcome"]), ["bfgsM optimal"]);
        assert_eq!(sandbox.json("runs.json")["complete"], false);
    }
}

#[test]
#[cfg(unix)]
fn a_full_disk_stops_the_run_and_leaves_whole_rows() {
    let sandbox = Sandbox::new();
    // Past a limit on the size of files, a write is cut short and fails as on a full disk.
    let mut limited = sandbox.limited("-f 8", SMALL);
    crate::sandbox::Ran::of(&mut limited).exits(1).says("runs.csv: cannot write").says("--resume");
    let kept = sandbox.rows("runs.csv").len();
    assert!((1..63).contains(&kept) && sandbox.read("runs.csv").ends_with('\n'));

    let resumed = sandbox.run(&format!("{SMALL} --resume")).exits(0);
    assert!(resumed.stdout.contains(&format!("{kept} were in the file already")));
    sandbox.run(&format!("{SMALL} --out unbroken.csv")).exits(0);
    assert_eq!(sandbox.rows("runs.csv"), sandbox.rows("unbroken.csv"));
}

#[test]
fn the_selection_and_the_solvers_may_grow() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SMALL} --max-n 2 --solvers bfgsR")).exits(0);
    let before = sandbox.read("runs.csv");
    sandbox.run(&format!("{SMALL} --resume")).exits(0);
    sandbox.run(&format!("{SMALL} --out unbroken.csv")).exits(0);
    assert_eq!(sandbox.rows("runs.csv"), sandbox.rows("unbroken.csv"));
    assert!(before.lines().all(|line| sandbox.read("runs.csv").contains(line)));
    assert_eq!(sandbox.json("runs.json")["complete"], true);
}

#[test]
fn other_settings_are_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("BOWL.SIF", BOWL);
    let command = "run --offline --problem BOWL.SIF --solvers bfgsM,x --out runs.csv --resume";
    let run = |flags: &str| sandbox.run(&format!("{command} --external {flags}"));
    run("x=false").exits(1);
    let before = [sandbox.read("runs.csv"), sandbox.read("runs.json")];
    for (flags, words) in [
        ("x=false --tol 0.5", "--tol is 0.0001 in runs.csv, but 0.5 now"),
        ("x=false --stop relative", "--stop is absolute in runs.csv, but relative now"),
        ("x=false --time-limit 9", "--time-limit is unset in runs.csv, but 9.0 now"),
        ("x=false --shard 1/2", "--shard is unset in runs.csv, but 1/2 now"),
        ("x=true", "the solver x is `false` in runs.csv, but `true` now"),
    ] {
        run(flags).exits(2).says(words);
    }
    sandbox.edit("BOWL.SIF", "T**4 + T**2", "T**2 + T**4");
    run("x=false").exits(2).says("the problem BOWL is (sif, n = 4, SHA-256 ");
    assert_eq!([sandbox.read("runs.csv"), sandbox.read("runs.json")], before);

    sandbox.write("BOWL.SIF", BOWL);
    sandbox.edit("runs.json", env!("CARGO_PKG_VERSION"), "0.0.1");
    assert!(run("x=false").exits(1).stdout.contains("2 were in the file already"));
    std::fs::remove_file(sandbox.path("runs.json")).unwrap();
    run("x=false").exits(2).says("without its sidecar");
}

#[test]
fn a_missing_problem_is_filled_in_and_a_mended_one_redone() {
    let sandbox = Sandbox::new();
    sandbox.write("list.txt", "BEALE\nBOWL\nDISH\n");
    sandbox.write("sif/DISH.SIF", "NAME          DISH\n");
    let command = "run --offline --set list.txt --sif-dir sif --solvers bfgsM -o runs.csv --resume";
    let outcomes = || sandbox.cells("runs.csv", &["problem", "outcome"]);
    sandbox.run(command).exits(1).says("missing BOWL");
    sandbox.write("sif/BOWL.SIF", BOWL);
    sandbox.run(command).exits(1);
    assert_eq!(outcomes(), ["BEALE optimal", "BOWL optimal", "DISH error"]);

    sandbox.write("sif/DISH.SIF", BOWL);
    sandbox.run(command).exits(2).says("the problem DISH is").says("--redo errors");
    sandbox.run(&format!("{command} --redo errors")).exits(0);
    assert_eq!(outcomes(), ["BEALE optimal", "BOWL optimal", "DISH optimal"]);
    // Once its rows are made, a problem is not missed.
    std::fs::remove_file(sandbox.path("sif/BOWL.SIF")).unwrap();
    sandbox.run(command).exits(0);
}

#[test]
fn all_solvers_meet_the_same_version_of_a_problem() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("sif")).unwrap();
    let run = |flags: &str| {
        let set = "--set cutest --max-n 2 --sif-dir sif --skip-missing";
        sandbox.run(&format!("run --offline {set} --out runs.csv --resume {flags}")).exits(0);
        let rows = sandbox.rows("runs.csv").into_iter().filter(|row| row["problem"] == "BEALE");
        rows.map(|row| row["source"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(run("--solvers bfgsM"), ["builtin"]);
    sandbox.write(
        "sif/BEALE.SIF",
        BOWL.replace("IE N                   4", "IE N                   2"),
    );
    assert_eq!(run("--solvers bfgsM,bfgsR"), ["builtin", "builtin"]);
    assert_eq!(run("--solvers bfgsM,bfgsR --redo twins"), ["sif", "sif"]);
    std::fs::remove_file(sandbox.path("sif/BEALE.SIF")).unwrap();
    assert_eq!(run("--solvers bfgsZ"), ["sif", "sif"]);
}

#[test]
fn a_file_that_went_through_a_spreadsheet_resumes() {
    let sandbox = Sandbox::new();
    sandbox.run(SMALL).exits(0);
    let (text, expected) = (sandbox.read("runs.csv"), sandbox.rows("runs.csv"));
    let saved = text.lines().take(30).map(|line| line.replace(',', ";").replace('.', ",") + "\r\n");
    sandbox.write("runs.csv", format!("\u{feff}{}", saved.collect::<String>()));
    let ran = sandbox.run(&format!("{SMALL} --resume")).exits(0);
    assert!(ran.stdout.contains("29 were in the file already"));
    assert_eq!(sandbox.rows("runs.csv"), expected);

    sandbox.write(
        "runs.csv",
        text.lines().take(3).map(|line| format!("{line},My note\n")).collect::<String>(),
    );
    sandbox.run(&format!("{SMALL} --resume")).exits(0);
    sandbox.run("merge runs.csv --out merged.csv").exits(0);
    assert_eq!(sandbox.cells("merged.csv", &["My note"])[..3], ["My note", "My note", ""]);
    sandbox.write("runs.csv", text.replacen("optimal", "optimum", 1));
    sandbox.run(&format!("{SMALL} --resume")).exits(1).says("runs.csv:2: column `outcome`");
}
