//! The flags that choose result rows, for every command that compares them.

use crate::catalog::class::Class;
use crate::results::{Hints, Metric, PUBLISHED, Source, column_hint, is_published};
use crate::text::whole;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::terminal::Terminal;
use super::values::{positive, share};
use crate::error::{Listener, Result};
use crate::report::{Comparison, Dataset, Filter, Missing, Test};

#[derive(Args)]
pub(super) struct RowArgs {
    /// Result files, ours or another tool's; LABEL=FILE tells like solvers apart, and @published is our own study's
    #[arg(required = true, value_name = "RUNS.csv", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    pub filter: FilterArgs,
}

/// Other tests of success, for files with a history.
#[derive(Args, Default)]
#[command(next_help_heading = "Tests of success, from a history")]
pub(super) struct TestArgs {
    /// Judge the runs as if their --tol had been this, or each of these
    #[arg(long, value_name = "TOL,...", value_delimiter = ',', value_parser = positive)]
    tol: Vec<f64>,

    /// Count a run as solved once f <= f_low + T (f0 - f_low), with f_low the lowest f of the solvers shown
    #[arg(long, value_name = "T,...", value_delimiter = ',', value_parser = share, conflicts_with_all = ["solved", "strict", "same_f"])]
    f_tol: Vec<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Rows")]
pub(super) struct FilterArgs {
    /// Compare only these solvers, in this order [default: every one in the files]
    #[arg(long, alias = "solver", value_name = "NAME,...")]
    solvers: Vec<String>,

    /// Keep only these problems, each with any parameters or as a pattern such as 'PALMER*'; may repeat
    #[arg(long = "problem", alias = "problems", value_name = "NAME,...", value_delimiter = ',')]
    problems: Vec<String>,

    /// Keep only the problems of this set or list, as for `run --set`
    #[arg(long, value_name = "SET", value_hint = ValueHint::FilePath)]
    set: Option<String>,

    /// Leave out these problems; may repeat
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    exclude: Vec<String>,

    /// Keep only problems of these classes: words such as quadratic or real, or the start of a code such as SUR2
    #[arg(long = "class", value_name = "CLASS,...", value_delimiter = ',')]
    classes: Vec<Class>,

    /// Keep only the runs from this start point; 0 is the problem's own
    #[arg(long, value_name = "K", value_parser = whole::<usize>)]
    start: Option<usize>,

    /// Keep only problems with at least this many variables
    #[arg(long, value_name = "N", value_parser = whole::<usize>)]
    min_n: Option<usize>,

    /// Keep only problems with at most this many variables
    #[arg(long, value_name = "N", value_parser = whole::<usize>)]
    max_n: Option<usize>,

    /// Keep only problems that every solver shown has solved
    #[arg(long, alias = "solved-by-all")]
    common: bool,

    /// Leave out problems that a solver solved clearly above the lowest f of any run
    #[arg(long)]
    same_f: bool,

    /// Count only `optimal` as solved, and not `near_optimal` or `unbounded`
    #[arg(long)]
    strict: bool,

    /// Show a solver by another name; may repeat
    #[arg(long = "name", value_name = "SOLVER=NAME")]
    names: Vec<String>,

    /// The header under which another tool's table has one of our columns; may repeat
    #[arg(long = "column", value_name = "COLUMN=HEADER", value_parser = column_hint)]
    columns: Vec<(String, String)>,

    /// The outcomes that mean success; the others are then failures
    #[arg(long, value_name = "OUTCOME,...", value_delimiter = ',')]
    solved: Vec<String>,

    /// What to do when a solver has no row for a problem [default: error; for compare, skip]
    #[arg(long, value_enum, ignore_case = true)]
    pub missing: Option<Missing>,

    /// Raise CPU times below this to it [default: 0.000001]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    cpu_floor: Option<f64>,
}

impl FilterArgs {
    /// A table of bare numbers is taken to give the first of `metrics`.
    pub(super) fn load(&self, sources: &[Source], metrics: &[Metric]) -> Result<Dataset> {
        let (columns, solvers) = (self.columns.clone(), self.solvers.clone());
        let hints = Hints { columns, metric: metrics.first().copied(), label: None, solvers };
        let mut dataset = Dataset::load(sources, &hints)?;
        self.names.iter().try_for_each(|name| dataset.rename(name))?;
        let is_timed = metrics.contains(&Metric::Cpu) && sources.len() > 1;
        if is_timed && sources.iter().any(|source| is_published(&source.path)) {
            Terminal.warn(&format!("the CPU times of {PUBLISHED} come from another machine"));
        }
        Ok(dataset)
    }

    pub(super) fn filter(&self) -> Filter {
        Filter {
            solvers: self.solvers.clone(),
            min_n: self.min_n,
            max_n: self.max_n,
            problems: self.problems.clone(),
            set: self.set.clone(),
            exclude: self.exclude.clone(),
            classes: self.classes.clone(),
            start: self.start,
            common: self.common,
            same_f: self.same_f,
            strict: self.strict,
            solved: self.solved.clone(),
            missing: self.missing.unwrap_or_default(),
            cpu_floor: self.cpu_floor,
        }
    }
}

impl TestArgs {
    /// Hands `work` a comparison for each test, or the one of the rows as they are, after its warnings.
    pub(super) fn compare<T>(
        &self,
        dataset: Dataset,
        filter: &Filter,
        work: impl FnOnce(&[Comparison]) -> Result<T>,
    ) -> Result<T> {
        let tests = self
            .tol
            .iter()
            .copied()
            .map(Test::Gradient)
            .chain(self.f_tol.iter().copied().map(Test::Decrease));
        let replayed =
            tests.map(|test| dataset.replayed(test, filter)).collect::<Result<Vec<_>>>()?;
        let datasets = if replayed.is_empty() { vec![dataset] } else { replayed };
        let mut comparisons =
            datasets.iter().map(|dataset| dataset.select(filter)).collect::<Result<Vec<_>>>()?;
        comparisons
            .iter_mut()
            .for_each(|comparison| comparison.is_one_of_several = datasets.len() > 1);
        comparisons[0].warnings.iter().for_each(|warning| Terminal.warn(warning));
        work(&comparisons)
    }
}

impl RowArgs {
    pub(super) fn load(&self, metrics: &[Metric]) -> Result<Dataset> {
        self.filter.load(&Vec::from_iter(self.files.iter().cloned().map(Source::from)), metrics)
    }

    /// Reads and filters the rows, and goes on as [`TestArgs::compare`].
    pub(super) fn compare<T>(
        &self,
        tests: &TestArgs,
        metrics: &[Metric],
        work: impl FnOnce(&[Comparison]) -> Result<T>,
    ) -> Result<T> {
        tests.compare(self.load(metrics)?, &self.filter.filter(), work)
    }
}
