//! The `study` command.

use crate::sandbox::Sandbox;

const STUDY: &str = r#"
pages = ["notes.md"]
sizes = [50]

[[run]]
out = "runs.csv"
solvers = "bfgsM,bfgsR,bfgsN"
set = "smoke"

[[run]]
out = "small.csv"
solvers = "lbfgs"
set = "smoke"
max_n = 10

[[figure]]
out = "figures/one.svg"
rows = ["runs.csv", "small.csv"]
solvers = "bfgsM,lbfgs"

[[claim]]
text = "N harms"
rows = ["runs.csv"]
pairs = [["bfgsN", "bfgsM"]]
expect = "worse"

[[claim]]
text = "L is alike"
rows = ["runs.csv", "small.csv"]
pairs = [["lbfgs", "bfgsM"]]
expect = "alike"
"#;

#[test]
fn a_study_runs_in_stages_and_states_its_limits() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/study.toml", STUDY);
    sandbox.write("mine/notes.md", "Mine.\n<!-- study: claims -->\n<!-- end -->\n");
    sandbox.run("study run mine/study.toml --dir out --max-n 2").exits(0);
    assert_eq!(sandbox.rows("out/runs.csv").len(), 3 * 5);
    sandbox.run("study draw mine/study.toml --dir out --check").exits(1).says("N harms: ");
    assert!(sandbox.read("out/figures/one.svg").contains("partial: 5 of 7 problems"));
    assert!(sandbox.read("out/notes.md").contains(" (partial: 5 of 12 problems) |"));
    sandbox.run("study run mine/study.toml --dir out").exits(0);
    sandbox.run("run --set smoke --solvers bfgsM,bfgsR,bfgsN --out plain.csv").exits(0);
    assert_eq!(sandbox.rows("out/runs.csv"), sandbox.rows("plain.csv"));

    sandbox.run("study draw mine/study.toml --dir out").exits(0);
    assert!(sandbox.read("out/figures/one.svg").contains("7 problems; n ≤ 10"));
    let page = sandbox.read("out/notes.md");
    assert!(page.starts_with("Mine.\n") && page.contains("| N harms | holds |"), "{page}");
    assert!(page.contains("| L is alike (n ≤ 10) |"), "{page}");
    assert!(!sandbox.read("mine/notes.md").contains("N harms") && !page.contains("partial"));

    let checked = sandbox.run("study draw mine/study.toml --dir out --check").exits(1);
    assert!(!checked.says("L is alike").stderr.contains("N harms"));
    sandbox.write("mine/study.toml", STUDY.split("[[claim]]\ntext = \"L").next().unwrap());
    sandbox.run("study draw mine/study.toml --dir out --check").exits(0);
    let rows = sandbox.read("out/runs.csv");
    sandbox.write("out/runs.csv", rows.trim_end().rsplit_once('\n').unwrap().0.to_owned() + "\n");
    sandbox
        .run("study draw mine/study.toml --dir out")
        .exits(0)
        .says("runs.csv is partial: 11 of 12");
}

#[test]
fn a_bad_study_file_is_refused_before_any_run() {
    let sandbox = Sandbox::new();
    for (right, wrong, cause) in [
        ("max_n = 10", "maxn = 10", "study.toml:14: unknown field `maxn`"),
        ("\"worse\"", "\"bad\"", "study.toml:25: unknown variant `bad`"),
        ("solvers = \"lbfgs\"", "solvers = \"lbgfs\"", "did you mean lbfgs?"),
        ("[50]", "[50, 20]", "increasing"),
        (STUDY, "", "study.toml: the study has no run, figure, claim or page"),
        ("[[\"bfgsN\", \"bfgsM\"]]", "[]", "has no pairs"),
        ("max_n = 10", "settings = { tol = -1.0 }", "tol must be"),
        ("max_n = 10", "starts = 0", "starts must be from 1"),
        ("sizes = [50]", "f_tol = 1.0", "`f_tol` must be above 0 and below 1"),
    ] {
        sandbox.write("study.toml", STUDY.replace(right, wrong));
        sandbox.run("study run study.toml").exits(2).says(cause);
        assert!(!sandbox.path("runs.csv").exists());
    }
}

#[test]
fn claims_on_unlike_runs_get_one_warning() {
    let sandbox = Sandbox::new();
    let run = |out, solver, tol| {
        format!(
            "[[run]]\nout = '{out}'\nsolvers = '{solver}'\nset = 'smoke'\nsettings.tol = {tol}\n"
        )
    };
    let claim = "[[claim]]\ntext = 'R wins'\nrows = ['m.csv', 'r.csv']\n\
                 pairs = [['bfgsR', 'bfgsM']]\nexpect = 'better'\n";
    sandbox.write(
        "study.toml",
        run("m.csv", "bfgsM", 0.001) + &run("r.csv", "bfgsR", 0.5) + claim + claim,
    );
    sandbox.run("study run study.toml --max-n 2").exits(0);
    let said = sandbox.run("study draw study.toml").exits(0).stderr;
    assert_eq!(said.matches("tol is 0.001 in m.csv, but 0.5 in r.csv").count(), 1, "{said}");
}

#[test]
fn a_guessed_code_page_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("study.toml", b"# Mor\xe9\npages = ['notes.md']\n");
    sandbox.write("notes.md", b"Mor\xe9\n");
    let ran = sandbox.run("study draw study.toml").exits(0);
    ran.says("study.toml is not UTF-8").says("notes.md is not UTF-8");
    assert_eq!(sandbox.read("notes.md"), "Moré\n");
}

/// A is ten times as cheap as B on eight problems, and on eight more only B is `optimal`.
fn with_given_rows(keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let lines = |p| {
        let (outcome, cost) = if p < 8 { ("optimal", 10) } else { ("near_optimal", 100) };
        format!("P{p},A,{outcome},{cost}\nP{p},B,optimal,100\n")
    };
    let rows: String = (0..16).map(lines).collect();
    sandbox.write("given.csv", format!("problem,solver,outcome,evaluations\n{rows}"));
    let claim = "text = 'A wins'\nrows = ['given.csv']\npairs = [['A', 'B']]\nexpect = 'better'";
    sandbox.write("study.toml", format!("pages = ['notes.md']\n{keys}\n[[claim]]\n{claim}\n"));
    sandbox.write("notes.md", "<!-- study: claims -->\n<!-- end -->\n");
    sandbox
}

#[test]
fn a_verdict_says_what_the_strict_test_makes_of_it() {
    let sandbox = with_given_rows("");
    sandbox.run("study draw study.toml --dir out --check").exits(0);
    let page = sandbox.read("out/notes.md");
    assert!(page.contains("| A wins | holds |"), "{page}");
    assert!(
        page.contains(
            "| Under the strict test it is unclear: one solves more, the other costs less. |"
        ),
        "{page}"
    );
}

#[test]
fn a_lead_that_is_smaller_than_luck_does_not_pass_the_check() {
    let sandbox = with_given_rows("luck = 'starts.csv'");
    sandbox.write("notes.md", "<!-- study: luck -->\n<!-- end -->\n");
    for (cost, status, luck) in [(30, 0, "| 200.0% |"), (40, 1, "| 300.0% |")] {
        let rows = format!("P,1,A,optimal,10\nP,2,A,optimal,{cost}\n");
        sandbox.write("starts.csv", format!("problem,start,solver,outcome,evaluations\n{rows}"));
        let said = sandbox.run("study draw study.toml --check").exits(status).stderr;
        assert_eq!(said.contains("A wins: holds, but by less than luck"), status == 1);
        assert!(sandbox.read("notes.md").contains(luck));
    }
}

#[test]
fn more_and_wilds_test_outlasts_the_histories() {
    let sandbox = Sandbox::new();
    let study = STUDY.replace("sizes = [50]", "f_tol = 1e-3").replace("max_n = 10", "");
    sandbox.write("study.toml", &study);
    sandbox.write("notes.md", "<!-- study: evidence -->\n<!-- end -->\n");
    sandbox.run("study run study.toml").exits(0);
    sandbox.run("study draw study.toml").exits(0);
    let grid = "--kind grid --format csv";
    assert_eq!(
        sandbox
            .run(&format!("table f-tol-1e-3/runs.csv f-tol-1e-3/small.csv {grid}"))
            .exits(0)
            .stdout,
        sandbox.run(&format!("table runs.csv small.csv --f-tol 1e-3 {grid}")).exits(0).stdout
    );
    let page = sandbox.read("notes.md");
    assert!(page.contains("| Moré and Wild's test | 12 |"), "{page}");

    std::fs::remove_file(sandbox.path("small.history.csv.gz")).unwrap();
    sandbox.run("study draw study.toml").exits(0);
    assert_eq!(sandbox.read("notes.md"), page);
    sandbox.write("study.toml", study.replace("1e-3", "1e-5"));
    sandbox.run("study draw study.toml").exits(1).says("small.csv has none");
}

#[test]
fn a_table_sets_solvers_of_different_kinds_side_by_side() {
    let sandbox = Sandbox::new();
    let rows = "problem,solver,outcome,evaluations,f_values,gradients,hessian_products\n\
                P,A,optimal,10,10,10,0\nP,B,optimal,5,5,2,20\n\
                Q,A,optimal,40,40,40,0\nQ,B,near_optimal,20,20,8,80\n\
                R,A,iteration_limit,9,9,9,0\nR,B,optimal,7,7,7,7\n";
    sandbox.write("given.csv", rows);
    let table = "[[table]]\nname = 'two'\nrows = ['given.csv']\nsolvers = 'A,B'\n";
    sandbox.write("study.toml", format!("pages = ['notes.md']\n{table}"));
    sandbox.write("notes.md", "<!-- study: table two -->\n<!-- end -->\n");
    sandbox.run("study draw study.toml").exits(0);
    let page = sandbox.read("notes.md");
    assert!(page.contains("| A | 2 | 2 | 0 | 1 | 20.0 | 20.0 |  |"), "{page}");
    assert!(
        page.contains("| B | 3 | 2 | 0 | 0.50 (0.50 to 0.50) | 10.0 | 4.00 | 40.0 |"),
        "{page}"
    );
    sandbox.write("study.toml", format!("pages = ['notes.md']\n{table}{table}"));
    sandbox.run("study draw study.toml").exits(2).says("two tables have the name `two`");
}
