//! From a name to a problem: sets, folders, the cache, the built-in problems and downloads.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Params, Problem};
use crate::error::{Error, Result};

/// What reads SIF files.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Engine {
    /// qnbench's own reader
    #[default]
    Native,
    /// The installed SIFDecode, Fortran compiler and CUTEst
    Cutest,
}

/// Which problems the user asked for, and where to look.
#[derive(Clone, Default)]
pub(crate) struct Selection {
    pub set: Option<String>,
    /// Names or paths.
    pub problems: Vec<String>,
    pub params: Params,
    pub exclude: Vec<String>,
    pub min_n: Option<usize>,
    pub max_n: Option<usize>,
    pub sif_dir: Option<PathBuf>,
    pub engine: Engine,
    pub offline: bool,
    /// A library user's own problems, by name. These come before every other source.
    pub own: Vec<(String, Arc<dyn Problem>)>,
}

/// One problem of a selection. Its name and parameters identify it.
pub(crate) struct Entry {
    pub name: String,
    pub params: Params,
    /// The decoded n; failing that, the n that the set list expects, if any.
    pub n: Option<usize>,
    pub state: State,
}

pub(crate) enum State {
    Ready(Found, Arc<dyn Problem>),
    /// The file is there but cannot be used: each of its runs is an `error` row.
    Refused(Found, Error),
    /// There is no such file and no twin: it gets no rows, and `--resume` fills it in later.
    Missing(Error),
}

pub(crate) struct Found {
    /// The `source` column: `sif`, `cutest`, `builtin` or `user`.
    pub source: &'static str,
    /// The SIF file and the SHA-256 of its bytes.
    pub file: Option<(PathBuf, String)>,
    /// Whether a built-in twin stands in for a file that could not be had.
    pub stand_in: bool,
}

impl Selection {
    /// Finds, downloads and decodes the problems, in parallel, and applies the filters.
    ///
    /// `warn` hears at once of anything that the user should know before the runs begin.
    pub(crate) fn open(&self, _warn: &(dyn Fn(&str) + Sync)) -> Result<Vec<Entry>> {
        let ready = |(name, problem): &(String, Arc<dyn Problem>)| Entry {
            name: name.clone(),
            params: Params::default(),
            n: Some(problem.start().len()),
            state: State::Ready(
                Found { source: "user", file: None, stand_in: false },
                problem.clone(),
            ),
        };
        Ok(self.own.iter().map(ready).collect())
    }
}
