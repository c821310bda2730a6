//! The final point of every run, as text files in a folder beside the result file.

use std::fs;
use std::path::{Path, PathBuf};

use super::disk::{cannot_write, write};
use super::row::Row;
use crate::error::Result;

pub(crate) fn folder_of(results: &Path) -> PathBuf {
    results.with_extension("points")
}

/// `runs.points/ARWHEAD,N=100/bfgsR,caution=lf1.txt`, with `@2` after the solver for start 2.
fn path_of(results: &Path, row: &Row) -> PathBuf {
    let start = if row.start == 0 { String::new() } else { format!("@{}", row.start) };
    let problem = file_name(format!("{} {}", row.problem, row.params).trim_end());
    folder_of(results).join(problem).join(format!("{}{start}.txt", file_name(&row.solver)))
}

/// A name that any file system takes, and that no other problem or solver has.
fn file_name(name: &str) -> String {
    let safe = |(at, byte): (usize, u8)| match byte {
        b' ' | b':' => ",".into(),
        b'.' if at > 0 => ".".into(),
        _ if byte.is_ascii_alphanumeric() || b"=_+-".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().enumerate().map(safe).collect::<Vec<String>>().concat()
}

/// Writes one number a line, each with all its bits. A run that could not begin has no point.
pub(crate) fn save(results: &Path, row: &Row, x: &[f64]) -> Result<()> {
    match x {
        [] => Ok(()),
        _ => {
            write(&path_of(results, row), x.iter().map(|x| format!("{x:?}\n")).collect::<String>())
        }
    }
}

/// Brings a run's point, if it has one, from one result file to another.
pub(super) fn copy((from, old): (&Path, &Row), (to, new): (&Path, &Row)) -> Result<()> {
    fs::read(path_of(from, old)).map_or(Ok(()), |text| write(&path_of(to, new), text))
}

/// Removes the points of the rows that a result file had.
pub(crate) fn clear(results: &Path) -> Result<()> {
    let folder = folder_of(results);
    if folder.is_dir() {
        fs::remove_dir_all(&folder).map_err(|cause| cannot_write(&folder, cause))
    } else {
        Ok(())
    }
}
