//! The rows of some result files, each placed by its problem and its solver.

use std::collections::BTreeMap;

use super::style::{self, Style};
use crate::catalog::names;
use crate::error::{Error, Result};
use crate::results::{self, Hints, ProblemId, ResultFile, Row, Source, published, solver_key};
use crate::solver::{Outcome, RuleSet};
use crate::text::{natural_order, plain, some_of};

#[derive(Clone)]
pub(crate) struct Dataset {
    /// Without their rows, which are in `runs`.
    pub(super) files: Vec<ResultFile>,
    /// Sorted by name, n and parameters.
    pub(super) problems: Vec<ProblemId>,
    /// The built-in solvers in the report's order, each with its variants, then the rest by name.
    pub(super) solvers: Vec<StyledSolver>,
    pub(super) runs: Vec<PlacedRow>,
    /// What the user should know about the files, whichever rows are compared.
    pub(super) warnings: Vec<String>,
    /// The test by which the rows were judged anew, if any.
    pub(super) test: Option<Test>,
    /// The rows of `runs` as their files have them, if they were judged anew.
    pub(super) recorded: Vec<Row>,
}

/// Another test of success than the run's own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Test {
    /// The run's test on the gradient, with a looser tolerance.
    Gradient(f64),
    /// Moré and Wild's: f <= f_low + T (f0 - f_low).
    Decrease(f64),
}

impl std::fmt::Display for Test {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Gradient(tol) => write!(out, "tol = {tol:e}"),
            Self::Decrease(tol) => write!(out, "f-tol = {tol:e}"),
        }
    }
}

/// A solver as figures show it.
#[derive(Clone)]
pub(super) struct StyledSolver {
    pub name: String,
    /// That of its name in the rows, whatever name it is shown by.
    pub key: String,
    /// The label of its file, and its key without that.
    pub labelled: Option<(String, String)>,
    pub style: Style,
}

/// A row, and its places in the lists of a [`Dataset`].
#[derive(Clone)]
pub(super) struct PlacedRow {
    pub row: Row,
    /// The f by which the run is compared with others, if it is.
    pub level: Option<f64>,
    pub problem: usize,
    pub solver: usize,
    pub file: usize,
    pub line: usize,
}

impl Dataset {
    /// Reads result files, and the sidecars of those that have one.
    pub(crate) fn load(sources: &[Source], hints: &Hints) -> Result<Self> {
        let (mut runs, mut warnings) = (Vec::new(), Vec::new());
        let read = sources.iter().map(|Source { label, path }| {
            let hints = Hints { label: label.clone(), ..hints.clone() };
            published::with_requested(ResultFile::read_any(path, &hints, &mut warnings)?, &hints)
        });
        let mut files = read.collect::<Result<Vec<_>>>()?;
        results::drop_defaults(&mut files, None);
        warnings.extend(published::narrow(&mut files)?);
        for (file, read) in files.iter_mut().enumerate() {
            let place = |(line, row): (_, Row)| PlacedRow {
                level: row.level(),
                row,
                problem: 0,
                solver: 0,
                file,
                line,
            };
            runs.extend(read.rows.drain(..).map(place));
        }
        let foreign = runs.iter().filter(|run| run.row.source.is_empty());
        warnings.extend(names::note(foreign.map(|run| run.row.problem.as_str())));
        warnings.extend(results::unlike(&files));
        let ids: Vec<_> = runs.iter().map(|run| ProblemId::of(&run.row)).collect();
        let (problems, problem_of) = results::identify(&ids).map_err(|(row, cause)| {
            Error::at(&files[runs[row].file].path, runs[row].line, cause)
        })?;
        let (solvers, solver_of) = distinct_solvers(&runs, sources);
        for ((run, problem), solver) in runs.iter_mut().zip(problem_of).zip(solver_of) {
            (run.problem, run.solver) = (problem, solver);
        }
        let mut dataset =
            Self { files, problems, solvers, runs, warnings, test: None, recorded: Vec::new() };
        dataset.forget_unreported_iterations();
        Ok(dataset)
    }

    /// Under the legacy rules, a solver that never reports an iteration has the count 0.
    fn forget_unreported_iterations(&mut self) {
        let mut reports = vec![false; self.solvers.len()];
        self.runs.iter().for_each(|run| reports[run.solver] |= run.row.iterations > 0);
        for PlacedRow { row, file, .. } in self.runs.iter_mut().filter(|run| !reports[run.solver]) {
            let rules = self.files[*file].sidecar.as_ref().map(|json| json.settings.known.rules);
            let has_moved = row.outcome == Outcome::Optimal && row.evaluations > 1;
            row.has_iterations &= !(rules == Some(RuleSet::Legacy) && has_moved);
        }
    }

    /// Shows a solver by another name, given as `SOLVER=NAME`. Either may hold `=` too.
    pub(crate) fn rename(&mut self, typed: &str) -> Result<()> {
        for (at, _) in typed.rmatch_indices('=').filter(|(at, _)| at + 1 < typed.len()) {
            let key = solver_key(&typed[..at]);
            let is_exact = self.solvers.iter().any(|solver| solver.key == key);
            let mut meant = self
                .solvers
                .iter_mut()
                .filter(|solver| solver.key == key || (!is_exact && solver.answers_to(&key)));
            if let (Some(solver), None) = (meant.next(), meant.next()) {
                solver.name = typed[at + 1..].into();
                return Ok(());
            }
        }
        let known = some_of(self.solvers.iter().map(|solver| solver.name.clone()));
        Err(Error::usage(format!(
            "--name `{typed}`: expected SOLVER=NAME, where SOLVER is one of {known}"
        )))
    }

    /// The rows of the source at this place.
    pub(crate) fn rows_of(&self, file: usize) -> Vec<Row> {
        self.runs.iter().filter(|run| run.file == file).map(|run| run.row.clone()).collect()
    }

    /// An error that names the file and the line of a row.
    pub(super) fn error(&self, run: &PlacedRow, cause: impl std::fmt::Display) -> Error {
        Error::at(&self.files[run.file].path, run.line, cause)
    }

    /// `bfgsR on ROSENBR (n = 2)`.
    pub(super) fn describe(&self, solver: usize, problem: usize) -> String {
        plain(&format!("{} on {}", self.solvers[solver].name, self.problems[problem]))
    }
}

impl StyledSolver {
    /// Whether `key` is its own, or its label, or its own without the label.
    pub(super) fn answers_to(&self, key: &str) -> bool {
        self.key == key
            || self
                .labelled
                .as_ref()
                .is_some_and(|(label, own)| solver_key(label) == key || own == key)
    }
}

/// The distinct solvers of `runs`, and the place of each run's among them. Labelled ones come last,
/// in the order of their files.
fn distinct_solvers(runs: &[PlacedRow], sources: &[Source]) -> (Vec<StyledSolver>, Vec<usize>) {
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (at, PlacedRow { row, file, .. }) in runs.iter().enumerate() {
        let label = sources[*file]
            .label
            .as_ref()
            .and_then(|_| sources.iter().position(|other| other.label == sources[*file].label));
        let (own, key) = (solver_key(row.own_solver()), solver_key(&row.solver));
        groups.entry((label, style::rank(&own), natural_order(&own), key)).or_default().push(at);
    }
    let styles = style::assign(groups.keys().map(|(.., key)| key.as_str()));
    let (mut solvers, mut places) = (Vec::new(), vec![0; runs.len()]);
    for (((.., key), members), style) in groups.iter().zip(styles) {
        members.iter().for_each(|&at| places[at] = solvers.len());
        let name =
            members.iter().map(|&at| &runs[at].row.solver).min().cloned().unwrap_or_default();
        let row = &runs[members[0]].row;
        let labelled = row.foreign.label.clone().map(|label| (label, solver_key(row.own_solver())));
        solvers.push(StyledSolver { name, key: key.clone(), labelled, style });
    }
    (solvers, places)
}
