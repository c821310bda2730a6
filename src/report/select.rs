//! From all rows to those that are compared.

use std::collections::BTreeSet;
use std::ops::Range;

use super::comparison::{Comparison, Judged, ProblemRuns};
use super::dataset::{Dataset, Test};
use super::filter::Filter;
use super::judge::Judge;
use super::style::NINE;
use crate::catalog::list::{self, Item};
use crate::catalog::{class, names, sets};
use crate::error::{Error, Result};
use crate::results::CPU_FLOOR;
use crate::results::{ProblemId, solver_key};
use crate::text::{self, some_of};

/// The most solvers of one comparison; its table of pairs grows with their square.
const MAX_SOLVERS: usize = 200;
impl Dataset {
    /// The chosen solvers on the chosen problems, with exactly one row for each pair of them.
    pub(crate) fn select(&self, filter: &Filter) -> Result<Comparison<'_>> {
        let by_decrease = matches!(self.test, Some(Test::Decrease(_)))
            .then(|| "solved by Moré and Wild's test".into());
        let mut comparison = Comparison {
            dataset: self,
            solvers: self.choose_solvers(&filter.solvers)?,
            problems: Vec::new(),
            cpu_floor: filter.cpu_floor.unwrap_or(CPU_FLOOR),
            is_one_of_several: false,
            is_strict: filter.strict,
            left_out: 0,
            limits: filter.limits().into_iter().chain(by_decrease).collect(),
            warnings: self.warnings.clone(),
        };
        let wanted = self.choose_problems(filter, &mut comparison.warnings)?;
        let judge = Judge::new(self, filter, &mut comparison.warnings)?;
        comparison.problems = self.runs_by_problem(&comparison.solvers, &wanted, filter, &judge)?;
        comparison.state_absent(&wanted, filter);
        comparison.settle_missing(filter.missing)?;
        comparison.problems.retain(|problem| {
            (!filter.common || problem.is_solved_by_all())
                && !(filter.same_f && problem.f_differs())
        });
        if comparison.problems.is_empty() {
            let limits = comparison.limits.join("; ");
            return Err(Error::new(format!("no problem is left to compare ({limits})")));
        }
        Ok(comparison)
    }

    pub(super) fn choose_solvers(&self, typed: &[String]) -> Result<Vec<usize>> {
        let keys: Vec<_> = self.solvers.iter().map(|solver| solver.key.clone()).collect();
        let having = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..keys.len()).filter(|&solver| test(&keys[solver])).collect()
        };
        let mut chosen = if typed.is_empty() { having(&|_| true) } else { Vec::new() };
        // Another tool's names may hold commas, so the longest run of pieces that is a name counts.
        let is_name = |list: &str| keys.contains(&solver_key(list));
        let expand =
            |list: &String| if is_name(list) { Ok(list.clone()) } else { text::expand_grids(list) };
        let typed =
            typed.iter().map(expand).collect::<Result<Vec<_>, _>>().map_err(Error::usage)?;
        let pieces: Vec<_> = typed.iter().flat_map(|list| list.split(',')).collect();
        let mut rest = &pieces[..];
        while !rest.is_empty() {
            let is_name = |count: &usize| is_name(&rest[..*count].join(","));
            let (name, after) = rest.split_at((2..=rest.len().min(20)).rfind(is_name).unwrap_or(1));
            let name = &name.join(",");
            rest = after;
            let key = solver_key(name);
            let mut found = having(&|own| own == key);
            if found.is_empty() {
                found = (0..keys.len())
                    .filter(|&solver| self.solvers[solver].answers_to(&key))
                    .collect();
            }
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
        let is_listing = !filter.problems.is_empty() || filter.set.is_some();
        let mut wanted = vec![!is_listing; self.problems.len()];
        if let Some(set) = &filter.set {
            let mut unknown = Vec::new();
            for item in sets::items(set, &mut |warning| warnings.push(warning))? {
                let places = self.problems_meant_by(&item);
                places.iter().for_each(|&place| wanted[place] = true);
                unknown.extend(places.is_empty().then_some(item.name));
            }
            if !unknown.is_empty() {
                warnings
                    .push(format!("{set} lists problems that have no rows: {}", some_of(unknown)));
            }
        }
        for (entries, is_wanted) in [(&filter.problems, true), (&filter.exclude, false)] {
            for entry in entries {
                self.problems_typed(entry)?.into_iter().for_each(|place| wanted[place] = is_wanted);
            }
        }
        let mut unclassified = BTreeSet::new();
        for (id, is_wanted) in
            self.problems.iter().zip(&mut wanted).filter(|(_, is_wanted)| **is_wanted)
        {
            let code = class::of_member(&id.name).filter(|_| !filter.classes.is_empty());
            unclassified
                .extend((code.is_none() && !filter.classes.is_empty()).then(|| id.name.clone()));
            *is_wanted = class::admits(&filter.classes, code)
                && filter.start.is_none_or(|start| id.start == start);
        }
        if !unclassified.is_empty() {
            warnings.push(format!(
                "--class leaves out what is of neither cutest nor cutest-bounds: {}",
                some_of(unclassified)
            ));
        }
        Ok(wanted)
    }

    fn problems_meant_by(&self, item: &Item) -> Vec<usize> {
        if let Some(pattern) =
            names::pattern(&item.name).filter(|_| self.problems_named(&item.name).is_empty())
        {
            let is_meant = |id: &ProblemId| pattern.matches(&id.name) && id.fits(item);
            return (0..self.problems.len())
                .filter(|&place| is_meant(&self.problems[place]))
                .collect();
        }
        let spellings = [&item.name, names::without_ending(&item.name), names::current(&item.name)];
        let places = spellings
            .map(|name| self.problems_named(name))
            .into_iter()
            .find(|places| !places.is_empty());
        places.unwrap_or_default().filter(|&place| self.problems[place].fits(item)).collect()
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
    fn runs_by_problem(
        &self,
        solvers: &[usize],
        wanted: &[bool],
        filter: &Filter,
        judge: &Judge,
    ) -> Result<Vec<ProblemRuns<'_>>> {
        let mut columns = vec![None; self.solvers.len()];
        solvers.iter().enumerate().for_each(|(column, &solver)| columns[solver] = Some(column));
        let mut table: Vec<Vec<Option<Judged>>> = vec![Vec::new(); self.problems.len()];
        for run in self.runs.iter().filter(|run| wanted[run.problem]) {
            let Some(column) = columns[run.solver] else { continue };
            let fault = |cause| self.error(run, cause);
            if !filter.admits_size(&self.problems[run.problem]).map_err(fault)? {
                continue;
            }
            let judged = Judged { run, solved: judge.is_solved(run).map_err(fault)? };
            table[run.problem].resize(solvers.len(), None);
            let first = *table[run.problem][column].get_or_insert(judged);
            // The first release made a run twice if it was asked for under two spellings.
            let (a, b) = (&first.run.row, &run.row);
            let is_respelled = || {
                let sidecar = self.files[run.file].sidecar.as_ref();
                (&a.solver, &a.params) != (&b.solver, &b.params)
                    || sidecar.is_some_and(|json| json.repeats(b))
            };
            if !(std::ptr::eq(a, b)
                || (is_respelled() && !a.source.is_empty() && a.conflict(b).is_none()))
            {
                let (path, line) = (self.files[first.run.file].path.display(), first.run.line);
                let what = self.describe(run.solver, run.problem);
                return Err(fault(format!(
                    "a duplicate row for {what}; the first is at {path}:{line}; delete one, or tell two files apart by labels, as in old=a.csv new=b.csv"
                )));
            }
        }
        let entries = self.problems.iter().zip(table).filter(|(_, runs)| !runs.is_empty());
        Ok(entries.map(|(id, runs)| ProblemRuns { id, runs }).collect())
    }
}
