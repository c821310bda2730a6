//! Writing files: plainly, or so that a kill leaves the old one or the new one.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::platform::files;

pub(super) fn cannot_write(path: &Path, cause: io::Error) -> Error {
    Error::in_file(path, format!("cannot write: {cause}"))
}

/// Writes a file that can be made again, and makes its folder.
pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fs::write(path, content)).map_err(|cause| cannot_write(path, cause))
}

/// Puts a new file in the place of `path` in one step, and returns it open for [`append`]. By the
/// end of `fill` the caller must have closed the old one.
///
/// The draft has a fixed name, so that the next writer clears away what a kill leaves behind.
pub(super) fn replace(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<File> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let draft = path.with_file_name(format!(".{name}.draft"));
    remove_if_present(&draft)?;
    let mut file = files::appending().read(true).create_new(true).open(&draft)?;
    // Not every file system has permissions.
    let _ = fs::metadata(&path).and_then(|old| file.set_permissions(old.permissions()));
    let written = fill(&mut file).and_then(|()| file.sync_all());
    written.and_then(|()| files::rename(&draft, &path)).inspect_err(|_| {
        let _ = fs::remove_file(&draft);
    })?;
    Ok(file)
}

/// Writes at the end of `file`, and returns where that was. A full disk leaves no part of `bytes`.
pub(super) fn append(file: &mut File, bytes: &[u8]) -> io::Result<u64> {
    let at = file.seek(SeekFrom::End(0))?;
    // If cutting fails too, the next reader drops the torn end.
    file.write_all(bytes).inspect_err(|_| drop(file.set_len(at)))?;
    Ok(at)
}

pub(super) fn remove_if_present(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|e| if e.kind() == ErrorKind::NotFound { Ok(()) } else { Err(e) })
}
