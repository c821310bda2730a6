//! What a run costs.

use super::history::Iterate;
use super::row::Row;
use crate::problem::Counts;

/// The least CPU time of a run, in seconds, unless the user sets another. Below a microsecond, a
/// reading says more about the clock than about the solver.
pub(crate) const CPU_FLOOR: f64 = 1e-6;

/// A measure of cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Metric {
    /// Evaluations of the objective and its gradient
    Evaluations,
    /// Iterations
    Iterations,
    /// CPU seconds
    Cpu,
    FValues,
    Gradients,
    Hessians,
    HessianProducts,
}

impl Metric {
    pub(crate) const ALL: [Self; 7] = [
        Self::Evaluations,
        Self::Iterations,
        Self::Cpu,
        Self::FValues,
        Self::Gradients,
        Self::Hessians,
        Self::HessianProducts,
    ];

    /// The place among [`Counts::COLUMNS`], for the last four.
    fn count(self) -> usize {
        self as usize - Self::FValues as usize
    }

    /// Whether the row's cost says anything that its evaluations do not.
    pub(crate) fn is_telling(self, row: &Row) -> bool {
        let is_echo = |cost| {
            (self as usize) > (Self::Cpu as usize)
                && (cost == 0.0 || Some(cost) == Self::Evaluations.cost(row))
        };
        self.cost(row).is_some_and(|cost| !is_echo(cost))
    }

    /// What the row gives.
    pub(crate) fn cost(self, row: &Row) -> Option<f64> {
        match self {
            Self::Evaluations => (!row.foreign.lacks_evaluations).then_some(row.evaluations as f64),
            Self::Iterations => row.has_iterations.then_some(row.iterations as f64),
            Self::Cpu => Some(row.cpu_seconds).filter(|seconds| !seconds.is_nan()),
            _ => (!row.foreign.lacks_counts[self.count()])
                .then(|| row.counts.to_array()[self.count()] as f64),
        }
    }

    /// What a run had cost at one of its iterates.
    pub(crate) fn so_far(self, iterate: &Iterate) -> f64 {
        match self {
            Self::Evaluations => iterate.evaluations as f64,
            Self::Iterations => iterate.iteration as f64,
            Self::Cpu => iterate.cpu_seconds,
            _ => iterate.counts.to_array()[self.count()] as f64,
        }
    }

    /// Records a cost that another tool gives.
    pub(super) fn set(self, row: &mut Row, cost: f64) -> Result<(), String> {
        match self {
            Self::Cpu => row.cpu_seconds = cost,
            _ if cost.fract() != 0.0 => {
                return Err(format!(
                    "{cost} is no count of {}; times need --metric cpu",
                    self.unit()
                ));
            }
            Self::Evaluations => {
                (row.evaluations, row.foreign.lacks_evaluations) = (cost as u64, false)
            }
            Self::Iterations => (row.iterations, row.has_iterations) = (cost as u64, true),
            _ => {
                let mut counts = row.counts.to_array();
                (counts[self.count()], row.foreign.lacks_counts[self.count()]) =
                    (cost as u64, false);
                row.counts = Counts::from_array(counts);
            }
        }
        Ok(())
    }

    /// The name on the command line.
    pub(crate) fn name(self) -> &'static str {
        [
            "evaluations",
            "iterations",
            "cpu",
            "f_values",
            "gradients",
            "hessians",
            "hessian_products",
        ][self as usize]
    }

    /// The column of a result file.
    pub(crate) fn column(self) -> &'static str {
        if self == Self::Cpu { "cpu_seconds" } else { self.name() }
    }

    /// The heading of a panel.
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Evaluations => "Function evaluations",
            Self::Cpu => "CPU time",
            _ => self.axis(),
        }
    }

    /// The label of an axis.
    pub(crate) fn axis(self) -> &'static str {
        [
            "Evaluations",
            "Iterations",
            "CPU seconds",
            "Values of f",
            "Gradients",
            "Hessians",
            "Hessian products",
        ][self as usize]
    }

    /// The unit, in a sentence.
    pub(crate) fn unit(self) -> &'static str {
        [
            "evaluations",
            "iterations",
            "CPU seconds",
            "values of f",
            "gradients",
            "Hessians",
            "Hessian products",
        ][self as usize]
    }
}
