//! How long the runs will take: by their published cost, at the pace that this machine shows.

use std::collections::HashMap;

use crate::results::{ProblemKey, Row, published};
use crate::solver::{NamedSolver, Registry, Settings};

/// The seconds for each number that an iteration reads, on the machine of the published rows.
const SECONDS_A_NUMBER: f64 = 7e-10;
/// So many seconds at the pace of the published rows are believed before any run has ended, and as
/// many at the pace of all solvers before one solver's own.
const TRUST: f64 = 1.0;

/// The seconds that a run would take where the published ones were made. `reads` is its estimate
/// from n alone, for a problem that has no published rows.
pub(super) fn seconds(
    problem: &ProblemKey,
    solver: &NamedSolver,
    settings: &Settings,
    reads: f64,
) -> f64 {
    let runs = published::runs_on(problem);
    let preset = solver.name.split(':').next().unwrap_or_default();
    let share = |row: &Row| {
        ((settings.max_iterations as f64 + 1.0) / (row.iterations as f64 + 1.0)).min(1.0)
    };
    // Another solver is taken to need the iterations of bfgsM, each with its own work in place of bfgsM's.
    let other = |row: &Row| {
        let (n, iterations) = (row.n.unwrap_or(0), row.iterations as f64 + 1.0);
        let own_work = |solver: &NamedSolver| {
            SECONDS_A_NUMBER * solver.solver.iteration_cost(n).max(0.0) * iterations
        };
        let theirs =
            Registry::default().select(&row.solver).map_or(0.0, |solvers| own_work(&solvers[0]));
        let evaluating =
            (row.cpu_seconds - theirs).max(SECONDS_A_NUMBER * 100.0 * n as f64 * iterations);
        share(row) * (evaluating + own_work(solver))
    };
    let same = runs.iter().find(|row| row.solver == preset).map(|row| share(row) * row.cpu_seconds);
    let seconds = same.or_else(|| runs.iter().find(|row| row.solver == "bfgsM").map(other));
    // To start a run and write its row takes time too, and to start an interpreter much more.
    let start_up = if solver.command.is_some() { 0.5 } else { 1e-4 };
    seconds.unwrap_or(SECONDS_A_NUMBER * reads).min(settings.time_limit.unwrap_or(f64::INFINITY))
        + start_up
}

/// The seconds that were foreseen for a solver's runs, and those that they took.
#[derive(Clone, Copy, Default)]
struct Account {
    left: f64,
    foreseen: f64,
    taken: f64,
}

/// A run: its solver, its [`seconds`], and how long it has taken.
pub(crate) type Timed<'a> = (&'a str, f64, f64);

pub(crate) struct Forecast {
    accounts: HashMap<String, Account>,
    jobs: usize,
}

impl Forecast {
    pub(crate) fn new<'a>(runs: impl Iterator<Item = (&'a str, f64)>, jobs: usize) -> Self {
        let mut accounts = HashMap::<_, Account>::new();
        runs.for_each(|(solver, seconds)| {
            accounts.entry(solver.to_owned()).or_default().left += seconds
        });
        Self { accounts, jobs }
    }

    pub(crate) fn count(&mut self, (solver, foreseen, taken): Timed<'_>) {
        if let Some(account) = self.accounts.get_mut(solver) {
            *account = Account {
                left: account.left - foreseen,
                foreseen: account.foreseen + foreseen,
                taken: account.taken + taken,
            };
        }
    }

    /// The seconds until the last run ends.
    pub(crate) fn left(&self, under_way: &[Timed<'_>]) -> f64 {
        // A run that is late already tells of the pace before it ends.
        let late = under_way
            .iter()
            .filter(|(_, foreseen, taken)| taken > foreseen)
            .map(|&(_, foreseen, taken)| (foreseen, taken));
        let ended = self.accounts.values().map(|account| (account.foreseen, account.taken));
        let (foreseen, taken) =
            ended.chain(late).fold((TRUST, TRUST), |all, one| (all.0 + one.0, all.1 + one.1));
        // Few runs say little of one solver, so it leans on the pace of all.
        let lean = TRUST.max(foreseen / self.accounts.len().max(1) as f64);
        let pace = |account: &Account| {
            (account.taken + lean * taken / foreseen) / (account.foreseen + lean)
        };
        let mut work: f64 =
            self.accounts.values().map(|account| pace(account) * account.left.max(0.0)).sum();
        let mut longest = 0.0_f64;
        for &(solver, foreseen, taken) in under_way {
            let whole = self.accounts.get(solver).map_or(0.0, pace) * foreseen;
            let rest = (whole - taken).max(0.1 * taken);
            (work, longest) = (work + rest - whole, longest.max(rest));
        }
        longest.max(work / self.jobs as f64)
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::results::ResultFile;

    /// Replays a full benchmark of solvers whose own times the forecast does not know.
    #[test]
    fn the_time_left_is_within_a_factor_of_two_for_most_of_the_full_benchmark() {
        let file = ResultFile::read_any(
            Path::new("results/initial.csv"),
            &Default::default(),
            &mut Vec::new(),
        );
        let solvers = Registry::default().select("all:scaling=initial").unwrap();
        let rows = file.unwrap().rows;
        let foreseen = |row: &Row| {
            let solver = solvers.iter().find(|solver| solver.name == row.solver).unwrap();
            seconds(&row.problem_key(), solver, &Settings::default(), 0.0)
        };
        for slowness in [0.4, 1.0, 3.0] {
            let mut runs: Vec<Timed> = rows
                .iter()
                .map(|(_, row)| (&*row.solver, foreseen(row), slowness * row.cpu_seconds))
                .collect();
            runs.sort_by(|a, b| b.1.total_cmp(&a.1));
            let mut forecast = Forecast::new(runs.iter().map(|run| (run.0, run.1)), 1);
            let whole: f64 = runs.iter().map(|run| run.2).sum();
            let (mut left, mut honest) = (whole, 0.0);
            for run in runs {
                let factor = forecast.left(&[(run.0, run.1, run.2 / 2.0)]) / (left - run.2 / 2.0);
                honest += if (0.5..2.0).contains(&factor) { run.2 } else { 0.0 };
                left -= run.2;
                forecast.count(run);
            }
            println!("at {slowness} times the time: {:.0}%", 100.0 * honest / whole);
            assert!(honest > 0.75 * whole, "{}", honest / whole);
        }
    }
}
