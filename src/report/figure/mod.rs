//! Figures: what they show. The submodules draw them.

mod axis;
mod layout;
mod pgfplots;
mod png;
mod svg;

use std::path::Path;

use super::comparison::Comparison;
use super::metric::Metric;
use super::profile::{self, Steps};
use super::style::Style;
use super::{counted, output};
use crate::error::{Error, Result};
use crate::text::defuse;
use axis::Axis;

/// How many markers a curve has, if its style has one.
const MARKS: usize = 6;

type Point = (f64, f64);

/// What a figure shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum FigureKind {
    /// The share of problems solved within a factor of the best cost (Dolan and Moré)
    #[default]
    Performance,
    /// The share of problems solved within a budget, in units of n + 1 (Moré and Wild)
    Data,
    /// The cost ratios of two solvers, problem by problem, sorted
    #[value(alias = "logratio")]
    LogRatio,
}

/// How to draw a comparison.
#[derive(Debug, Clone, Default)]
pub(crate) struct FigureSpec {
    pub kind: FigureKind,
    /// One panel for each, side by side. With none, the comparison's default metric.
    pub metrics: Vec<Metric>,
    pub title: Option<String>,
    /// Where the horizontal axis of a profile ends, if not at twice its last step.
    pub max_tau: Option<f64>,
}

/// Panels with one legend, a title above and a note below.
pub(crate) struct Figure {
    title: String,
    panels: Vec<Panel>,
    legend: Vec<(String, Style)>,
    note: String,
}

struct Panel {
    metric: Metric,
    x: Axis,
    y: Axis,
    /// In the order of the legend.
    curves: Vec<Curve>,
    /// The numbers behind the curves as CSV cells, the header first.
    numbers: Vec<Vec<String>>,
}

struct Curve {
    /// In the units of the axes. The curve runs level from each point, then up or down to the next.
    steps: Vec<Point>,
    marks: Vec<Point>,
    /// Whether the area that it encloses is tinted.
    is_filled: bool,
}

impl Figure {
    pub(crate) fn new(comparison: &Comparison, spec: &FigureSpec) -> Result<Self> {
        if spec.kind == FigureKind::LogRatio && spec.max_tau.is_some() {
            return Err(Error::usage("--max-tau is for profiles; a log-ratio plot has no τ"));
        }
        let metrics = comparison.metrics_or_default(&spec.metrics);
        let panel = |&metric: &Metric| match spec.kind {
            FigureKind::LogRatio => Panel::log_ratio(comparison, metric),
            _ => Panel::profile(comparison, metric, spec),
        };
        let panels = metrics.iter().map(panel).collect::<Result<_>>()?;
        let (mut note, mut suffix) = (comparison.scope(), "");
        if let Some(tau) = spec.max_tau {
            note += &format!("; axis cut at {tau}");
        }
        if spec.kind == FigureKind::LogRatio {
            suffix = " is better";
            note += "; ∞: only one solver succeeded";
            let entries = comparison.entries.iter();
            match entries.filter(|entry| !entry.is_solved_by(0) && !entry.is_solved_by(1)).count() {
                0 => {}
                neither => note += &format!("; {neither} solved by neither, not shown"),
            }
        }
        let legend =
            comparison.solvers().map(|solver| (solver.name.clone() + suffix, solver.style));
        let title = spec.title.clone().unwrap_or_default();
        Ok(Self { title, panels, legend: legend.collect(), note })
    }

    /// Writes the figure in the format that the extension names: svg, png, tex or csv.
    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        match output::extension(path).as_str() {
            "svg" => output::save(path, svg::draw(&layout::arrange(self)?)),
            "png" => output::save(path, png::draw(&layout::arrange(self)?)?),
            "tex" => output::save(path, pgfplots::draw(self)),
            "csv" => output::save(path, self.csv()?),
            _ => {
                let cause = "the name of a figure must end in .svg, .png, .tex or .csv";
                Err(Error::usage(Error::in_file(path, cause)))
            }
        }
    }

    /// With several panels, a last column says which metric a row is of.
    fn csv(&self) -> Result<String> {
        let row = |cells: &[String], last: &str| {
            cells.iter().cloned().chain((self.panels.len() > 1).then(|| last.into())).collect()
        };
        let rows = self.panels.iter().flat_map(|panel| {
            panel.numbers[1..].iter().map(|cells| row(cells, panel.metric.name()))
        });
        output::csv([row(&self.panels[0].numbers[0], "metric")].into_iter().chain(rows))
    }
}

impl Panel {
    fn profile(comparison: &Comparison, metric: Metric, spec: &FigureSpec) -> Result<Self> {
        let costs = comparison.costs(metric)?;
        let (mut profiles, label) = if spec.kind == FigureKind::Data {
            (
                profile::data(comparison, &costs)?,
                format!("Budget κ, in {} / (n + 1)", metric.unit()),
            )
        } else {
            (profile::performance(&costs), "Within a factor τ of the best".into())
        };
        let taus = || profiles.iter().flatten().map(|&(tau, _)| tau);
        let first = taus().reduce(f64::min).unwrap_or(1.0);
        let left = libm::exp2(libm::floor(libm::log2(first)));
        // The report's r_M. Past the last step, each curve shows the share that its solver solved.
        let right = spec.max_tau.unwrap_or(2.0 * taus().fold(left, f64::max));
        if right < 1.01 * left {
            return Err(Error::usage(format!(
                "--max-tau must be at least 1% above {left}, where the axis starts"
            )));
        }
        for steps in &mut profiles {
            if steps.first().is_none_or(|&(tau, _)| tau > left) {
                steps.insert(0, (left, 0.0));
            }
        }
        let mut numbers = vec![["solver", "tau", "rho"].map(String::from).to_vec()];
        for (solver, steps) in comparison.solvers().zip(&profiles) {
            let row =
                |(tau, rho): &Point| vec![defuse(&solver.name), tau.to_string(), rho.to_string()];
            numbers.extend(steps.iter().map(row));
        }
        let x = Axis::powers_of_two(label, left, right);
        let phase = |solver: usize| (solver as f64 + 0.5) / profiles.len() as f64;
        let curve = |(solver, steps)| Curve::rising(steps, &x, phase(solver));
        let curves = profiles.iter().enumerate().map(curve).collect();
        Ok(Self { metric, x, y: Axis::share(), curves, numbers })
    }

    fn log_ratio(comparison: &Comparison, metric: Metric) -> Result<Self> {
        if comparison.solvers.len() != 2 {
            let shown = counted(comparison.solvers.len(), "solver");
            let cause = format!("a log-ratio plot is of two solvers, not of {shown}");
            return Err(Error::usage(format!("{cause}; choose them with --solvers A,B")));
        }
        let ratios = profile::log_ratios(&comparison.costs(metric)?);
        let mut numbers = vec![["problem", "n", "params", "log2_ratio"].map(String::from).to_vec()];
        numbers.extend(ratios.iter().map(|&(problem, ratio)| {
            let id = comparison.entries[problem].id;
            let n = id.n.map_or_else(String::new, |n| n.to_string());
            // A spreadsheet would take `-inf` for a formula.
            let ratio =
                if ratio.is_finite() { ratio.to_string() } else { defuse(&ratio.to_string()) };
            vec![defuse(&id.name), n, defuse(id.params()), ratio]
        }));
        let sizes = ratios.iter().map(|(_, ratio)| ratio.abs());
        let y = Axis::log_ratio(sizes.filter(|size| size.is_finite()).fold(0.0, f64::max));
        let bars = |sign: f64| {
            let bars = ratios.iter().enumerate().filter(|(_, (_, ratio))| ratio * sign > 0.0);
            Curve::bars(
                bars.map(|(at, (_, ratio))| (at as f64, ratio.clamp(y.min, y.max))).collect(),
            )
        };
        let curves = vec![bars(-1.0), bars(1.0)];
        Ok(Self { metric, x: Axis::rank(ratios.len()), y, curves, numbers })
    }
}

impl Curve {
    /// A profile, which runs to the right edge. `phase`, from 0 to 1, keeps its markers off others'.
    fn rising(steps: &Steps, x: &Axis, phase: f64) -> Self {
        let steps = steps.iter().map(|&(tau, rho)| (libm::log2(tau), rho));
        let mut steps: Vec<_> = steps.filter(|&(at, _)| at <= x.max).collect();
        let height = |at: f64| steps.iter().rfind(|step| step.0 <= at).map_or(0.0, |step| step.1);
        let place = |mark: usize| x.min + (x.max - x.min) * (mark as f64 + phase) / MARKS as f64;
        let marks = (0..MARKS).map(place).map(|at| (at, height(at))).collect();
        steps.push((x.max, height(x.max)));
        Self { steps, marks, is_filled: false }
    }

    /// The outline of neighbouring bars of width 1 that stand on zero.
    fn bars(mut steps: Vec<Point>) -> Self {
        if let (Some(&(first, _)), Some(&(last, _))) = (steps.first(), steps.last()) {
            steps.insert(0, (first, 0.0));
            steps.push((last + 1.0, 0.0));
        }
        Self { steps, marks: Vec::new(), is_filled: true }
    }

    /// Both ends of every level stretch.
    fn corners(&self) -> Vec<Point> {
        let turns = self.steps.windows(2).flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
        let mut corners: Vec<_> = self.steps.first().copied().into_iter().chain(turns).collect();
        corners.dedup();
        corners
    }
}

/// At most `places` decimals, and no zeros at the end.
fn decimal(value: f64, places: usize) -> String {
    format!("{value:.places$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The fewest columns that give a legend the fewest rows, if `most` fit side by side.
fn legend_columns(entries: usize, most: usize) -> usize {
    entries.div_ceil(entries.div_ceil(most.max(1)))
}
