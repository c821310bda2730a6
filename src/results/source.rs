//! Where rows come from: a file, perhaps under a label, or the published rows that the binary carries.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::text;

/// The name that stands for `results/cutest.csv`, and for [`OTHERS`].
pub(crate) const PUBLISHED: &str = "@published";
const ROWS: &[u8] = include_bytes!("../../results/cutest.csv");
pub(super) const SIDECAR: &str = include_str!("../../results/cutest.json");
/// The rows of the built-in solvers that are not among the nine.
pub(super) const OTHERS: [&str; 3] = [
    include_str!("../../results/field.csv"),
    include_str!("../../results/newton.csv"),
    include_str!("../../results/explicit.csv"),
];

/// A result file as the user names it: `runs.csv`, `old=runs.csv` or `@published`.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub label: Option<String>,
    pub path: PathBuf,
}

impl From<PathBuf> for Source {
    /// A file that exists is meant as it is, even with `=` in its name.
    fn from(typed: PathBuf) -> Self {
        let parts =
            typed.to_str().and_then(|text| text.split_once('=')).filter(|_| !typed.exists());
        match parts.filter(|(label, _)| !label.is_empty()) {
            Some((label, path)) => Self { label: Some(label.into()), path: with_home(path) },
            None => Self { label: None, path: typed },
        }
    }
}

/// Some shells leave the `~` of `old=~/runs.csv` as it is.
fn with_home(path: &str) -> PathBuf {
    path.strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or(path.into(), |(rest, home)| home.join(rest))
}

pub(crate) fn is_published(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case(PUBLISHED)
}

pub(super) fn bytes(path: &Path) -> Result<Cow<'static, [u8]>> {
    Ok(if is_published(path) { ROWS.into() } else { text::read_bytes(path)?.into() })
}
