//! The columns of a result file, and its text.

use std::path::Path;

use super::disk;
use super::row::Row;
use crate::error::Result;
use crate::problem::Counts;
use crate::sheet::{self, guard_formula};

/// How every file of ours begins: the columns of the first release.
pub(super) const HEADER: &str = "problem,n,solver,outcome,iterations,evaluations,cpu_seconds,f,\
                                 gnorm,skipped_updates,resets,params,source,message";

/// Ours, and then any that someone has added.
#[derive(Debug, Clone)]
pub(super) struct Columns(Vec<String>);

impl Columns {
    pub(super) fn of(rows: &[Row], has_starts: bool) -> Self {
        let start = (has_starts || rows.iter().any(|row| row.start > 0)).then_some("start");
        let own = HEADER.split(',').chain(start).chain(Counts::COLUMNS);
        let mut headers: Vec<_> = own.map(String::from).collect();
        for (header, _) in rows.iter().flat_map(|row| &row.added) {
            if !headers.contains(header) {
                headers.push(header.clone());
            }
        }
        Self(headers)
    }

    pub(super) fn is_own(name: &str) -> bool {
        HEADER.split(',').chain(["start"]).chain(Counts::COLUMNS).any(|own| own == name)
    }

    /// The lines of `rows`, each with its newline.
    pub(super) fn lines(&self, rows: &[Row]) -> String {
        sheet::csv(rows.iter().map(|row| self.0.iter().map(|column| row.cell(column))))
    }

    /// A whole result file.
    pub(super) fn file(&self, rows: &[Row]) -> String {
        sheet::csv([self.0.iter().map(|header| guard_formula(header))]) + &self.lines(rows)
    }
}

/// A whole result file.
pub(crate) fn to_csv(rows: &[Row]) -> String {
    Columns::of(rows, false).file(rows)
}

/// Writes only what tells the runs apart, their outcomes and their costs, and makes the folder.
pub(crate) fn save_costs(path: &Path, rows: &[Row]) -> Result<()> {
    let mut columns = Columns::of(rows, false);
    let dropped = ["f", "gnorm", "skipped_updates", "resets", "source", "message"];
    columns.0.retain(|name| Columns::is_own(name) && !dropped.contains(&name.as_str()));
    disk::write(path, columns.file(rows))
}
