//! The published study against today's code.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::rows::{Cells, parse};
use crate::sandbox::Sandbox;

/// The rows of a result file, without their times.
fn rows(path: &Path) -> Vec<Cells> {
    parse(&std::fs::read_to_string(path).unwrap())
}

fn published(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("results").join(name)
}

#[test]
fn the_published_runs_are_whole() {
    for (file, count) in [
        ("cutest.csv", 9 * 275),
        ("caution.csv", 18 * 275),
        ("curvature.csv", 18 * 196),
        ("relative.csv", 4 * 275),
        ("restart.csv", 2 * 275),
        ("starts.csv", 10 * 179 * 5),
        ("initial.csv", 2 * 275),
        ("field.csv", 3 * 275),
        ("newton.csv", 275),
        ("explicit.csv", 2 * 179),
        ("peers.csv", 2 * 275 + 196),
    ] {
        let rows = rows(&published(file));
        assert_eq!(rows.len(), count, "{file}");
        // A moved start, or the point that SciPy returns, can lie where f is not finite.
        let is_made = |row: &Cells| {
            row["outcome"] != "error"
                || (["starts.csv", "peers.csv"].contains(&file)
                    && row["message"].contains("not finite"))
        };
        assert!(rows.iter().all(|row| is_made(row) && row["source"] == "sif"), "{file}");
    }
}

#[test]
fn a_caution_rule_that_refused_nothing_gave_the_plain_row() {
    let keyed = |mut row: Cells| {
        let preset = row.remove("solver").unwrap().split(':').next().unwrap().to_owned();
        ((row["problem"].clone(), preset), row)
    };
    let plain: BTreeMap<_, _> = rows(&published("cutest.csv")).into_iter().map(keyed).collect();
    for file in ["caution.csv", "curvature.csv"] {
        let mut idle = rows(&published(file));
        idle.retain(|row| row["skipped_updates"] == "0");
        assert!(idle.len() > 1000, "{file}");
        for (run, row) in idle.into_iter().map(keyed) {
            assert_eq!(row, plain[&run], "{file}: {run:?}");
        }
    }
}

/// If this fails, the arithmetic has changed, and the study must be run again.
#[test]
#[ignore = "needs MASTSIF"]
fn quick_published_rows_are_what_the_code_gives() {
    for (file, problems, flags) in [
        ("cutest", 170, ""),
        ("caution", 120, ""),
        ("curvature", 100, ""),
        ("relative", 160, "--stop relative"),
        ("restart", 160, ""),
        ("starts", 100, "--starts 5"),
        ("initial", 170, ""),
        ("field", 190, ""),
        ("newton", 150, ""),
        ("explicit", 140, ""),
        // Rows that version 0.1.0 made.
        ("../tests/data/legacy", 43, "--rules legacy"),
    ] {
        let path = published(&format!("{file}.csv"));
        let mut seconds = BTreeMap::<String, f64>::new();
        for row in csv::Reader::from_path(&path).unwrap().deserialize::<Cells>() {
            let row = row.unwrap();
            *seconds.entry(row["problem"].clone()).or_default() +=
                row["cpu_seconds"].parse::<f64>().unwrap();
        }
        let mut quickest = Vec::from_iter(seconds.keys());
        quickest.sort_by(|a, b| seconds[*a].total_cmp(&seconds[*b]));
        let mut sample = rows(&path);
        sample.retain(|row| quickest[..problems].contains(&&row["problem"]));
        let column = |name: &str| {
            let values: BTreeSet<_> = sample.iter().map(|r| &*r[name]).collect();
            Vec::from_iter(values)
        };
        assert_eq!(column("problem").len(), problems, "{file}");

        let sandbox = Sandbox::with_mastsif();
        sandbox.write("quick.txt", column("problem").join("\n"));
        let solvers = column("solver").join(",");
        sandbox
            .run(&format!("run --set quick.txt --solvers {solvers} {flags} -o new.csv"))
            .exits(column("outcome").contains(&"error").into());
        let fresh = rows(&sandbox.path("new.csv"));
        assert_eq!(fresh.len(), sample.len());
        fresh
            .iter()
            .zip(&sample)
            .for_each(|(new, old)| assert_eq!(new, old, "{file}.csv is stale"));
    }
}

#[test]
fn the_published_figures_and_tables_are_what_the_rows_give() {
    let sandbox = Sandbox::new();
    let files = |folder| {
        let paths =
            std::fs::read_dir(published(folder)).unwrap().map(|entry| entry.unwrap().path());
        let name = |path: PathBuf| path.strip_prefix(published("")).unwrap().display().to_string();
        paths.filter(|path| path.is_file()).map(name).collect::<Vec<_>>()
    };
    let text = |name: &str| std::fs::read_to_string(published(name)).unwrap();
    let given = [files(""), files("f-tol-1e-7")].concat();
    given.iter().for_each(|name| drop(sandbox.write(name, text(name))));
    sandbox.run("study draw study.toml").exits(0);
    assert_eq!(files("figures").len(), 22);
    for name in given.iter().chain(&files("figures")) {
        assert!(sandbox.read(name) == text(name), "results/{name} is stale; run `study draw`");
    }
}

/// The histories are not published, so this is what ties the two kinds of file together.
#[test]
fn the_rows_under_more_and_wilds_test_are_of_the_published_runs() {
    for entry in std::fs::read_dir(published("f-tol-1e-7")).unwrap().map(Result::unwrap) {
        let (cut, whole) = (rows(&entry.path()), rows(&published("").join(entry.file_name())));
        assert_eq!(cut.len(), whole.len());
        for (cut, whole) in cut.iter().zip(&whole) {
            assert_eq!([&cut["problem"], &cut["solver"]], [&whole["problem"], &whole["solver"]]);
            let [part, all] = [cut, whole].map(|row| row["evaluations"].parse::<u64>().unwrap());
            assert!(part == all || (part < all && cut["outcome"] == "solved"), "{cut:?}");
        }
    }
}
