//! What a run costs.

/// The least CPU time of a run, in seconds, unless the user sets another. Below a microsecond, a
/// reading says more about the clock than about the solver.
pub(crate) const CPU_FLOOR: f64 = 1e-6;

/// A measure of cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Metric {
    /// Evaluations of the objective and its gradient
    Evaluations,
    /// Iterations
    Iterations,
    /// CPU seconds
    #[value(alias = "cpu_seconds")]
    Cpu,
}

impl Metric {
    pub(crate) const ALL: [Self; 3] = [Self::Evaluations, Self::Iterations, Self::Cpu];

    /// The name on the command line.
    pub(crate) fn name(self) -> &'static str {
        ["evaluations", "iterations", "cpu"][self as usize]
    }

    /// The column of a result file.
    pub(super) fn column(self) -> &'static str {
        ["evaluations", "iterations", "cpu_seconds"][self as usize]
    }

    /// The heading of a panel.
    pub(super) fn heading(self) -> &'static str {
        ["Function evaluations", "Iterations", "CPU time"][self as usize]
    }

    /// The unit, in a sentence.
    pub(super) fn unit(self) -> &'static str {
        ["evaluations", "iterations", "CPU seconds"][self as usize]
    }
}
