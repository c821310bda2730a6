//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::io::Write;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use super::plan::Run;

const BAR_STEPS: u64 = 1000;
const BAR_INTERVAL: Duration = Duration::from_millis(250);
const LOG_INTERVAL: Duration = Duration::from_secs(30);

/// Goes by the estimated cost of the runs and not by their number, since the long ones come first.
pub(super) struct Progress {
    bar: ProgressBar,
    began: Instant,
    shown: Instant,
    runs: usize,
    runs_done: usize,
    cost: f64,
    cost_done: f64,
}

impl Progress {
    pub(super) fn new(runs: &[Run]) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {wide_msg}");
        let bar = ProgressBar::new(BAR_STEPS)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        let (began, cost) = (Instant::now(), runs.iter().map(|run| run.cost).sum());
        Self { bar, began, shown: began, runs: runs.len(), runs_done: 0, cost, cost_done: 0.0 }
    }

    pub(super) fn count(&mut self, cost: f64) {
        self.runs_done += 1;
        self.cost_done += cost;
    }

    pub(super) fn show_if_due(&mut self) {
        let is_log = self.bar.is_hidden();
        if self.shown.elapsed() < if is_log { LOG_INTERVAL } else { BAR_INTERVAL } {
            return;
        }
        self.shown = Instant::now();
        let share = self.cost_done / self.cost;
        let status = status(self.runs_done, self.runs, share, self.began.elapsed());
        if is_log {
            let _ = writeln!(std::io::stderr(), "{status}");
        } else {
            self.bar.set_position((share * BAR_STEPS as f64) as u64);
            self.bar.set_message(status);
        }
    }
}

/// `share` is the part of the work that took `spent`.
fn status(done: usize, runs: usize, share: f64, spent: Duration) -> String {
    let left = Duration::try_from_secs_f64(spent.as_secs_f64() * (1.0 - share) / share);
    let left = left.map_or(String::new(), |left| format!(", about {} left", HumanDuration(left)));
    format!("{done} of {runs} runs in {}{left}", HumanDuration(spent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_goes_by_the_share_of_the_work() {
        let spent = Duration::from_secs(600);
        assert_eq!(status(1, 90, 0.25, spent), "1 of 90 runs in 10 minutes, about 30 minutes left");
        assert_eq!(status(0, 90, 0.0, spent), "0 of 90 runs in 10 minutes");
    }
}
