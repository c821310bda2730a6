//! The look of each solver's curve, chosen by its name so that it is the same in every figure.

use rustc_hash::FxHashSet;

/// The solvers of Gill and Runnoe's report, in lower case.
pub(super) const NINE: [&str; 9] =
    ["bfgsm", "bfgsms", "bfgsr", "bfgsrs", "bfgsz", "bfgszs", "bfgsy", "bfgsn", "bfgsi"];
const EXPLICIT: [&str; 2] = ["bfgsh", "bfgshs"];
/// The options that have a style of their own on each of the nine.
const OPTIONS: [&str; 8] = [
    "caution=lf1",
    "caution=lf2",
    "caution=step",
    "caution=gradient",
    "restart=never",
    "scaling=inverse",
    "secant=damped",
    "form=explicit",
];

/// Okabe and Ito's palette for colour-blind readers, less its yellow, which is faint on white. Then a
/// grey, and colours of Paul Tol's "muted" palette, which has the same aim.
const COLOURS: [u32; 15] = [
    0x000000, 0xE69F00, 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0x56B4E9, 0x882255, 0x8C8C8C,
    0x332288, 0x999933, 0xCC6677, 0x117733, 0xAA4499, 0x44AA99,
];
/// Lengths of dashes and gaps in turn, in units of the line's width.
const DASHES: [&[u8]; 15] = [
    &[],
    &[3, 1],
    &[6, 2],
    &[6, 1, 1, 1],
    &[1, 1],
    &[4, 1, 1, 1, 1, 1],
    &[2, 2],
    &[9, 1, 3, 1],
    &[1, 2],
    &[10, 2],
    &[2, 1],
    &[3, 1, 1, 1],
    &[4, 3],
    &[7, 1, 1, 1, 1, 1, 1, 1],
    &[3, 1, 3, 1, 1, 1],
];
/// How many colours and dashes the nine leave to other solvers.
const SPARE: usize = COLOURS.len() - NINE.len();
/// The corners of each marker, about its centre, with y upward and a radius near 1.
const MARKERS: [&[(f64, f64)]; 8] = [
    &[
        (1.0, 0.0),
        (0.87, 0.5),
        (0.5, 0.87),
        (0.0, 1.0),
        (-0.5, 0.87),
        (-0.87, 0.5),
        (-1.0, 0.0),
        (-0.87, -0.5),
        (-0.5, -0.87),
        (0.0, -1.0),
        (0.5, -0.87),
        (0.87, -0.5),
    ],
    &[(0.85, 0.85), (-0.85, 0.85), (-0.85, -0.85), (0.85, -0.85)],
    &[(0.0, 1.3), (-1.1, -0.7), (1.1, -0.7)],
    &[(0.0, 1.25), (-1.0, 0.0), (0.0, -1.25), (1.0, 0.0)],
    &[(0.0, -1.3), (1.1, 0.7), (-1.1, 0.7)],
    &[(1.3, 0.0), (-0.7, 1.1), (-0.7, -1.1)],
    &[(-1.3, 0.0), (0.7, -1.1), (0.7, 1.1)],
    &[(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)],
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Style {
    colour: usize,
    dash: usize,
    marker: Option<usize>,
}

impl Style {
    /// As `0xRRGGBB`.
    pub(super) fn colour(self) -> u32 {
        COLOURS[self.colour]
    }

    pub(super) fn dash(self) -> &'static [u8] {
        DASHES[self.dash]
    }

    /// The corners of the marker; none if the curve has no marker.
    pub(super) fn marker(self) -> &'static [(f64, f64)] {
        self.marker.map_or(&[], |marker| MARKERS[marker])
    }

    /// The style of one of the nine, alone or with one of the known options.
    fn fixed(key: &str) -> Option<Self> {
        let (base, option) = parts(key);
        let base = NINE.iter().position(|&name| name == base)?;
        let marker = match option {
            None => None,
            Some(option) => Some(OPTIONS.iter().position(|&known| known == option)?),
        };
        Some(Self::variant(base, marker))
    }

    /// Option k moves the colour k places on and the dash k places back. So the variants of one
    /// solver differ in both, as do the nine under one option, and no two of the 81 share both.
    fn variant(base: usize, marker: Option<usize>) -> Self {
        let (shift, count) = (marker.map_or(0, |marker| marker + 1), NINE.len());
        Self { colour: (base + shift) % count, dash: (base + count - shift) % count, marker }
    }

    fn is_fixed(self) -> bool {
        (0..NINE.len()).any(|base| Self::variant(base, self.marker) == self)
    }

    /// The styles of other solvers, the spare colours and dashes first.
    fn other(slot: usize) -> Self {
        let (count, at) = (COLOURS.len(), NINE.len() + slot);
        let marker = Some(slot % MARKERS.len());
        Self { colour: at % count, dash: (at + slot / count) % count, marker }
    }
}

fn parts(key: &str) -> (&str, Option<&str>) {
    key.split_once(':').map_or((key, None), |(base, option)| (base, Some(option)))
}

/// Where a solver stands in legends and tables.
pub(super) fn rank(key: &str) -> (usize, usize) {
    let (base, option) = parts(key);
    let place = |option| 1 + OPTIONS.iter().take_while(|&&known| known != option).count();
    let base = NINE.iter().chain(&EXPLICIT).take_while(|&&name| name != base).count();
    (base, if base < NINE.len() + EXPLICIT.len() { option.map_or(0, place) } else { 0 })
}

/// A style for each of all the solvers in the files, so that showing fewer changes none.
///
/// A solver with no fixed style takes the spare one that its name points to, or the next that is free.
pub(super) fn assign<'a>(keys: impl Iterator<Item = &'a str>) -> Vec<Style> {
    let mut taken = FxHashSet::default();
    let mut unused = (SPARE..).filter(|&slot| !Style::other(slot).is_fixed());
    let mut spare = |key: &str| {
        let hash = || key.bytes().fold(0, |hash, byte| (hash * 31 + usize::from(byte)) % 65_521);
        let wish = EXPLICIT.iter().position(|&name| name == key).unwrap_or_else(hash);
        let slot = (wish..wish + SPARE).map(|slot| slot % SPARE).find(|&slot| taken.insert(slot));
        Style::other(slot.or_else(|| unused.next()).unwrap_or_default())
    };
    keys.map(|key| Style::fixed(key).unwrap_or_else(|| spare(key))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn styles(keys: &[String]) -> Vec<Style> {
        assign(keys.iter().map(String::as_str))
    }

    fn assert_told_apart(keys: &[String]) {
        let styles = styles(keys);
        let colours: FxHashSet<_> = styles.iter().map(|style| style.colour()).collect();
        let dashes: FxHashSet<_> = styles.iter().map(|style| style.dash()).collect();
        assert_eq!([colours.len(), dashes.len()], [keys.len(); 2], "{keys:?}");
    }

    #[test]
    fn the_usual_figures_differ_in_both_colour_and_dash() {
        let others = ["bfgsh", "scipy", "a", "g", "mine", "bfgsr:caution=lf1:restart=never"];
        assert_told_apart(&NINE.iter().chain(&others).map(|&key| key.into()).collect::<Vec<_>>());
        for option in OPTIONS {
            assert_told_apart(&NINE.map(|base| format!("{base}:{option}")));
        }
        for base in NINE {
            let variants = OPTIONS.map(|option| format!("{base}:{option}"));
            assert_told_apart(&[&[base.into()], &variants[..]].concat());
        }
    }

    #[test]
    fn no_two_solvers_of_a_large_study_look_alike() {
        let variants =
            NINE.iter().flat_map(|base| OPTIONS.map(|option| format!("{base}:{option}")));
        let others = (0..100).map(|index| format!("solver{index}"));
        let keys: Vec<_> =
            NINE.map(String::from).into_iter().chain(variants).chain(others).collect();
        assert_eq!(styles(&keys).into_iter().collect::<FxHashSet<_>>().len(), keys.len());
    }

    #[test]
    fn a_style_does_not_depend_on_which_of_the_nine_are_present() {
        for key in ["bfgsrs", "bfgsr:caution=lf2", "scipy"] {
            assert_eq!(assign(NINE.into_iter().chain([key]))[9], assign([key].into_iter())[0]);
        }
    }
}
