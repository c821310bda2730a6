//! Writing files.

use std::path::Path;

use crate::error::{Error, Result};
use crate::results::{ResultFile, disk};

/// Writes a figure, a table or a report, and makes its folder. An older one is replaced, but a
/// result file never is: `--out runs.csv` is an easy slip.
pub(crate) fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    check_target(path)?;
    disk::write(path, content)
}

/// Refuses a path that [`save`] would refuse.
pub(crate) fn check_target(path: &Path) -> Result<()> {
    if ResultFile::is_at(path) {
        let cause = "this is a result file, which is never overwritten; choose another name";
        return Err(Error::usage(Error::in_file(path, cause)));
    } else if path.is_dir() {
        return Err(Error::usage(Error::in_file(path, "this is a folder; name a file")));
    }
    Ok(())
}

/// The extension in lower case; empty if there is none.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// LaTeX that compiles by itself, and can also be `\input` by a document that has the `packages`.
///
/// Alone, the body stands between `begin` and `end`, which open and close the document. It tells
/// the two cases apart by `\@nodocument`, which LaTeX makes equal to `\relax` at `\begin{document}`.
pub(super) fn latex_document(packages: &str, [begin, end]: [&str; 2], body: &str) -> String {
    format!(
        "% Compile this file, or \\input it in a document that has \\usepackage{{{packages}}}.\n\
         \\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\\def\\qnbenchend{{}}\\else\n  \
         \\def\\qnbenchend{{{end}}}\n  \
         \\documentclass{{article}}\\usepackage{{{packages}}}{begin}%\n\\fi\n{body}\\qnbenchend\n"
    )
}
