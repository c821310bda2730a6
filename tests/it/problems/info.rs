//! `qnbench info`, and problems chosen by pattern and by class.

use super::bowl;
use crate::sandbox::{Ran, Sandbox};

fn words(ran: Ran) -> String {
    Vec::from_iter(ran.exits(0).stdout.split_whitespace()).join(" ")
}

#[test]
fn info_tells_what_a_file_says_of_itself() {
    let sandbox = Sandbox::new();
    let comments =
        "*   A bowl that is\n*   round.\n\n*   Source: a potter's wheel.\n\n*   classification";
    let listed = "*IE N                   70             $-PARAMETER\n IE N ";
    sandbox.write(
        "BOWL.SIF",
        bowl(2, 1.5).replacen("*   classification", comments, 1).replacen(" IE N ", listed, 1),
    );
    let page = words(sandbox.run("info BOWL.SIF --param N=4"));
    for part in [
        "SUR2-AN-77-0: sum of squares, unconstrained, smooth, second derivatives given, academic",
        "description A bowl that is round. source a potter's wheel.",
        "parameters N = 4; listed: 70, 2 n 4 at the start f = 9.0, ‖g‖ = 6.0 lowest f none is published",
    ] {
        assert!(page.contains(part), "{part}\n{page}");
    }
}

#[test]
fn info_needs_no_file_for_a_built_in_problem() {
    let page = words(Sandbox::new().run("info woods --offline"));
    for part in [
        "sum of squares",
        "NS = 1000; listed: 1 (n = 4), 25 (n = 100)",
        "n 4000",
        "f = 19192000.0",
        "published, by ",
    ] {
        assert!(page.contains(part), "{part}\n{page}");
    }
}

#[test]
fn patterns_and_classes_choose_problems_and_rows() {
    let sandbox = Sandbox::new();
    let names = |flags: &str| {
        let rows = sandbox.run(&format!("list {flags}")).exits(0).listed();
        Vec::from_iter(rows.iter().filter_map(|row| row.split(' ').next())).join(" ")
    };
    assert_eq!(
        names("--problem 'palmer?d' --problem 'DENSCH*' --exclude '*N?' --exclude 'X*'"),
        "PALMER1D PALMER5D"
    );
    assert_eq!(names("--set smoke --class quadratic"), "TRIDIA");
    assert_eq!(names("--set smoke --class qur2,other+variable-size"), "ARWHEAD TRIDIA DQRTIC");
    assert_eq!(names("--class quadratic").split(' ').count(), 16);
    sandbox.run("list --problem 'NOSUCH*'").exits(2).says("no problem is named `NOSUCH*`");
    sandbox.run("list --class quadratc").exits(2).says("did you mean quadratic?");

    sandbox
        .run("run --problem 'DENSCHN*' --problem 'TRIDIA N=5' --solvers bfgsM -o a.csv")
        .exits(0);
    for (flags, scope) in [
        ("--problem 'd*' --exclude '*a'", "(5 problems;"),
        ("--class Q", "(1 problem; of class Q)"),
    ] {
        assert!(
            sandbox.run(&format!("table a.csv {flags}")).exits(0).stdout.contains(scope),
            "{flags}"
        );
    }
}
