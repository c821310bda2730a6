//! The numbers of the profiles, and the filters.

use super::{NINE, TWO_SOLVERS, curves, study, with_file, with_rows};

const THIRD: f64 = 1.0 / 3.0;
const SIZES: &str = "problem,n,params,solver,outcome,evaluations\n\
    P,9,N=9,A,optimal,10\nP,9,N=9,B,optimal,20\n\
    P,99,N=99,A,optimal,400\nP,99,N=99,B,near_optimal,100\n\
    Q,9,,A,time_limit,5\nQ,9,,B,unbounded,80\n";

#[test]
fn a_failure_is_within_no_factor_of_the_best() {
    let curves = curves(&with_rows(TWO_SOLVERS), "runs.csv");
    assert_eq!(curves["A"], [(1.0, 2.0 * THIRD)]);
    assert_eq!(curves["B"], [(1.0, THIRD), (2.0, 2.0 * THIRD)]);
}

#[test]
fn a_cost_of_zero_is_raised_to_the_floor() {
    let sandbox = with_file(
        "problem,solver,outcome,iterations,cpu_seconds\n\
         P,A,optimal,0,0\nP,B,optimal,4,0.5\nQ,A,optimal,0,0\nQ,B,optimal,0,0\n",
    );
    for (flags, tau) in [("", 4.0), ("--metric cpu", 5e5), ("--metric cpu --cpu-floor 0.25", 2.0)] {
        let curves = curves(&sandbox, &format!("runs.csv {flags}"));
        assert_eq!(curves["A"], [(1.0, 1.0)]);
        assert_eq!(curves["B"], [(1.0, 0.5), (tau, 1.0)]);
    }
}

#[test]
fn a_problem_that_nobody_solved_stays_in_the_denominator() {
    let sandbox = with_rows(&format!("{TWO_SOLVERS}P4,A,error,\nP4,B,failed,NaN\n"));
    assert_eq!(curves(&sandbox, "runs.csv")["B"], [(1.0, 0.25), (2.0, 0.5)]);
    assert_eq!(curves(&sandbox, "runs.csv --problem P4")["A"], [(1.0, 0.0)]);
    for kind in ["performance", "data", "log-ratio"] {
        sandbox.run(&format!("profile runs.csv --problem P4 --kind {kind} --out f.svg")).exits(0);
        assert!(!sandbox.read("f.svg").contains("NaN"));
    }
}

#[test]
fn the_order_of_the_rows_changes_no_output() {
    let sorted = study(&NINE[..3]);
    let mut lines: Vec<_> = sorted.lines().collect();
    fastrand::Rng::with_seed(1).shuffle(&mut lines[1..]);
    let outputs = [sorted.clone(), lines.join("\n")].map(|rows| {
        let sandbox = with_file(rows);
        sandbox.run("profile runs.csv --out f.svg --out f.tex --out f.csv").exits(0);
        sandbox.run("report runs.csv --out f.html").exits(0);
        ["f.svg", "f.tex", "f.csv", "f.html"].map(|name| sandbox.read(name))
    });
    assert!(outputs[0] == outputs[1]);
}

#[test]
fn a_missing_row_is_named_and_not_guessed() {
    let sandbox = with_rows(&TWO_SOLVERS.replace("P2,B,optimal,3\n", ""));
    sandbox.run("profile runs.csv --out f.svg").exits(1).says("1 missing row: B on P2");
    assert!(!sandbox.path("f.svg").exists());
    assert_eq!(curves(&sandbox, "runs.csv --missing skip")["B"], [(1.0, 0.0), (2.0, 0.5)]);
    assert_eq!(curves(&sandbox, "runs.csv --missing failed")["B"], [(1.0, 0.0), (2.0, THIRD)]);
    assert_eq!(curves(&sandbox, "runs.csv --solvers A")["A"], [(1.0, 2.0 * THIRD)]);
    sandbox.run("table runs.csv --solvers B").exits(0).says("have no rows for P2");
}

#[test]
fn a_row_twice_is_named_with_both_lines() {
    with_rows(&format!("{TWO_SOLVERS}p1,b,optimal,7\n"))
        .run("profile runs.csv --out f.svg")
        .exits(1)
        .says("runs.csv:8: a duplicate row for B on P1; the first is at runs.csv:5");
}

#[test]
fn the_best_cost_is_that_of_the_solvers_shown() {
    let sandbox = with_rows("P,A,optimal,1\nP,B,optimal,4\nP,C,optimal,12\n");
    assert_eq!(curves(&sandbox, "runs.csv")["C"][1], (12.0, 1.0));
    assert_eq!(curves(&sandbox, "runs.csv --solvers c,b")["C"][1], (3.0, 1.0));
}

#[test]
fn all_means_the_nine_and_options_match_in_any_order() {
    let variant = "bfgsR:secant=damped:caution=lf1";
    let sandbox = with_file(study(&["bfgsM", "bfgsR", "bfgsR:caution=lf1", variant]));
    let shown = |list: &str| -> Vec<_> {
        curves(&sandbox, &format!("runs.csv --solvers {list}")).into_keys().collect()
    };
    assert_eq!(shown("all"), ["bfgsM", "bfgsR"]);
    assert_eq!(
        shown("all:caution=lf1,BFGSR:caution=lf1:secant=damped"),
        ["bfgsR:caution=lf1", variant]
    );
    sandbox
        .run("profile runs.csv --solvers bfgsMM --out f.svg")
        .exits(2)
        .says("did you mean bfgsM?");
}

#[test]
fn each_filter_keeps_its_problems_and_is_stated() {
    let sandbox = with_file(SIZES);
    sandbox.write("list.txt", "# mine\r\np N=99\r\nq\r\nGONE\r\n");
    for (flags, steps, stated) in [
        ("", &[(1.0, 2.0 * THIRD), (2.0, 1.0)][..], ">3 problems; ∞"),
        ("--strict", &[(1.0, 0.0), (2.0, THIRD)], "3 problems; strict"),
        ("--min-n 99", &[(1.0, 1.0)], "1 problem; n ≥ 99"),
        ("--min-n 9 --max-n 9", &[(1.0, 0.5), (2.0, 1.0)], "2 problems; n = 9"),
        ("--common", &[(1.0, 0.5), (2.0, 1.0)], "2 problems; only those solved by all"),
        ("--problem 'p n=9'", &[(1.0, 0.0), (2.0, 1.0)], "1 problem; only p n=9"),
        ("--exclude P", &[(1.0, 1.0)], "1 problem; without P"),
        ("--set list.txt", &[(1.0, 1.0)], "2 problems; only those listed in list.txt"),
    ] {
        assert_eq!(
            curves(&sandbox, &format!("runs.csv {flags} --out f.svg"))["B"],
            steps,
            "{flags}"
        );
        assert!(sandbox.read("f.svg").contains(stated), "{flags}");
    }
    sandbox.run("table runs.csv --set list.txt").exits(0).says("have no rows: GONE");
    sandbox.run("table runs.csv --problem R").exits(2).says("no row is of the problem `R`");
    sandbox.run("table runs.csv --min-n 100").exits(1).says("no problem is left");
}

#[test]
fn a_data_profile_counts_in_units_of_n_plus_one() {
    let curves = curves(&with_file(SIZES), "runs.csv --kind data");
    assert_eq!(curves["A"], [(1.0, THIRD), (4.0, 2.0 * THIRD)]);
    assert_eq!(curves["B"], [(1.0, THIRD), (2.0, 2.0 * THIRD), (8.0, 1.0)]);
    with_rows(TWO_SOLVERS).run("profile runs.csv --kind data --out f.svg").exits(1).says("needs n");
}

#[test]
fn log_ratios_are_sorted_with_the_failures_at_the_ends() {
    let sandbox = with_rows(TWO_SOLVERS);
    sandbox.run("profile runs.csv --kind log-ratio --out f.csv").exits(0);
    assert_eq!(
        sandbox.read("f.csv"),
        "problem,n,params,log2_ratio\nP3,,,'-inf\nP1,,,-1\nP2,,,inf\n"
    );
    sandbox
        .run("profile runs.csv --kind log-ratio --solvers A --out f.csv")
        .exits(2)
        .says("two solvers");
}

#[test]
fn the_steps_of_several_panels_name_their_metric() {
    let sandbox =
        with_file("problem,solver,outcome,evaluations,cpu\nP,A,optimal,2,1\nP,B,optimal,2,3\n");
    sandbox.run("profile runs.csv --metric cpu,evaluations --out f.csv").exits(0);
    let steps = "A,1,1,cpu\nB,1,0,cpu\nB,3,1,cpu\nA,1,1,evaluations\nB,1,1,evaluations\n";
    assert_eq!(sandbox.read("f.csv"), format!("solver,tau,rho,metric\n{steps}"));
}
