//! Whether a problem's numbers can be trusted, and whose fault it is if not.

mod cards;
mod differences;
mod engines;
mod gradient;
mod verdict;

use std::path::PathBuf;

use rayon::prelude::*;

use crate::error::Result;
use crate::problem::collection::{Engine, Entry, Found, Selection, State, Warn, progress};
use crate::problem::reference::{self, Comparison, Member};
use crate::problem::{Evaluator, Problem, load};
use crate::text;

/// `(k, h)` of the points of the reference values; the first is the start point.
const TEST_POINTS: [(usize, f64); 3] = [(0, 0.0), (1, 1e-3), (2, 0.1)];

/// A problem, and what was found in it or why nothing could be.
pub(crate) struct Checked {
    pub entry: Entry,
    pub findings: Result<Findings>,
}

pub(crate) struct Findings {
    origin: Origin,
    pub gradient: gradient::Gradient,
    /// The place of a wrong `G` card.
    card: Option<String>,
    /// For a problem of the `cutest` set at the set's size.
    pub reference: Option<Result<Reference>>,
    /// With `--engine cutest`.
    pub engines: Option<Result<engines::Difference>>,
}

/// The problem's values beside the reference values.
pub(crate) struct Reference(Vec<Comparison>);

/// Whose code and data make up a problem.
#[derive(Clone, Copy)]
enum Origin {
    Builtin,
    User,
    File(Engine, Edition),
}

/// Whether a file is the one that the reference values were made from.
#[derive(Clone, Copy)]
enum Edition {
    Same,
    Other,
    Unknown,
}

/// f and the gradient at one point.
struct Sample {
    x: Vec<f64>,
    f: f64,
    g: Vec<f64>,
}

/// Checks the problems of a selection, in parallel.
pub(crate) fn all(selection: &Selection, warn: Warn<'_>) -> Result<Vec<Checked>> {
    let entries = selection.open(warn)?;
    let bar = progress("checking", entries.len());
    let check = |entry: Entry| {
        let findings = match &entry.state {
            State::Ready(found, problem) => examine(&entry, found, &**problem, selection.engine),
            State::Refused(_, cause) | State::Missing(cause) => Err(cause.clone()),
        };
        bar.inc(1);
        Checked { entry, findings }
    };
    Ok(entries.into_par_iter().with_max_len(1).map(check).collect())
}

fn examine(
    entry: &Entry,
    found: &Found,
    problem: &dyn Problem,
    engine: Engine,
) -> Result<Findings> {
    let member = reference::member(&entry.name).filter(|member| member.params == entry.params);
    let origin = match &found.file {
        Some((_, hash)) => Origin::File(engine, Edition::of(hash, member)),
        None if found.source == "builtin" => Origin::Builtin,
        None => Origin::User,
    };
    let second_opinion = found.file.as_ref().filter(|_| engine == Engine::Cutest);
    let gradient = gradient::test(problem)?;
    let find_card = |(path, _): &(PathBuf, _)| {
        cards::wrong_one(path, &entry.params, problem.start(), &gradient.worst)
    };
    Ok(Findings {
        origin,
        card: found.file.as_ref().and_then(find_card),
        gradient,
        reference: (member.filter(|_| !matches!(origin, Origin::User)))
            .map(|member| member.compare(problem).map(Reference)),
        engines: second_opinion.map(|(path, _)| {
            let native = load::native(path, &text::read_bytes(path)?, &entry.params)?;
            engines::compare(&*native, problem)
        }),
    })
}

impl Edition {
    fn of(hash: &str, member: Option<&Member>) -> Self {
        match member.and_then(|member| member.sha256.as_deref()) {
            Some(known) if known == hash => Self::Same,
            Some(_) => Self::Other,
            None => Self::Unknown,
        }
    }
}

impl Reference {
    /// The value that is furthest from its reference; a NaN is the furthest of all.
    pub(crate) fn worst(&self) -> &Comparison {
        let worst = self.0.iter().max_by(|a, b| a.error.abs().total_cmp(&b.error.abs()));
        worst.expect("every member has reference values")
    }

    /// Whether CUTEst must have the same fault. Its g·t agrees with ours, and would not if the
    /// probed component of our gradient were what differences make it.
    fn confirms(&self, probe: &gradient::Probe) -> bool {
        let t = reference::direction(probe.k, probe.components.end)[probe.components.start];
        let shift = ((probe.claimed - probe.estimated) * t).abs();
        let would_show = |value: &Comparison| {
            (value.k, value.quantity) == (probe.k, "gnorm")
                && shift > 2.0 * reference::TOLERANCE * value.expected.max(1.0)
        };
        self.worst().agrees() && probe.components.len() == 1 && self.0.iter().any(would_show)
    }
}

impl Sample {
    fn take(evaluator: &mut dyn Evaluator, x: Vec<f64>) -> Result<Self> {
        let mut g = vec![0.0; x.len()];
        Ok(Self { f: evaluator.evaluate(&x, &mut g)?, x, g })
    }

    fn is_finite(&self) -> bool {
        self.f.is_finite() && self.g.iter().all(|g| g.is_finite())
    }
}
