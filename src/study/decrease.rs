//! The study's rows under Moré and Wild's test. Histories are too large to publish, so what the test
//! makes of each run is kept in a small file, and the claims are judged from that.

use std::path::{Path, PathBuf};

use super::file::Study;
use super::rows::Rows;
use crate::error::{Error, Result};
use crate::report::{Dataset, Filter, Test};
use crate::results::{self, Hints, Source};

/// `f-tol-1e-7/runs.csv` beside `runs.csv`.
fn path_of(results: &Path, tol: f64) -> PathBuf {
    results.with_file_name(format!("f-tol-{tol:e}")).join(results.file_name().unwrap_or_default())
}

impl Study {
    /// Writes the small files anew if the histories are at hand, and returns them. All are written
    /// together, since the test's lowest f is that of any of their runs.
    pub(super) fn keep_decrease(&self) -> Result<Vec<PathBuf>> {
        let files = self.claimed();
        let has_histories = || files.iter().all(|file| results::history::path_of(file).exists());
        let Some(tol) = self.f_tol.filter(|_| has_histories()) else { return Ok(Vec::new()) };
        let sources = files.iter().map(|path| Source { label: None, path: path.clone() });
        let dataset = Dataset::load(&Vec::from_iter(sources), &Hints::default())?;
        let judged = dataset.replayed(Test::Decrease(tol), &Filter::default())?;
        let keep = |(at, file): (usize, &PathBuf)| {
            let path = path_of(file, tol);
            results::save_costs(&path, &judged.rows_of(at)).map(|()| path)
        };
        files.iter().enumerate().map(keep).collect()
    }

    /// `rows`, which are those of `files`, as the test judges them; none if the study has no `f_tol`.
    pub(super) fn by_decrease(&self, files: &[PathBuf], rows: &Rows) -> Result<Option<Rows>> {
        let Some(tol) = self.f_tol else { return Ok(None) };
        let kept = |file| match self.source(file) {
            Source { label, path } if path_of(&path, tol).exists() => {
                Ok(Source { label, path: path_of(&path, tol) })
            }
            _ => {
                let lacks = |file: &&PathBuf| !results::history::path_of(file).exists();
                let lacking = self.claimed().iter().find(lacks).cloned().unwrap_or_default();
                let cause = format!(
                    "`f_tol` needs the history of every file that a claim rests on, and {} has \
                     none; move that file away and run the study again",
                    lacking.display()
                );
                Err(Error::in_file(&self.path, cause))
            }
        };
        let sources = files.iter().map(kept).collect::<Result<Vec<_>>>()?;
        let dataset = Dataset::load(&sources, &Hints::default())?;
        Ok(Some(Rows { dataset, filter: rows.filter.clone(), expected: rows.expected.clone() }))
    }
}
