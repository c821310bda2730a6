//! How the time of `qnbench report` grows with the rows: `cargo bench --bench report`.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const REPEATS: usize = 5;

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let small = seconds(folder.path(), 250, 10);
    println!("problems  solvers    rows  seconds  ratio");
    for (problems, solvers) in [(250, 10), (2500, 10), (250, 100)] {
        let rows = problems * solvers;
        let time = if rows == 2500 { small } else { seconds(folder.path(), problems, solvers) };
        println!("{problems:8} {solvers:8} {rows:7} {time:8.3} {:6.1}", time / small);
    }
}

/// The least time of the whole command, on one thread.
fn seconds(folder: &Path, problems: usize, solvers: usize) -> f64 {
    std::fs::write(folder.join("runs.csv"), rows(problems, solvers)).expect("room for the rows");
    let mut command = Command::new(env!("CARGO_BIN_EXE_qnbench"));
    command.args(["report", "runs.csv"]).current_dir(folder).env("RAYON_NUM_THREADS", "1");
    let time = |_| {
        let start = Instant::now();
        let output = command.output().expect("qnbench starts");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        start.elapsed().as_secs_f64()
    };
    (0..REPEATS).map(time).fold(f64::INFINITY, f64::min)
}

fn rows(problems: usize, solvers: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text =
        "problem,n,solver,outcome,iterations,evaluations,cpu_seconds,f,gnorm\n".to_owned();
    for (problem, solver) in (0..problems).flat_map(|p| (0..solvers).map(move |s| (p, s))) {
        let outcome = if random.u32(..10) == 0 { "iteration_limit" } else { "optimal" };
        let (steps, extra) = (random.u32(1..3000), random.u32(1..500));
        let (cpu, f) = (random.f64(), random.f64() * 1e-6);
        let costs = format!("{steps},{},{cpu}", steps + extra);
        writeln!(text, "P{problem},100,solver{solver},{outcome},{costs},{f:e},{f:e}").unwrap();
    }
    text
}
