//! Which rows to compare, and which of them count as solved.

use crate::catalog::class::Class;
use std::path::Path;

use crate::results::ProblemId;

/// Which rows to compare, and how to judge them. The default is all of them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Filter {
    /// In the order of the legend. `all` stands for the report's nine.
    pub solvers: Vec<String>,
    pub min_n: Option<usize>,
    pub max_n: Option<usize>,
    /// Names, each with any parameters: `ARWHEAD N=100`.
    pub problems: Vec<String>,
    /// A named set, or a file of more such names.
    pub set: Option<String>,
    pub exclude: Vec<String>,
    pub classes: Vec<Class>,
    /// Only the runs from this start point.
    pub start: Option<usize>,
    /// Only the problems that every solver solved.
    pub common: bool,
    /// Only the problems whose solvers agree about f.
    pub same_f: bool,
    /// `near_optimal` and `unbounded` are failures.
    pub strict: bool,
    /// The outcomes that mean success, if the user lists them.
    pub solved: Vec<String>,
    pub missing: Missing,
    pub cpu_floor: Option<f64>,
}

/// What to do about a problem that has no row for one of the solvers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Missing {
    /// Stop, and name the rows
    #[default]
    Error,
    /// Leave the problem out for every solver
    Skip,
    /// Count the run as a failure
    Failed,
}

impl Filter {
    pub(super) fn admits_size(&self, id: &ProblemId) -> Result<bool, String> {
        if self.min_n.is_none() && self.max_n.is_none() {
            return Ok(true);
        }
        let cause = || format!("{id} has no n to filter by; fill in `n`, or --exclude the problem");
        let n = id.n.ok_or_else(cause)?;
        Ok((self.min_n.unwrap_or(0)..=self.max_n.unwrap_or(usize::MAX)).contains(&n))
    }

    /// The filter on n in words, if there is one.
    pub(crate) fn size_limit(&self) -> Option<String> {
        match (self.min_n, self.max_n) {
            (Some(min), Some(max)) if min == max => Some(format!("n = {min}")),
            (Some(min), Some(max)) => Some(format!("{min} ≤ n ≤ {max}")),
            (Some(min), None) => Some(format!("n ≥ {min}")),
            (None, max) => max.map(|max| format!("n ≤ {max}")),
        }
    }

    /// What a figure or a table must say of this filter.
    pub(super) fn limits(&self) -> Vec<String> {
        let listing = |lead: &str, names: &[String]| match names.len() {
            0 => None,
            1..=6 => Some(format!("{lead} {}", names.join(", "))),
            count => Some(format!("{lead} {count} named problems")),
        };
        let list = self.set.as_deref().map(Path::new).and_then(Path::file_name);
        let limits = [
            self.size_limit(),
            list.map(|name| format!("only those listed in {}", name.display())),
            listing(if list.is_some() { "also" } else { "only" }, &self.problems),
            listing("without", &self.exclude),
            listing("of class", &Vec::from_iter(self.classes.iter().map(Class::to_string))),
            self.start.map(|start| format!("from start {start}")),
            self.common.then(|| "only those solved by all solvers shown".into()),
            self.same_f.then(|| "without those solved at different f".into()),
            self.strict.then(|| "strict: only optimal counts as solved".into()),
            self.cpu_floor.map(|floor| format!("CPU times raised to at least {floor} s")),
        ];
        limits.into_iter().flatten().collect()
    }
}
