//! One solver against itself, from start point to start point.

use super::comparison::{Comparison, ProblemRuns, geometric_mean};
use crate::error::{Error, Result};
use crate::results::Metric;
use crate::solver::Outcome;

/// The greatest difference that the choice of start points has made to a solver's whole result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Spread {
    /// In the geometric mean of its cost, on the problems that it solved from both. At least 1.
    pub factor: f64,
    /// In the number of problems that it solved.
    pub solved: usize,
}

impl Spread {
    pub(crate) const NONE: Self = Self { factor: 1.0, solved: 0 };

    pub(crate) fn max(self, other: Self) -> Self {
        Self { factor: self.factor.max(other.factor), solved: self.solved.max(other.solved) }
    }

    /// Between two lists of costs on the same problems.
    fn between(costs: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let common = costs.clone().filter(|(a, b)| a.is_finite() && b.is_finite());
        let (sum, count) = (common.clone().map(|(a, b)| libm::log(a / b)).sum(), common.count());
        let lead = costs.map(|(a, b)| isize::from(a.is_finite()) - isize::from(b.is_finite()));
        Self {
            factor: geometric_mean(f64::abs(sum), count.max(1)),
            solved: lead.sum::<isize>().unsigned_abs(),
        }
    }
}

impl Comparison<'_> {
    /// Each solver's name and spread, over every two start points. A problem's own start is left out:
    /// it often has a symmetry that makes the problem easier, which is no luck.
    pub(crate) fn spreads(&self, metric: Metric) -> Result<Vec<(String, Spread)>> {
        let starts = Vec::from_iter(self.starts().into_iter().flatten().filter(|&start| start > 0));
        if starts.len() < 2 {
            let cause = "luck is measured between moved start points; run with 3 starts or more";
            return Err(Error::in_file(&self.dataset.files[0].path, cause));
        }
        let costs = self.costs(metric)?;
        let runs = Vec::from_iter(self.problems.iter().zip(&costs));
        let spread = |solver: usize| {
            // A problem's cost from each start. An error, as outside f's domain, is not the solver's luck.
            let by_start = |runs: &[(&ProblemRuns, &Vec<f64>)]| {
                let cost = |&start| {
                    let (problem, costs) = runs.iter().find(|run| run.0.id.start == start)?;
                    (problem.outcome(solver) != Outcome::Error.name()).then(|| costs[solver])
                };
                Vec::from_iter(starts.iter().map(cost))
            };
            let problems = runs.chunk_by(|a, b| a.0.id.is_same_function(b.0.id));
            let table = Vec::from_iter(problems.map(by_start));
            let pairs = (0..starts.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            let spreads = pairs
                .map(|(a, b)| Spread::between(table.iter().filter_map(|row| row[a].zip(row[b]))));
            (self.name(solver).to_owned(), spreads.fold(Spread::NONE, Spread::max))
        };
        Ok((0..self.solvers.len()).map(spread).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::dataset::Dataset;
    use crate::report::filter::Filter;

    #[test]
    fn the_spread_is_that_of_the_two_moved_starts_that_differ_most() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut text = "problem,start,solver,outcome,evaluations\n".to_owned();
        for (problem, costs) in
            [("P", [1, 10, 40, 20]), ("Q", [1, 10, 10, 10]), ("R", [0, 5, 0, 5])]
        {
            for (start, cost) in costs.into_iter().enumerate() {
                let outcome = if cost > 0 { "optimal" } else { "iteration_limit" };
                text += &format!("{problem},{start},A,{outcome},{cost}\n");
            }
        }
        text += "S,1,A,optimal,5\nS,2,A,error,1\n";
        std::fs::write(&file, text).unwrap();
        let dataset = Dataset::load(&[file.path().to_owned().into()], &Default::default()).unwrap();
        let spreads = |filter| dataset.select(&filter).unwrap().spreads(Metric::Evaluations);
        let (_, spread) = spreads(Filter::default()).unwrap()[0];
        assert!((spread.factor - 2.0).abs() < 1e-12 && spread.solved == 1, "{spread:?}");
        let fault = spreads(Filter { start: Some(1), ..Filter::default() }).unwrap_err();
        assert!(fault.to_string().contains("3 starts or more"));
    }
}
