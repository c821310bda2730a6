//! Some solvers on some problems: the table of runs that every output is made from.

use super::dataset::{Dataset, PlacedRow, StyledSolver, Test};
use crate::catalog::list::Item;
use crate::error::{Error, Result};
use crate::results::Metric;
use crate::results::{ProblemId, clearly_above, solver_key};
use crate::text::counted;
use std::collections::BTreeSet;

/// The runs that a [`Filter`](super::Filter) lets through.
pub(crate) struct Comparison<'a> {
    pub(super) dataset: &'a Dataset,
    /// Places in [`Dataset::solvers`].
    pub(super) solvers: Vec<usize>,
    /// Never empty.
    pub(super) problems: Vec<ProblemRuns<'a>>,
    pub(super) cpu_floor: f64,
    /// Whether only `optimal` counts as solved.
    pub(super) is_strict: bool,
    /// Whether the same runs are also shown under other tests, so that this one must name its own.
    pub is_one_of_several: bool,
    /// How many problems are left out for lack of rows.
    pub left_out: usize,
    /// Each way in which this is less than all the rows, as figures and tables state it.
    pub limits: Vec<String>,
    /// What the user should know, but does not stop the comparison.
    pub warnings: Vec<String>,
}

/// One problem, with each solver's run on it.
pub(super) struct ProblemRuns<'a> {
    pub id: &'a ProblemId,
    /// `None` is a missing row that counts as a failure.
    pub runs: Vec<Option<Judged<'a>>>,
}

#[derive(Clone, Copy)]
pub(super) struct Judged<'a> {
    pub run: &'a PlacedRow,
    pub solved: bool,
}

/// The costs of each problem, solver by solver. Each is positive, and infinite for a failure.
pub(super) type Costs = Vec<Vec<f64>>;

pub(super) fn geometric_mean(sum_of_logs: f64, count: usize) -> f64 {
    libm::exp(sum_of_logs / count as f64)
}

impl Comparison<'_> {
    pub(crate) fn problem_count(&self) -> usize {
        self.problems.len()
    }

    /// Whether the problem that a list means is among those compared.
    pub(crate) fn has(&self, item: &Item) -> bool {
        let is_it = |id: &ProblemId| id.name.eq_ignore_ascii_case(&item.name) && id.fits(item);
        self.problems.iter().any(|problem| is_it(problem.id))
    }

    pub(super) fn solvers(&self) -> impl ExactSizeIterator<Item = &StyledSolver> + Clone {
        self.solvers.iter().map(|&solver| &self.dataset.solvers[solver])
    }

    pub(super) fn name(&self, solver: usize) -> &str {
        &self.dataset.solvers[self.solvers[solver]].name
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        (0..self.solvers.len()).map(|solver| self.name(solver)).collect()
    }

    pub(super) fn position(&self, name: &str) -> Result<usize> {
        let found = self.solvers().position(|own| own.key == solver_key(name));
        found.ok_or_else(|| Error::usage(format!("`{name}` is not among the solvers compared")))
    }

    pub(crate) fn solved_count(&self, solver: usize) -> usize {
        self.problems.iter().filter(|problem| problem.is_solved_by(solver)).count()
    }

    /// How many of the solver's successes lie clearly above the lowest f of any run.
    pub(crate) fn higher_count(&self, solver: usize) -> usize {
        self.problems.iter().filter(|problem| problem.is_higher(solver)).count()
    }

    /// The geometric mean of the solver's cost on the problems that all solved, each raised to 1.
    /// There is none if the rows do not give the cost, or give 0 throughout.
    pub(crate) fn typical_cost(&self, solver: usize, metric: Metric) -> Option<f64> {
        let common = self.problems.iter().filter(|problem| problem.is_solved_by_all());
        let cost = |problem: &ProblemRuns| metric.cost(&problem.success(solver)?.row);
        let costs: Vec<_> = common.map(cost).collect::<Option<_>>()?;
        let logs = costs.iter().map(|cost| libm::log(cost.max(1.0))).sum();
        costs.iter().any(|&cost| cost > 0.0).then(|| geometric_mean(logs, costs.len()))
    }

    /// Whether any run gives its f.
    pub(super) fn has_f(&self) -> bool {
        self.problems.iter().any(|problem| problem.lowest().is_some())
    }

    /// `120 problems; n ≤ 100`.
    pub(crate) fn scope(&self) -> String {
        let functions = self.problems.chunk_by(|a, b| a.id.is_same_function(b.id)).count();
        let problems = match counted(functions, "problem") {
            problems if functions == self.problem_count() => problems,
            problems => format!("{problems} from {} start points in all", self.problem_count()),
        };
        let test = self
            .dataset
            .test
            .filter(|test| self.is_one_of_several || matches!(test, Test::Decrease(_)));
        let limits = self.limits.iter().cloned().chain(test.map(|test| test.to_string()));
        Vec::from_iter([problems].into_iter().chain(limits)).join("; ")
    }

    /// The numbers of the start points that any problem has, if there are several.
    pub(crate) fn starts(&self) -> Option<BTreeSet<usize>> {
        Some(self.problems.iter().map(|problem| problem.id.start).collect())
            .filter(|starts: &BTreeSet<_>| starts.len() > 1)
    }

    /// The n of each problem that has one.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.problems.iter().filter_map(|problem| problem.id.n)
    }

    /// Names the problems that no solver solved.
    pub(crate) fn unsolved_sentence(&self) -> String {
        let is_unsolved =
            |problem: &&ProblemRuns| (0..self.solvers.len()).all(|s| !problem.is_solved_by(s));
        let names: Vec<_> = self.problems.iter().filter(is_unsolved).map(|e| &*e.id.name).collect();
        match names.len() {
            0 => "Every problem was solved by some solver.".into(),
            count => {
                format!("No solver solved {}: {}.", counted(count, "problem"), names.join(", "))
            }
        }
    }

    /// The CPU time of all runs together.
    pub(crate) fn time_sentence(&self) -> String {
        let runs = || self.problems.iter().flat_map(|problem| problem.runs.iter().flatten());
        let seconds: f64 = runs().filter_map(|at| Metric::Cpu.cost(&at.run.row)).sum();
        let runs = counted(runs().count(), "run");
        format!("The {runs} took {:.0} minutes of CPU time.", seconds / 60.0)
    }

    /// The first metric that the rows give for every solver.
    pub(crate) fn default_metric(&self) -> Metric {
        let is_given = |&metric: &Metric| {
            (0..self.solvers.len()).all(|solver| {
                let mut runs = self.problems.iter().filter_map(|problem| problem.success(solver));
                runs.clone().next().is_none() || runs.any(|run| metric.cost(&run.row).is_some())
            })
        };
        Metric::ALL.into_iter().find(is_given).unwrap_or(Metric::Evaluations)
    }

    /// The `chosen` metrics, each once, or else the default one.
    pub(super) fn metrics_or_default(&self, chosen: &[Metric]) -> Vec<Metric> {
        let distinct = (0..chosen.len()).filter(|&at| !chosen[..at].contains(&chosen[at]));
        if chosen.is_empty() {
            vec![self.default_metric()]
        } else {
            distinct.map(|at| chosen[at]).collect()
        }
    }

    /// A cost below the floor, such as the 0 iterations of a run that starts at the solution, is
    /// raised to it, so that every ratio exists.
    pub(super) fn costs(&self, metric: Metric) -> Result<Costs> {
        let floor = if metric == Metric::Cpu { self.cpu_floor } else { 1.0 };
        let cost = |run: &PlacedRow| match metric.cost(&run.row) {
            Some(cost) if (0.0..1e100).contains(&cost) => Ok(cost.max(floor)),
            found => {
                let what = self.dataset.describe(run.solver, run.problem);
                let value = found.map_or("not given".into(), |cost| format!("{cost:?}"));
                let (outcome, column) = (run.row.outcome_word(), metric.column());
                let cause = format!("{what} is `{outcome}`, but its `{column}` is {value}");
                let remedy = match (metric, found) {
                    (Metric::Iterations, None) => ", as when a solver never reports an iteration;",
                    _ => "; correct it or",
                };
                Err(self.dataset.error(run, format!("{cause}{remedy} choose another --metric")))
            }
        };
        let row = |problem: &ProblemRuns| {
            let solvers = 0..self.solvers.len();
            solvers.map(|solver| problem.success(solver).map_or(Ok(f64::INFINITY), cost)).collect()
        };
        self.problems.iter().map(row).collect()
    }
}

impl ProblemRuns<'_> {
    pub(super) fn success(&self, solver: usize) -> Option<&PlacedRow> {
        self.runs[solver].filter(|judged| judged.solved).map(|judged| judged.run)
    }

    pub(super) fn is_solved_by(&self, solver: usize) -> bool {
        self.success(solver).is_some()
    }

    pub(super) fn is_solved_by_all(&self) -> bool {
        (0..self.runs.len()).all(|solver| self.is_solved_by(solver))
    }

    pub(super) fn outcome(&self, solver: usize) -> &str {
        self.runs[solver].map_or("missing", |judged| judged.run.row.outcome_word())
    }

    /// The level of f at which the solver's run ended, solved or not.
    pub(super) fn level(&self, solver: usize) -> Option<f64> {
        self.runs[solver].and_then(|Judged { run, .. }| run.level)
    }

    /// The level at which the solver succeeded.
    pub(super) fn minimum(&self, solver: usize) -> Option<f64> {
        self.success(solver).and(self.level(solver))
    }

    /// The lowest level of any run, failed ones included.
    pub(super) fn lowest(&self) -> Option<f64> {
        (0..self.runs.len()).filter_map(|solver| self.level(solver)).reduce(f64::min)
    }

    /// Whether the solver succeeded clearly above the lowest f of any run.
    pub(super) fn is_higher(&self, solver: usize) -> bool {
        self.minimum(solver).zip(self.lowest()).is_some_and(|(f, lowest)| clearly_above(f, lowest))
    }

    /// Whether the solver succeeded above the f of the start point.
    pub(super) fn is_above_start(&self, solver: usize) -> bool {
        self.success(solver).is_some_and(|run| run.row.is_above_start())
    }

    /// Whether a solver succeeded clearly above where another ended, so that they did different work.
    pub(super) fn f_differs(&self) -> bool {
        let highest = (0..self.runs.len()).filter_map(|at| self.minimum(at)).reduce(f64::max);
        highest.zip(self.lowest()).is_some_and(|(f, lowest)| clearly_above(f, lowest))
    }
}
