//! The rows on which a figure or a claim rests.

use std::path::PathBuf;

use super::file::Study;
use crate::catalog::Selection;
use crate::catalog::list::Item;
use crate::error::Result;
use crate::report::{Comparison, Dataset, Filter, Missing};
use crate::results::Hints;

/// The rows of some result files, for some solvers, on the sizes that all of those files cover.
pub(super) struct Rows {
    pub dataset: Dataset,
    pub filter: Filter,
    /// The problems that the study's runs ask of these files.
    pub expected: Vec<Item>,
}

impl Study {
    /// Files are compared on the sizes that all of them were run on, and figures then say so.
    pub(super) fn rows(
        &self,
        files: &[PathBuf],
        solvers: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Rows> {
        let runs = || self.runs.iter().filter(|run| files.contains(&run.out));
        let min_n = runs().filter_map(|run| run.min_n).max();
        let max_n = runs().filter_map(|run| run.max_n).min();
        let solvers = Vec::from_iter(solvers.into_iter().map(|name| name.as_ref().trim().into()));
        let sources = Vec::from_iter(files.iter().map(|file| self.source(file)));
        let hints = Hints { solvers: solvers.clone(), ..Hints::default() };
        Ok(Rows {
            dataset: Dataset::load(&sources, &hints)?,
            filter: Filter { solvers, min_n, max_n, missing: Missing::Skip, ..Filter::default() },
            expected: runs()
                .take(1)
                .flat_map(|run| self.selection(run, &Selection::default()).expected())
                .collect(),
        })
    }
}

impl Rows {
    /// The comparison, which says so if rows are missing, and whether it does.
    pub(super) fn compare(&self, filter: &Filter) -> Result<(Comparison<'_>, Option<String>)> {
        let mut comparison = self.dataset.select(filter)?;
        let sizes = filter.min_n.unwrap_or(0)..=filter.max_n.unwrap_or(usize::MAX);
        let is_wanted =
            |item: &&Item| item.n.map_or(filter.size_limit().is_none(), |n| sizes.contains(&n));
        let lacking =
            self.expected.iter().filter(is_wanted).filter(|item| !comparison.has(item)).count();
        let lacking = lacking * comparison.starts().map_or(1, |starts| starts.len());
        let (lacking, present) = (lacking.max(comparison.left_out), comparison.problem_count());
        let partial =
            (lacking > 0).then(|| format!("partial: {present} of {} problems", present + lacking));
        comparison.limits.extend(partial.clone());
        Ok((comparison, partial))
    }
}
