//! Which runs to make, and in what order.

use std::sync::Arc;

use super::row::RunKey;
use super::shard::Shard;
use super::sidecar::ProblemRecord;
use crate::problem::collection::{Entry, State};
use crate::solver::Settings;
use crate::solver::spec::Named;

/// A problem of the selection.
pub(super) struct Subject {
    pub record: ProblemRecord,
    pub state: State,
}

/// One solver on one problem.
#[derive(Clone)]
pub(super) struct Run {
    pub subject: Arc<Subject>,
    pub solver: Named,
    /// An estimate of the time, in no particular unit.
    pub cost: f64,
    /// The bytes that the run needs.
    pub memory: u64,
}

impl Run {
    fn new(subject: &Arc<Subject>, solver: &Named, settings: &Settings) -> Self {
        let n = subject.record.n.unwrap_or(0);
        // Iterations grow with n until they meet the limit. Beside the solver's own work, each pays
        // for an evaluation, put at 100 reads a variable. Nothing here may depend on the machine or
        // on where the problem was found, or two shards would split the runs in different ways.
        let iterations = (50.0 + n as f64).min(settings.max_iterations as f64 + 1.0);
        let cost =
            iterations * (solver.solver.iteration_cost(n).max(0.0) + 100.0 * (n + 10) as f64);
        let is_ready = matches!(subject.state, State::Ready(..));
        let memory = if is_ready { solver.solver.memory(n) } else { 0 };
        Self { subject: subject.clone(), solver: solver.clone(), cost, memory }
    }

    pub(super) fn key(&self) -> RunKey {
        self.subject.record.key().with(&self.solver.name)
    }

    pub(super) fn is_missing(&self) -> bool {
        matches!(self.subject.state, State::Missing(_))
    }
}

pub(super) fn subjects(entries: Vec<Entry>) -> Vec<Arc<Subject>> {
    let subject = |entry: Entry| Subject { record: ProblemRecord::of(&entry), state: entry.state };
    let mut subjects: Vec<_> = entries.into_iter().map(subject).map(Arc::new).collect();
    subjects.sort_by_cached_key(|subject| subject.record.key());
    subjects
}

/// The runs of `shard`, or all of them, longest first so that none is left to run alone at the end.
pub(super) fn runs(
    subjects: &[Arc<Subject>],
    solvers: &[Named],
    settings: &Settings,
    shard: Option<Shard>,
) -> Vec<Run> {
    let pairs = subjects.iter().flat_map(|subject| solvers.iter().map(move |s| (subject, s)));
    let mut runs: Vec<_> = pairs.map(|(subject, s)| Run::new(subject, s, settings)).collect();
    runs.sort_by_cached_key(Run::key);
    runs.sort_by(|a, b| b.cost.total_cmp(&a.cost));
    let Some(shard) = shard else { return runs };
    let picks = shard.picks(&runs.iter().map(|run| run.cost).collect::<Vec<_>>());
    runs.into_iter().zip(picks).filter_map(|(run, is_mine)| is_mine.then_some(run)).collect()
}
