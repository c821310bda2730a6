//! Labels, `@published` and `qnbench compare`.

use super::{HEADER, curves};
use crate::sandbox::Sandbox;

/// `a.csv` with costs of 100 on eight problems, and `b.csv` with these; 0 is a failure.
fn before_and_after(costs: [u32; 8]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, costs) in [("a.csv", [100; 8]), ("b.csv", costs)] {
        let row = |(cost, p): (&u32, u32)| {
            format!("P{p},S,{},{cost}\n", if *cost == 0 { "error" } else { "optimal" })
        };
        sandbox
            .write(name, HEADER.to_owned() + &costs.iter().zip(1..).map(row).collect::<String>());
    }
    sandbox
}

#[test]
fn labels_tell_two_files_of_one_solver_apart() {
    let sandbox = before_and_after([200; 8]);
    sandbox.run("table a.csv b.csv").exits(1).says("as in old=a.csv new=b.csv");
    assert_eq!(curves(&sandbox, "old=a.csv new=b.csv")["new/S"], [(1.0, 0.0), (2.0, 1.0)]);
    sandbox.write("x=y.csv", "name,status,nfev\nP1,solved,50\n");
    let names = |arguments: &str| {
        Vec::from_iter(curves(&sandbox, &format!("{arguments} --missing skip")).into_keys())
    };
    assert_eq!(names("old=a.csv new=b.csv --solvers old"), ["old/S"]);
    assert_eq!(names("old=a.csv new=b.csv x=y.csv --solvers s"), ["new/S", "old/S"]);
    assert_eq!(names("a.csv x=y.csv mine=x=y.csv"), ["S", "mine", "x=y"]);
}

#[test]
fn the_exit_status_tells_whether_a_change_did_harm() {
    for (costs, flags, code, words) in [
        ([100; 8], "", 0, "Not worse"),
        ([80; 8], "", 0, "Better: it is clearly cheaper"),
        ([104; 8], "", 0, "Not worse"),
        ([110; 8], "", 1, "WORSE: the cost is clearly above 1.05"),
        ([110; 8], "--max-ratio 1.2", 0, "Not worse"),
        ([400, 50, 100, 100, 100, 100, 100, 100], "", 0, "Not worse"),
        ([50, 50, 50, 50, 50, 50, 50, 0], "", 1, "WORSE: 1 problem newly failed"),
    ] {
        let stdout =
            before_and_after(costs).run(&format!("compare a.csv b.csv {flags}")).exits(code).stdout;
        assert!(stdout.replace('\n', " ").contains(words), "{stdout}");
    }
}

#[test]
fn a_comparison_lists_what_changed() {
    let sandbox = before_and_after([0, 25, 300, 100, 100, 100, 100, 100]);
    sandbox.edit("a.csv", "P8,S,optimal", "P8,S,iteration_limit");
    let page = sandbox.run("compare a.csv b.csv --format markdown").exits(1).stdout;
    for part in [
        "| 7 | 7 | 1 | 1 | 1 | 4 | 1 | 0.953 |",
        "Newly failed\n\n| problem | old | new |\n| --- | ---: | --- |\n| P1 | 100 | error |",
        "| P8 | iteration_limit | 100 |",
        "| P2 | 100 | 25 | 0.250 |\n| P3 | 100 | 300 | 3.000 |\n",
    ] {
        assert!(page.contains(part), "{part}\n{page}");
    }
    sandbox.write("c.csv", format!("{HEADER}P1,T,optimal,90\n"));
    assert!(
        sandbox
            .run("compare a.csv c.csv")
            .exits(0)
            .says("7 missing rows")
            .stdout
            .starts_with("new/T against old/S")
    );
    sandbox.write("c.csv", format!("{HEADER}P1,T,optimal,90\nP1,U,optimal,90\n"));
    sandbox.run("compare a.csv c.csv").exits(2).says("share no solver");
    sandbox.run("compare a.csv c.csv --solvers S,U").exits(0);
    sandbox.edit("c.csv", ",T,", ",S,");
    sandbox.run("compare a.csv c.csv").exits(0).says("only one file has new/U");
}

#[test]
fn the_published_rows_bring_only_the_problems_of_the_other_files() {
    let sandbox = Sandbox::new();
    sandbox.run("run --set smoke --solvers lbfgs,bfgsM --out mine.csv").exits(0);
    let ran = sandbox.run("table mine.csv @published --solvers lbfgs,bfgsRS --metric cpu").exits(0);
    let ran = ran.says("@published has no rows for");
    let ran = ran.says("come from another machine");
    assert!(!ran.stderr.contains("rules"), "{ran:?}");
    assert!(
        ran.says("your rows of bfgsM, lbfgs take the place")
            .stdout
            .starts_with("Outcomes (7 problems")
    );

    sandbox.write("theirs.csv", "name,status,nfev\nrosenbr,solved,1\nARWHEAD,solved,1\n");
    let ran = sandbox.run("table theirs.csv @published").exits(0);
    assert!(ran.stdout.starts_with("Outcomes (2 problems)") && ran.stderr.is_empty(), "{ran:?}");
    assert!(
        sandbox
            .run("table @published --kind outcomes")
            .exits(0)
            .stdout
            .starts_with("Outcomes (275 problems)")
    );
    sandbox.run("run --problem 'TRIDIA N=7' --out odd.csv").exits(0);
    sandbox.run("table odd.csv @published").exits(1).says("none of these problems at these sizes");
    sandbox.run("merge @published --out copy.csv").exits(0);
    assert!(
        sandbox.rows("copy.csv") == crate::rows::parse(include_str!("../../../results/cutest.csv"))
    );
}

#[test]
fn the_published_rows_have_every_other_built_in_solver_on_request() {
    let sandbox = Sandbox::new();
    let solvers = |arguments: &str| {
        let table = sandbox.run(&format!("table {arguments} --format csv")).exits(0).stdout;
        let names = table.lines().skip(1).map(|line| line.split(',').next().unwrap().to_owned());
        Vec::from_iter(names)
    };
    assert_eq!(solvers("@published").len(), 9);
    assert_eq!(solvers("old=@published --solvers old/BFGSX,trcg"), ["old/bfgsX", "old/trcg"]);
    let list = sandbox.run("list --solvers").exits(0).stdout;
    let built_in = list.lines().skip(1).map_while(|line| line.split_whitespace().next());
    let built_in = Vec::from_iter(built_in);
    assert_eq!(solvers(&format!("@published --solvers {}", built_in.join(","))), built_in);
    sandbox
        .run("table @published --solvers bfgsM,bfgsH")
        .exits(0)
        .says("@published has no rows for");
}

#[test]
fn the_smoke_set_is_no_worse_than_its_committed_rows() {
    let (sandbox, baseline) =
        (Sandbox::new(), std::path::absolute("tests/data/smoke.csv").unwrap());
    sandbox.run("run --set smoke --out now.csv").exits(0);
    let mut compare = sandbox.command("compare --missing error");
    let ran = crate::sandbox::Ran::of(compare.arg(baseline).arg("now.csv")).exits(0);
    assert_eq!(ran.stdout.matches("(12 problems). Not worse").count(), 9, "{}", ran.stdout);
}
