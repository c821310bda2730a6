//! Tables as other tools write them: long or wide CSV under any usual headers, and perprof-py's.

mod costs;
mod headings;
mod perprof;
mod wide;

use std::path::Path;

use super::metric::Metric;
use super::row::Row;
use crate::error::{Error, Result};
use crate::sheet::{Heading, Record, Sheet, column_name};
pub(crate) use headings::column_hint;
use headings::{HEADINGS, OUTCOME};

/// What the user has said of a file, where its own text leaves room for a wrong guess.
#[derive(Debug, Clone, Default)]
pub(crate) struct Hints {
    /// Our name of a column, and the file's header for it.
    pub columns: Vec<(String, String)>,
    /// What bare numbers measure.
    pub metric: Option<Metric>,
    /// Stands for the solver of a file that names none, and before the name of any other.
    pub label: Option<String>,
    /// The lists of solvers that the user has typed. `@published` has some only on request.
    pub solvers: Vec<String>,
}

/// The rows of any table, each with its line. One that names no solver is of the file's name.
pub(super) fn rows(
    path: &Path,
    text: &str,
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<Vec<(usize, Row)>> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut rows =
        unlabelled(path, text, hints.label.as_deref().unwrap_or(&stem), hints, warnings)?;
    for (label, (_, row)) in
        hints.label.iter().cycle().zip(&mut rows).filter(|(label, (_, row))| row.solver != **label)
    {
        row.foreign.label = Some(label.clone());
        row.solver = format!("{label}/{}", row.solver);
    }
    Ok(rows)
}

fn unlabelled(
    path: &Path,
    text: &str,
    solver: &str,
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<Vec<(usize, Row)>> {
    let given: Vec<_> =
        hints.columns.iter().map(|(ours, theirs)| (ours, column_name(theirs))).collect();
    let given: Vec<_> =
        given.iter().map(|(ours, theirs)| (ours.as_str(), [theirs.as_str()])).collect();
    let headings = given.iter().map(|(ours, theirs)| (*ours, &theirs[..])).chain(HEADINGS);
    let headings: Vec<Heading<'_>> = headings.collect();
    let required = ["problem", OUTCOME.0];
    if Sheet::has_header(text, &required, &headings) {
        let sheet = Sheet::parse_as(path, text, &required, &headings)?;
        return long(&sheet.with_numbers_in(&["n", "cpu_seconds", "f"]), solver);
    } else if perprof::is_table(path, text) {
        return costs::settle(path, perprof::rows(path, text, solver)?, hints.metric, warnings);
    }
    // pandas and R leave the corner of a table empty.
    let cornered = [&headings[..], &[("problem", &[""][..]), ("problem", &[])]].concat();
    let is_named = Sheet::has_header(text, &["problem"], &headings);
    let sheet = Sheet::parse_as(
        path,
        text,
        &["problem"],
        if is_named { &headings } else { &cornered[headings.len()..] },
    );
    let hint = |cause| {
        format!("{cause}; `--column problem=HEADER` or `--column outcome=HEADER` names another")
    };
    let sheet = match sheet {
        Ok(sheet) if wide::is_wide(&sheet) => sheet,
        Err(cause) if is_named || text.trim().is_empty() => return Err(cause.into()),
        _ => {
            return Err(Sheet::parse_as(path, text, &required, &headings)
                .err()
                .map_or(String::new(), hint)
                .into());
        }
    };
    match wide::joined(&sheet, &headings) {
        solvers if solvers.is_empty() => {
            costs::settle(path, wide::rows(&sheet)?, hints.metric, warnings)
        }
        solvers => {
            let parts = solvers.iter().map(|(solver, sheet)| long(sheet, solver));
            Ok(parts.collect::<Result<Vec<_>, Error>>()?.concat())
        }
    }
}

/// Whether the text is a table with a row for each run.
pub(super) fn is_long_table(path: &Path, text: &str) -> bool {
    // Our own pages and tables have such headers as `problems` and `solved` too.
    let is_csv = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
    Sheet::has_header(text, &["problem", "solver", "outcome"], &[])
        || (is_csv && Sheet::has_header(text, &["problem", "outcome"], &HEADINGS))
}

fn long(sheet: &Sheet, solver: &str) -> Result<Vec<(usize, Row)>> {
    let row = |record: Record<'_>| {
        let solver = if record.has("solver") { record.name("solver")? } else { solver };
        Ok((record.line(), Row::read(record, solver, false)?))
    };
    sheet.records().map(row).collect()
}
