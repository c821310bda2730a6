//! From all rows to those that are compared.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::comparison::{Attempt, Comparison, Entry};
use super::gaps::Missing;
use super::metric::CPU_FLOOR;
use super::problems::ProblemId;
use super::rows::{Results, Run, outcome_word, solver_key};
use super::some_of;
use super::style::NINE;
use crate::error::{Error, Result};
use crate::problem::list::{self, Item};
use crate::solver::Outcome;
use crate::text;

/// The most solvers of one comparison; its table of pairs grows with their square.
const MAX_SOLVERS: usize = 200;
/// Other tools' words for an outcome that can mean only one thing.
const SUCCESSES: [&str; 5] = ["solved", "success", "successful", "converged", "first_order"];
const FAILURES: [&str; 8] =
    ["failed", "failure", "fail", "unsolved", "timeout", "max_iter", "max_eval", "max_time"];

/// Which rows to compare, and how to judge them. The default is all of them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Filter {
    /// In the order of the legend. `all` stands for the report's nine.
    pub solvers: Vec<String>,
    pub min_n: Option<u64>,
    pub max_n: Option<u64>,
    /// Names, each with any parameters: `ARWHEAD N=100`.
    pub problems: Vec<String>,
    /// A file of more such names, one a line.
    pub problem_list: Option<PathBuf>,
    pub exclude: Vec<String>,
    /// Only the problems that every solver solved.
    pub common: bool,
    /// Only the problems whose solvers agree about f.
    pub same_f: bool,
    /// `near_optimal` and `unbounded` are failures.
    pub strict: bool,
    /// Another tool's outcomes that mean success. With these, any unknown outcome is a failure.
    pub solved: Vec<String>,
    pub missing: Missing,
    pub cpu_floor: Option<f64>,
}

impl Results {
    /// The chosen solvers on the chosen problems, with exactly one row for each pair of them.
    pub(crate) fn select(&self, filter: &Filter) -> Result<Comparison<'_>> {
        let mut comparison = Comparison {
            results: self,
            solvers: self.choose_solvers(&filter.solvers)?,
            entries: Vec::new(),
            cpu_floor: filter.cpu_floor.unwrap_or(CPU_FLOOR),
            limits: filter.limits(),
            warnings: self.warnings(),
        };
        let wanted = self.choose_problems(filter, &mut comparison.warnings)?;
        comparison.entries = self.entries(&comparison.solvers, &wanted, filter)?;
        comparison.state_absent(&wanted, filter);
        comparison.settle_missing(filter.missing)?;
        comparison.entries.retain(|entry| {
            let is_common = || (0..entry.attempts.len()).all(|solver| entry.is_solved_by(solver));
            (!filter.common || is_common()) && !(filter.same_f && entry.f_differs())
        });
        if comparison.entries.is_empty() {
            let limits = comparison.limits.join("; ");
            return Err(Error::new(format!("no problem is left to compare ({limits})")));
        }
        Ok(comparison)
    }

    fn choose_solvers(&self, typed: &[String]) -> Result<Vec<usize>> {
        let keys: Vec<_> = self.solvers.iter().map(|solver| solver_key(&solver.name)).collect();
        let having = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..keys.len()).filter(|&solver| test(&keys[solver])).collect()
        };
        let mut chosen = if typed.is_empty() { having(&|_| true) } else { Vec::new() };
        for name in typed {
            let key = solver_key(name);
            let mut found = having(&|own| own == key);
            if let Some(options) = key.strip_prefix("all").filter(|_| found.is_empty()) {
                found = having(&|own| own.strip_suffix(options).is_some_and(|b| NINE.contains(&b)));
                if found.is_empty() && options.is_empty() {
                    found = having(&|_| true);
                }
            }
            if found.is_empty() {
                let names = || self.solvers.iter().map(|solver| solver.name.clone());
                let (known, hint) = (some_of(names()), text::suggestion(name, names()));
                let cause = format!("no row is of the solver `{name}`, only of {known}{hint}");
                return Err(Error::usage(cause));
            }
            found.retain(|solver| !chosen.contains(solver));
            chosen.extend(found);
        }
        if chosen.len() > MAX_SOLVERS {
            let cause =
                format!("{} solvers are more than the limit of {MAX_SOLVERS}", chosen.len());
            return Err(Error::usage(format!("{cause}; choose some with --solvers")));
        }
        Ok(chosen)
    }

    /// For each problem, whether the lists of the filter let it through.
    fn choose_problems(&self, filter: &Filter, warnings: &mut Vec<String>) -> Result<Vec<bool>> {
        let is_listing = !filter.problems.is_empty() || filter.problem_list.is_some();
        let mut wanted = vec![!is_listing; self.problems.len()];
        if let Some(path) = &filter.problem_list {
            let mut unknown = Vec::new();
            for (_, item) in list::read(path)? {
                let places = self.problems_meant_by(&item);
                places.iter().for_each(|&place| wanted[place] = true);
                unknown.extend(places.is_empty().then_some(item.name));
            }
            if !unknown.is_empty() {
                let (path, unknown) = (path.display(), some_of(unknown));
                warnings.push(format!("{path} lists problems that have no rows: {unknown}"));
            }
        }
        for (entries, is_wanted) in [(&filter.problems, true), (&filter.exclude, false)] {
            for entry in entries {
                self.problems_typed(entry)?.into_iter().for_each(|place| wanted[place] = is_wanted);
            }
        }
        Ok(wanted)
    }

    fn problems_meant_by(&self, item: &Item) -> Vec<usize> {
        self.problems_named(&item.name).filter(|&place| self.problems[place].fits(item)).collect()
    }

    pub(super) fn problems_named(&self, name: &str) -> Range<usize> {
        let name = name.to_uppercase();
        self.problems.partition_point(|id| id.name.to_uppercase() < name)
            ..self.problems.partition_point(|id| id.name.to_uppercase() <= name)
    }

    /// Another tool's names may hold blanks, so the whole of `entry` is tried as a name first.
    fn problems_typed(&self, entry: &str) -> Result<Vec<usize>> {
        let mut places: Vec<_> = self.problems_named(entry.trim()).collect();
        for item in if places.is_empty() { list::line(entry)? } else { Vec::new() } {
            let found = self.problems_meant_by(&item);
            if found.is_empty() {
                let hint = text::suggestion(entry, self.problems.iter().map(|id| &id.name));
                return Err(Error::usage(format!("no row is of the problem `{entry}`{hint}")));
            }
            places.extend(found);
        }
        Ok(places)
    }

    /// The wanted problems that have a row for any of the solvers.
    fn entries(
        &self,
        solvers: &[usize],
        wanted: &[bool],
        filter: &Filter,
    ) -> Result<Vec<Entry<'_>>> {
        let mut columns = vec![None; self.solvers.len()];
        solvers.iter().enumerate().for_each(|(column, &solver)| columns[solver] = Some(column));
        let mut table: Vec<Vec<Option<Attempt>>> = vec![Vec::new(); self.problems.len()];
        for run in self.runs.iter().filter(|run| wanted[run.problem]) {
            let Some(column) = columns[run.solver] else { continue };
            let fault = |cause| self.error(run, cause);
            if !filter.admits_size(&self.problems[run.problem]).map_err(fault)? {
                continue;
            }
            let attempt = Attempt { run, solved: filter.judge(run).map_err(fault)? };
            table[run.problem].resize(solvers.len(), None);
            if let Some(first) = table[run.problem][column].replace(attempt) {
                let (path, line) = (self.files[first.run.file].path.display(), first.run.line);
                let what = self.describe(run.solver, run.problem);
                return Err(fault(format!(
                    "a duplicate row for {what}; the first is at {path}:{line}; delete one"
                )));
            }
        }
        let entries = self.problems.iter().zip(table).filter(|(_, attempts)| !attempts.is_empty());
        Ok(entries.map(|(id, attempts)| Entry { id, attempts }).collect())
    }
}

impl Filter {
    pub(super) fn admits_size(&self, id: &ProblemId) -> Result<bool, String> {
        if self.min_n.is_none() && self.max_n.is_none() {
            return Ok(true);
        }
        let cause = || format!("{id} has no n to filter by; fill in `n`, or --exclude the problem");
        let n = id.n.ok_or_else(cause)?;
        Ok((self.min_n.unwrap_or(0)..=self.max_n.unwrap_or(u64::MAX)).contains(&n))
    }

    /// Whether the run solved its problem.
    fn judge(&self, run: &Run) -> Result<bool, String> {
        let word = run.outcome.as_str();
        if SUCCESSES.contains(&word) || self.solved.iter().any(|own| outcome_word(own) == word) {
            return Ok(true);
        }
        match word.parse::<Outcome>() {
            Ok(outcome) if self.strict => Ok(outcome == Outcome::Optimal),
            Ok(outcome) => Ok(outcome.is_solved()),
            Err(_) if FAILURES.contains(&word) || !self.solved.is_empty() => Ok(false),
            Err(unknown) => Err(format!(
                "{unknown}. For another tool's outcomes, list those that mean success with --solved"
            )),
        }
    }

    /// The filter on n in words, if there is one.
    pub(crate) fn size_limit(&self) -> Option<String> {
        match (self.min_n, self.max_n) {
            (Some(min), Some(max)) => Some(format!("{min} ≤ n ≤ {max}")),
            (Some(min), None) => Some(format!("n ≥ {min}")),
            (None, max) => max.map(|max| format!("n ≤ {max}")),
        }
    }

    /// What a figure or a table must say of this filter.
    fn limits(&self) -> Vec<String> {
        let listing = |lead: &str, names: &[String]| match names.len() {
            0 => None,
            1..=6 => Some(format!("{lead} {}", names.join(", "))),
            count => Some(format!("{lead} {count} named problems")),
        };
        let list = self.problem_list.as_deref().and_then(Path::file_name);
        let limits = [
            self.size_limit(),
            list.map(|name| format!("only those listed in {}", name.display())),
            listing(if list.is_some() { "also" } else { "only" }, &self.problems),
            listing("without", &self.exclude),
            self.common.then(|| "only those solved by all solvers shown".into()),
            self.same_f.then(|| "without those solved at different f".into()),
            self.strict.then(|| "strict: only optimal counts as solved".into()),
            self.cpu_floor.map(|floor| format!("CPU times raised to at least {floor} s")),
        ];
        limits.into_iter().flatten().collect()
    }
}
