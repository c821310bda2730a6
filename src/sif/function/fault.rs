//! A fault in the file, before the file's name is attached.

use std::path::Path;

use crate::error::Error;

/// What is wrong, and on which line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    pub line: usize,
    pub cause: String,
}

impl Fault {
    pub(crate) fn new(line: usize, cause: impl Into<String>) -> Self {
        Self { line, cause: cause.into() }
    }

    pub(crate) fn in_file(&self, path: &Path) -> Error {
        Error::at(path, self.line, &self.cause)
    }
}

/// Attaches a line to a cause.
pub(crate) trait OnLine<T> {
    fn on_line(self, line: usize) -> Result<T, Fault>;
}

impl<T> OnLine<T> for Result<T, String> {
    fn on_line(self, line: usize) -> Result<T, Fault> {
        self.map_err(|cause| Fault { line, cause })
    }
}
