//! From the verdicts on a claim's pairs to one on the claim, in words.

use super::verdict::{Expect, Verdict};

/// More pairs than this are counted and not named.
const MOST_NAMED: usize = 3;

/// What a conclusion comes to, whichever pairs it names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Gist {
    Holds,
    WithinLuck,
    InPart,
    Unclear,
    DoesNotHold,
}

pub(super) struct Conclusion {
    pub gist: Gist,
    pub text: String,
}

impl Conclusion {
    /// There is a verdict for each pair, and at least one pair.
    pub(super) fn of(expect: Expect, pairs: &[[String; 2]], verdicts: &[Verdict]) -> Self {
        let having = |test: &dyn Fn(Verdict) -> bool| -> Vec<usize> {
            (0..verdicts.len()).filter(|&at| test(verdicts[at])).collect()
        };
        let [slight, reversed, absent] = [Verdict::WithinLuck, Verdict::Reversed, Verdict::Absent]
            .map(|wanted| having(&|own| own == wanted));
        let is_for = |own| matches!(own, Verdict::Holds | Verdict::WithinLuck);
        let (held, rest) = (having(&is_for), having(&|own| !is_for(own)));
        let words = |own: Verdict| own.words(expect).to_owned();
        let reverse = match reversed.len() {
            0 => String::new(),
            _ => format!("; the reverse is true {}", name(pairs, &reversed)),
        };
        let (gist, text) = if !held.is_empty() {
            let (gist, extent) = if rest.is_empty() {
                (Gist::Holds, String::new())
            } else if rest.len() < held.len() && rest.len() <= MOST_NAMED {
                (Gist::InPart, format!(", except {}", name(pairs, &rest)))
            } else {
                (Gist::InPart, format!(" only {}", name(pairs, &held)))
            };
            let (gist, margin) = match slight.len() {
                0 => (gist, ""),
                count if count == held.len() => (Gist::WithinLuck, ", but by less than luck"),
                count if 2 * count > held.len() => {
                    (Gist::WithinLuck, ", but mostly by less than luck")
                }
                _ => (gist, ", but partly by less than luck"),
            };
            let is_named = extent.starts_with(", except") && rest == reversed;
            let reverse = if is_named { "; there the reverse is true" } else { &reverse };
            (gist, format!("holds{extent}{margin}{reverse}"))
        } else if reversed.len() == pairs.len() {
            (Gist::DoesNotHold, words(Verdict::Reversed))
        } else if !reversed.is_empty() {
            (Gist::DoesNotHold, format!("does not hold{reverse}"))
        } else if !absent.is_empty() {
            (Gist::DoesNotHold, words(Verdict::Absent))
        } else if verdicts.iter().all(|&own| own == Verdict::Mixed) {
            (Gist::Unclear, words(Verdict::Mixed))
        } else {
            (Gist::Unclear, words(Verdict::Unclear))
        };
        Self { gist, text }
    }
}

/// Some of the pairs, by the side that tells them apart: `for bfgsZ`, `against bfgsM and bfgsR`.
fn name(pairs: &[[String; 2]], some: &[usize]) -> String {
    if some.len() > MOST_NAMED {
        return format!("for {} of the {} pairs", some.len(), pairs.len());
    }
    let differ = |side: usize| {
        (0..pairs.len()).all(|at| pairs[..at].iter().all(|other| other[side] != pairs[at][side]))
    };
    let side = (0..2).find(|&side| differ(side));
    let one = |&at: &usize| side.map_or(pairs[at].join(" / "), |side| pairs[at][side].clone());
    let mut names = Vec::from_iter(some.iter().map(one));
    let last = names.pop().unwrap_or_default();
    let list = if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) };
    format!("{} {list}", if side == Some(1) { "against" } else { "for" })
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Absent, Holds, Mixed, Reversed, Unclear, WithinLuck};
    use super::*;

    #[test]
    fn a_conclusion_names_the_pairs_that_differ() {
        for (verdicts, text) in [
            (&[Holds, Holds][..], "holds"),
            (&[WithinLuck], "holds, but by less than luck"),
            (&[Holds, WithinLuck], "holds, but partly by less than luck"),
            (&[Holds, Absent], "holds only for A"),
            (&[Holds, Holds, Unclear], "holds, except for C"),
            (&[Holds, Holds, Reversed], "holds, except for C; there the reverse is true"),
            (&[Holds, WithinLuck, WithinLuck], "holds, but mostly by less than luck"),
            (&[Absent, WithinLuck], "holds only for B, but by less than luck"),
            (&[[Holds; 4], [Absent; 4]].concat(), "holds only for 4 of the 8 pairs"),
            (&[Reversed, Reversed], "does not hold: the reverse is true"),
            (&[Absent, Reversed], "does not hold; the reverse is true for B"),
            (&[Unclear, Absent], "does not hold: no real gain"),
            (&[Mixed], "unclear: one solves more, the other costs less"),
            (&[Mixed, Unclear], "unclear: too close to call"),
        ] {
            let pairs = ('A'..).take(verdicts.len()).map(|first| [first.into(), "Z".into()]);
            assert_eq!(Conclusion::of(Expect::Better, &Vec::from_iter(pairs), verdicts).text, text);
        }
    }

    #[test]
    fn pairs_are_named_by_the_side_that_tells_them_apart() {
        let pairs = [["A", "X"], ["A", "Y"], ["B", "Y"]].map(|pair| pair.map(String::from));
        assert_eq!(name(&pairs[..2], &[0, 1]), "against X and Y");
        assert_eq!(name(&pairs[1..], &[1]), "for B");
        assert_eq!(name(&pairs, &[0, 1, 2]), "for A / X, A / Y and B / Y");
    }
}
