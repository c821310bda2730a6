//! The published rows, as a baseline and as what is known of each problem.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::LazyLock;

use super::file::ResultFile;
use super::foreign::{self, Hints};
use super::identity::ProblemId;
use super::key::{ProblemKey, solver_key};
use super::row::Row;
use super::source::{OTHERS, PUBLISHED, is_published};
use crate::error::{Error, Result};
use crate::text::some_of;

static BY_PROBLEM: LazyLock<HashMap<ProblemKey, Vec<Row>>> = LazyLock::new(|| {
    let file = ResultFile::read_any(Path::new(PUBLISHED), &Hints::default(), &mut Vec::new());
    let others = others(&Hints::default());
    let mut rows = HashMap::<_, Vec<_>>::new();
    let all = file.and_then(|file| Ok(file.rows.into_iter().chain(others?)));
    for (_, row) in all.expect("the embedded rows are well formed") {
        rows.entry(row.problem_key()).or_default().push(row);
    }
    rows
});

/// The rows of the solvers that are not among the nine, each with its line.
fn others(hints: &Hints) -> Result<Vec<(usize, Row)>> {
    let rows = |text| foreign::rows(Path::new(PUBLISHED), text, hints, &mut Vec::new());
    let files = OTHERS.into_iter().map(rows).collect::<Result<Vec<_>>>()?;
    Ok(files.into_iter().flatten().collect())
}

/// Adds to `@published` those of them that the user has named. They do not all cover the whole set, so
/// they would narrow a comparison that had not asked for them.
pub(crate) fn with_requested(mut file: ResultFile, hints: &Hints) -> Result<ResultFile> {
    if is_published(&file.path) && !hints.solvers.is_empty() {
        let names = hints.solvers.iter().flat_map(|list| list.split([',', '/', '{', '}']));
        let keys: HashSet<_> = names.map(solver_key).collect();
        let is_named = |(_, row): &(_, Row)| keys.contains(&solver_key(row.own_solver()));
        file.rows.extend(others(hints)?.into_iter().filter(is_named));
    }
    Ok(file)
}

/// The published runs on a problem; none unless it is of the `cutest` set, at the set's size.
pub(crate) fn runs_on(problem: &ProblemKey) -> &'static [Row] {
    BY_PROBLEM.get(problem).map_or(&[], Vec::as_slice)
}

/// Leaves of the published rows among `files` only the problems that the others have, and the
/// solvers that the others lack. Returns what the user should know of that.
pub(crate) fn narrow(files: &mut [ResultFile]) -> Result<Option<String>> {
    let (published, own): (Vec<_>, Vec<_>) =
        files.iter_mut().partition(|file| is_published(&file.path));
    if published.is_empty() || own.is_empty() {
        return Ok(None);
    }
    let rows = || own.iter().flat_map(|file| &file.rows).map(|(_, row)| row);
    let mut ids = HashMap::<_, Vec<_>>::new();
    rows()
        .filter(|row| row.start == 0)
        .map(ProblemId::of)
        .for_each(|id| ids.entry(id.name.to_uppercase()).or_default().push(id));
    let is_wanted =
        |id: ProblemId| ids.get(&id.name).is_some_and(|own| own.iter().any(|own| own.may_be(&id)));
    let solvers: HashSet<_> = rows().map(|row| solver_key(&row.solver)).collect();
    let mut replaced = Vec::new();
    for file in published {
        file.rows.retain(|(_, row)| is_wanted(ProblemId::of(row)));
        if file.rows.is_empty() {
            let cause =
                "it has none of these problems at these sizes; its own are those of `--set cutest`";
            return Err(Error::in_file(&file.path, cause));
        }
        let is_own = |name: &String| solvers.contains(&solver_key(name));
        replaced.extend(
            file.rows.extract_if(.., |(_, row)| is_own(&row.solver)).map(|(_, row)| row.solver),
        );
        file.sidecar.iter_mut().for_each(|json| {
            json.problems.retain(|problem| is_wanted(ProblemId::of_record(problem)))
        });
    }
    replaced.sort();
    replaced.dedup();
    let note = format!(
        "your rows of {} take the place of those in {PUBLISHED}; `old={PUBLISHED}` shows both",
        some_of(replaced.clone())
    );
    Ok((!replaced.is_empty()).then_some(note))
}
