//! Hands runs to the threads of a rayon pool, within the memory budget, and collects their rows.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::attempt::{Attempt, Conditions};
use super::plan::Run;
use super::row::Row;
use crate::error::{Error, Result};

/// The longest that [`Pool::wait`] blocks.
const POLL: Duration = Duration::from_millis(50);
/// A run notices its time limit or a halt when it next evaluates. This is how long it is given.
const GRACE: Duration = Duration::from_secs(3);
/// As much as the main thread has on Linux, where users try their solvers first.
pub(super) const STACK_BYTES: usize = 8 << 20;

type Ending = (Arc<Attempt>, Option<Row>);

pub(super) struct Pool {
    threads: ThreadPool,
    conditions: Arc<Conditions>,
    waiting: VecDeque<Run>,
    running: Vec<Arc<Attempt>>,
    /// Runs that have their row but still hold a thread and memory.
    abandoned: Vec<Arc<Attempt>>,
    sender: mpsc::Sender<Ending>,
    endings: mpsc::Receiver<Ending>,
}

impl Pool {
    /// The runs start in the order given, but one that must wait for memory lets others pass.
    pub(super) fn new(runs: Vec<Run>, jobs: usize, conditions: Conditions) -> Result<Self> {
        let (sender, endings) = mpsc::channel();
        Ok(Self {
            threads: threads(jobs.min(runs.len()).max(1))?,
            conditions: Arc::new(conditions),
            waiting: runs.into(),
            running: Vec::new(),
            abandoned: Vec::new(),
            sender,
            endings,
        })
    }

    pub(super) fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.running.is_empty()
    }

    /// Waits a moment for a run to end, and returns its estimated cost and its row.
    pub(super) fn wait(&mut self) -> Result<Option<(f64, Row)>> {
        self.start_runs();
        let ended = match self.endings.recv_timeout(POLL) {
            Ok(ending) => self.settle(ending),
            Err(_) => self.abandon_overdue()?,
        };
        // The thread goes on to its next run while the caller writes the row.
        self.start_runs();
        Ok(ended)
    }

    /// Stops the runs under way, and returns the rows of those that had just ended.
    pub(super) fn halt(&mut self) -> Vec<Row> {
        self.conditions.halt.store(true, Ordering::Relaxed);
        let (began, mut rows) = (Instant::now(), Vec::new());
        while !self.running.is_empty() {
            match self.endings.recv_timeout(GRACE.saturating_sub(began.elapsed())) {
                Ok(ending) => rows.extend(self.settle(ending).map(|(_, row)| row)),
                Err(_) => break,
            }
        }
        self.running.clear();
        rows
    }

    fn start_runs(&mut self) {
        while self.running.len() < self.threads.current_num_threads() {
            let Some(run) = self.next_that_fits().and_then(|at| self.waiting.remove(at)) else {
                return;
            };
            let attempt = Arc::new(Attempt::new(run));
            self.running.push(attempt.clone());
            let (conditions, sender) = (self.conditions.clone(), self.sender.clone());
            self.threads.spawn(move || {
                let row = attempt.make(&conditions);
                // Nobody listens any more if the run was given up.
                let _ = sender.send((attempt, row));
            });
        }
    }

    fn next_that_fits(&self) -> Option<usize> {
        let budget = self.conditions.memory_budget;
        // A run that can never fit takes no memory: it ends at once in an error.
        let need = |run: &Run| if run.memory > budget { 0 } else { run.memory };
        let holders = self.running.iter().chain(&self.abandoned);
        let free = holders.fold(budget, |free, attempt| free.saturating_sub(need(&attempt.run)));
        // An abandoned run may never give its memory back.
        let last_resort = self.running.is_empty().then_some(0);
        self.waiting.iter().position(|run| need(run) <= free).or(last_resort)
    }

    fn settle(&mut self, (attempt, row): Ending) -> Option<(f64, Row)> {
        self.abandoned.retain(|other| !Arc::ptr_eq(other, &attempt));
        let at = self.running.iter().position(|other| Arc::ptr_eq(other, &attempt))?;
        self.running.swap_remove(at);
        row.map(|row| (attempt.run.cost, row))
    }

    /// A thread cannot be killed, so a run that ignores its limit is left behind with its pool.
    fn abandon_overdue(&mut self) -> Result<Option<(f64, Row)>> {
        let limit = self.conditions.settings.time_limit.unwrap_or(f64::INFINITY);
        let is_overdue = |attempt: &Arc<Attempt>| {
            attempt.began.elapsed().saturating_sub(GRACE).as_secs_f64() > limit
        };
        let Some(at) = self.running.iter().position(is_overdue) else { return Ok(None) };
        self.threads = threads(self.threads.current_num_threads())?;
        let attempt = self.running.swap_remove(at);
        let ended = (attempt.run.cost, attempt.abandon());
        self.abandoned.push(attempt);
        Ok(Some(ended))
    }
}

impl Drop for Pool {
    /// However the benchmark ends, its runs get the time to stop their child processes.
    fn drop(&mut self) {
        self.halt();
    }
}

fn threads(count: usize) -> Result<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES);
    let pool = builder.thread_name(|index| format!("run-{index}")).build();
    pool.map_err(|cause| Error::new(format!("cannot start {count} threads: {cause}")))
}
