//! Two solvers head to head: is the difference real?

use super::comparison::{Comparison, Costs, geometric_mean};
use crate::error::Result;
use crate::results::Metric;
use crate::results::clearly_above;

/// The seed of the bootstrap, unless the user sets another.
pub(crate) const SEED: u64 = 1;
/// With this many, the ends of the interval move by about 2% of its width from seed to seed.
pub(super) const RESAMPLES: usize = 2000;
/// The resamples beyond each end of a 95% interval.
const TAIL: usize = RESAMPLES / 40;

/// A first solver against a second.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pair {
    /// How many problems each solved.
    pub solved: [usize; 2],
    /// Of the problems that both solved, those on which the first cost less.
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// Of the problems that both solved, those on which their values of f clearly differ.
    pub different_f: usize,
    /// The geometric mean of first cost / second cost on the problems that both solved, if any.
    pub ratio: Option<f64>,
    /// The ratio's 95% percentile bootstrap interval, if both solved two problems or more.
    pub interval: Option<(f64, f64)>,
}

impl Pair {
    /// How many problems both solved.
    pub(crate) fn common(&self) -> usize {
        self.wins + self.ties + self.losses
    }
}

impl Comparison<'_> {
    /// The solver named `first` against that named `second`, with the default seed.
    pub(crate) fn pair(&self, first: &str, second: &str, metric: Metric) -> Result<Pair> {
        Ok(self.pair_at(
            [self.position(first)?, self.position(second)?],
            &self.costs(metric)?,
            SEED,
        ))
    }

    pub(super) fn pair_at(&self, [a, b]: [usize; 2], costs: &Costs, seed: u64) -> Pair {
        let rows = self.problems.iter().zip(costs);
        let common = rows.filter(|(_, row)| row[a].is_finite() && row[b].is_finite());
        let common: Vec<_> =
            common.map(|(problem, row)| (problem.id, libm::log(row[a] / row[b]))).collect();
        let logs: Vec<_> = common.iter().map(|(_, log)| *log).collect();
        let functions = common.chunk_by(|a, b| a.0.is_same_function(b.0));
        let groups: Vec<_> = functions
            .map(|starts| (starts.iter().map(|(_, log)| log).sum(), starts.len()))
            .collect();
        let count = |test: fn(&&f64) -> bool| logs.iter().filter(test).count();
        let minima =
            self.problems.iter().filter_map(|problem| problem.minimum(a).zip(problem.minimum(b)));
        Pair {
            solved: [a, b].map(|solver| self.solved_count(solver)),
            wins: count(|log| **log < 0.0),
            ties: count(|log| **log == 0.0),
            losses: count(|log| **log > 0.0),
            different_f: minima.filter(|&(a, b)| clearly_above(a.max(b), a.min(b))).count(),
            ratio: (!logs.is_empty()).then(|| geometric_mean(logs.iter().sum(), logs.len())),
            interval: (groups.len() > 1).then(|| bootstrap(&groups, seed)),
        }
    }
}

/// Draws the problems with replacement, each with all its start points: the sum of their logs and
/// their number. Each pair starts from the seed, so that its interval does not depend on what other
/// solvers are shown. The report's script repeats this, draw for draw.
fn bootstrap(groups: &[(f64, usize)], seed: u64) -> (f64, f64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let count = groups.len() as u32;
    let resample = |_| {
        let drawn = (0..count).map(|_| groups[random.u32(..count) as usize]);
        let (sum, size) = drawn.fold((0.0, 0), |all, one| (all.0 + one.0, all.1 + one.1));
        geometric_mean(sum, size)
    };
    let mut means: Vec<f64> = (0..RESAMPLES).map(resample).collect();
    means.sort_by(f64::total_cmp);
    (means[TAIL], means[RESAMPLES - 1 - TAIL])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::dataset::Dataset;
    use crate::report::filter::Filter;

    #[test]
    fn a_pair_reversed_has_the_reciprocal_ratio_and_interval() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let row = |p| format!("P{p},A,optimal,{p}\nP{p},B,optimal,10\n");
        let rows: String = (1..=30).map(row).collect();
        std::fs::write(&file, format!("problem,solver,outcome,iterations\n{rows}")).unwrap();
        let results = Dataset::load(&[file.path().to_owned().into()], &Default::default()).unwrap();
        let comparison = results.select(&Filter::default()).unwrap();
        let [ab, ba] = [["a", "b"], ["B", "A"]]
            .map(|[a, b]| comparison.pair(a, b, Metric::Iterations).unwrap());
        assert_eq!([ab.wins, ab.ties, ab.losses, ba.wins], [9, 1, 20, 20]);
        let ((low, high), reversed) = (ab.interval.unwrap(), ba.interval.unwrap());
        for product in [ab.ratio.unwrap() * ba.ratio.unwrap(), low * reversed.1, high * reversed.0]
        {
            assert!((product - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn the_interval_of_a_large_sample_is_the_normal_one() {
        // Mean 0.2 and deviation 1, so the mean of 400 is within 1.96 / 20 of 0.2.
        let logs = [(1.2, 1), (-0.8, 1)].repeat(200);
        let (low, high) = bootstrap(&logs, SEED);
        assert!(
            (low.ln() - 0.102).abs() < 0.01 && (high.ln() - 0.298).abs() < 0.01,
            "{low} {high}"
        );
    }
}
