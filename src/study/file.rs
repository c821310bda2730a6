//! The study file: what it says, and where its rows are.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::verdict::Expect;
use crate::catalog::Selection;
use crate::error::{Error, Listener, Result};
use crate::report::{Metric, Size, is_share_range};
use crate::results::{Source, Starts, is_published};
use crate::solver::Settings;
use crate::text;

/// The study file. Its paths count from the study's folder.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Study {
    /// Markdown files whose marked blocks are filled with tables.
    #[serde(default)]
    pub(super) pages: Vec<PathBuf>,
    /// The least n of each class of size but the first.
    #[serde(default)]
    pub(super) sizes: Vec<usize>,
    /// The tolerance of Moré and Wild's test, by which each claim is then judged too.
    pub(super) f_tol: Option<f64>,
    /// Rows from several start points, which say how far a solver differs from itself.
    pub(super) luck: Option<PathBuf>,
    #[serde(default, rename = "run")]
    pub(super) runs: Vec<Call>,
    #[serde(default, rename = "figure")]
    pub(super) figures: Vec<Drawing>,
    #[serde(default, rename = "table")]
    pub(super) fields: Vec<Field>,
    #[serde(default, rename = "claim")]
    pub(super) claims: Vec<Claim>,
    #[serde(skip)]
    pub(super) path: PathBuf,
    /// Where the rows, figures and pages are.
    #[serde(skip)]
    pub(super) folder: PathBuf,
}

/// One call of `qnbench run`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Call {
    pub out: PathBuf,
    pub solvers: String,
    pub set: String,
    pub min_n: Option<usize>,
    pub max_n: Option<usize>,
    pub starts: Option<usize>,
    #[serde(default)]
    pub settings: Settings,
}

impl Call {
    pub(super) fn starts(&self) -> Option<Starts> {
        self.starts.map(|count| Starts { count, ..Starts::default() })
    }
}

/// One performance profile.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Drawing {
    pub out: PathBuf,
    pub title: Option<String>,
    pub rows: Vec<PathBuf>,
    pub solvers: String,
    #[serde(default = "usual_metrics")]
    pub metrics: Vec<Metric>,
    pub max_tau: Option<f64>,
    pub y_range: Option<(f64, f64)>,
    pub size: Option<Size>,
    /// The name to show for each solver that has one.
    #[serde(default)]
    pub names: BTreeMap<String, String>,
}

fn usual_metrics() -> Vec<Metric> {
    vec![Metric::Evaluations, Metric::Iterations]
}

impl Drawing {
    fn validate(&self) -> Result<()> {
        if self.max_tau.is_some_and(|tau| !(tau > 1.0 && tau <= 1e100)) {
            return Err(Error::new("`max_tau` must be above 1 and at most 1e100"));
        } else if !self.y_range.is_none_or(is_share_range) {
            return Err(Error::new("`y_range` must be [low, high] from 0 to 1"));
        }
        Ok(())
    }
}

/// A `[[table]]` of the study file. Its first solver is the one that the others are measured by.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Field {
    pub name: String,
    pub rows: Vec<PathBuf>,
    pub solvers: String,
    pub max_n: Option<usize>,
}

/// A claim that in every pair the first solver is better than the second, or worse, or alike.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Claim {
    pub text: String,
    pub rows: Vec<PathBuf>,
    pub pairs: Vec<[String; 2]>,
    pub expect: Expect,
    /// The claims of a group have a table of their own.
    pub group: Option<String>,
    pub metric: Option<Metric>,
    #[serde(default)]
    pub strict: bool,
}

impl Claim {
    pub(super) fn heading(&self) -> String {
        let remark = if self.strict { ", counting only optimal as solved" } else { "" };
        format!("{}{remark}", self.text)
    }

    pub(super) fn metric(&self) -> Metric {
        self.metric.unwrap_or(Metric::Evaluations)
    }
}

impl Study {
    /// Reads a study whose rows are in `folder`, or else beside its file.
    pub(crate) fn read(
        path: &Path,
        folder: Option<&Path>,
        listener: &dyn Listener,
    ) -> Result<Self> {
        let text = text::read_or_warn(path, |text| listener.warn(text))?;
        let study: Self = toml::from_str(&text).map_err(|fault| {
            let before = fault.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            Error::usage(Error::at(path, before.matches('\n').count() + 1, fault.message()))
        })?;
        study.validate().map_err(|cause| Error::usage(Error::in_file(path, cause)))?;
        let folder = folder.or(path.parent()).unwrap_or(Path::new("")).to_owned();
        Ok(Self { path: path.to_owned(), folder, ..study })
    }

    fn validate(&self) -> Result<()> {
        let Self { pages, runs, figures, fields, claims, .. } = self;
        let is_repeated = |at: &usize| fields[..*at].iter().any(|own| own.name == fields[*at].name);
        if pages.is_empty() && runs.is_empty() && figures.is_empty() && claims.is_empty() {
            return Err(Error::new("the study has no run, figure, claim or page"));
        } else if self.sizes.first() == Some(&0) || !self.sizes.is_sorted_by(|a, b| a < b) {
            return Err(Error::new("`sizes` must be positive and increasing"));
        } else if self.f_tol.is_some_and(|tol| !(tol > 0.0 && tol < 1.0)) {
            return Err(Error::new("`f_tol` must be above 0 and below 1"));
        } else if let Some(claim) = claims.iter().find(|claim| claim.pairs.is_empty()) {
            return Err(Error::new(format!("the claim `{}` has no pairs", claim.text)));
        } else if let Some(at) = (0..fields.len()).find(is_repeated) {
            return Err(Error::new(format!("two tables have the name `{}`", fields[at].name)));
        }
        figures.iter().try_for_each(Drawing::validate)?;
        for run in runs {
            run.settings.validate().map_err(Error::new)?;
            run.starts().unwrap_or_default().validate()?;
        }
        Ok(())
    }

    /// The file that the study means by `file`, with its label if it has one.
    pub(super) fn source(&self, file: &PathBuf) -> Source {
        let Source { label, path } = if self.folder.join(file).exists() {
            Source { label: None, path: file.clone() }
        } else {
            file.clone().into()
        };
        let (here, own) = (self.folder.join(&path), self.path.with_file_name(&path));
        // Rows that no run of the study makes are not in another folder until someone puts them there.
        let is_given =
            !here.exists() && own.exists() && self.runs.iter().all(|run| run.out != path);
        let found = if is_given { own } else { here };
        Source { label, path: if is_published(&path) { path } else { found } }
    }

    /// The files on which any claim rests.
    pub(super) fn claimed(&self) -> BTreeSet<PathBuf> {
        let files = self.claims.iter().flat_map(|claim| &claim.rows);
        files.map(|file| self.source(file).path).collect()
    }

    pub(super) fn selection(&self, run: &Call, base: &Selection) -> Selection {
        let list = self.path.with_file_name(&run.set);
        let set = if list.is_file() { list.display().to_string() } else { run.set.clone() };
        let max_n = run.max_n.into_iter().chain(base.max_n).min();
        Selection { set: Some(set), min_n: run.min_n, max_n, ..base.clone() }
    }
}
