//! From the statistics of two solvers to a verdict on a claim about them.

use std::cmp::Ordering;

use serde::Deserialize;

use crate::report::{Pair, Spread};

/// Costs within this factor of each other count as alike.
const ALIKE: f64 = 1.05;

/// What a claim says of the first solver of a pair.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Expect {
    Better,
    Worse,
    Alike,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Holds,
    /// The difference is there, but a solver differs as much from itself.
    WithinLuck,
    /// One solver solves more, and the other costs less.
    Mixed,
    Unclear,
    /// What is claimed is not there, or not enough to matter.
    Absent,
    Reversed,
}

impl Verdict {
    pub(super) fn words(self, expect: Expect) -> &'static str {
        match (self, expect) {
            (Self::Holds, _) => "holds",
            (Self::WithinLuck, _) => "holds, but by less than luck",
            (Self::Mixed, _) => "unclear: one solves more, the other costs less",
            (Self::Unclear, _) => "unclear: too close to call",
            (Self::Absent, Expect::Better) => "does not hold: no real gain",
            (Self::Absent, Expect::Worse) => "does not hold: no real harm",
            (Self::Absent, Expect::Alike) => "does not hold: they differ",
            (Self::Reversed, _) => "does not hold: the reverse is true",
        }
    }
}

/// Two things can set solvers apart, each at the 5% level: the problems that only one solves, and
/// the interval of the cost ratio.
pub(super) fn verdict(expect: Expect, pair: &Pair, luck: Spread) -> Verdict {
    let (low, high) = pair.interval.unwrap_or((0.0, f64::INFINITY));
    let (ratio, robustness) =
        (pair.ratio.unwrap_or(1.0), sign_test(pair.solved.map(|solved| solved - pair.common())));
    let solves_apart = pair.solved[0].abs_diff(pair.solved[1]) > luck.solved;
    let costs_apart = ratio.max(1.0 / ratio) > luck.factor;
    let lead = |solves_more: bool, costs_less: bool| {
        let is_beyond_luck = (solves_more && solves_apart) || (costs_less && costs_apart);
        (solves_more || costs_less).then_some(is_beyond_luck)
    };
    // Whether each solver leads, and if so whether by more than luck.
    let leads = [lead(robustness.is_gt(), high < 1.0), lead(robustness.is_lt(), low > 1.0)];
    // Whether each can have no lead in cost that matters.
    let is_no_cheaper = [1.0 / ALIKE <= low, high <= ALIKE];
    let (claimed, other) = match expect {
        Expect::Better => (0, 1),
        Expect::Worse => (1, 0),
        Expect::Alike if robustness.is_eq() && is_no_cheaper == [true; 2] => return Verdict::Holds,
        Expect::Alike => {
            let differ = (robustness.is_ne() && solves_apart)
                || ((high < 1.0 / ALIKE || low > ALIKE) && costs_apart);
            return if differ { Verdict::Absent } else { Verdict::Unclear };
        }
    };
    match (leads[claimed], leads[other]) {
        (Some(_), Some(_)) => Verdict::Mixed,
        (Some(true), None) => Verdict::Holds,
        (Some(false), None) => Verdict::WithinLuck,
        (None, Some(true)) => Verdict::Reversed,
        (None, Some(false)) => Verdict::Absent,
        (None, None) if is_no_cheaper[claimed] => Verdict::Absent,
        (None, None) => Verdict::Unclear,
    }
}

/// How the first count compares with the second, if a fair coin would part them so far less than
/// one time in twenty.
fn sign_test([first, second]: [usize; 2]) -> Ordering {
    let tosses = (first + second) as f64;
    let log_factorial = |k: f64| libm::lgamma(k + 1.0);
    let chance = |heads: usize| {
        let ways = log_factorial(tosses) - log_factorial(heads as f64);
        libm::exp(ways - log_factorial(tosses - heads as f64) - tosses * std::f64::consts::LN_2)
    };
    let tail: f64 = (0..=first.min(second)).map(chance).sum();
    if 2.0 * tail < 0.05 { first.cmp(&second) } else { Ordering::Equal }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Absent, Holds, Mixed, Reversed, Unclear, WithinLuck};
    use super::*;

    #[test]
    fn the_sign_test_turns_where_the_binomial_tables_do() {
        for (counts, order) in [
            ([0, 0], Ordering::Equal),
            ([5, 0], Ordering::Equal),
            ([6, 0], Ordering::Greater),
            ([6, 14], Ordering::Equal),
            ([5, 15], Ordering::Less),
        ] {
            assert_eq!(sign_test(counts), order, "{counts:?}");
        }
    }

    /// Of the claims that the first is better, is worse, and is alike.
    fn verdicts(solved: [usize; 2], (low, high): (f64, f64), luck: Spread) -> [Verdict; 3] {
        let (ratio, interval) = (Some((low + high) / 2.0), Some((low, high)));
        let pair = Pair { solved, wins: 50, ties: 0, losses: 0, different_f: 0, ratio, interval };
        [Expect::Better, Expect::Worse, Expect::Alike].map(|expect| verdict(expect, &pair, luck))
    }

    #[test]
    fn verdicts_weigh_both_cost_and_problems_solved() {
        for (solved, interval, expected) in [
            ([50, 50], (0.7, 0.9), [Holds, Reversed, Absent]),
            ([60, 50], (0.9, 1.1), [Holds, Reversed, Absent]),
            ([51, 50], (0.98, 1.02), [Absent, Absent, Holds]),
            ([51, 50], (0.98, 1.2), [Absent, Unclear, Unclear]),
            ([50, 50], (0.97, 0.99), [Holds, Reversed, Holds]),
            ([51, 50], (0.9, 1.1), [Unclear, Unclear, Unclear]),
            ([60, 50], (1.2, 1.4), [Mixed, Mixed, Absent]),
        ] {
            assert_eq!(verdicts(solved, interval, Spread::NONE), expected, "{interval:?}");
        }
    }

    #[test]
    fn a_difference_no_larger_than_luck_is_called_so() {
        let luck = Spread { factor: 1.1, solved: 6 };
        for (solved, interval, expected) in [
            ([50, 50], (0.92, 0.94), [WithinLuck, Absent, Unclear]),
            ([50, 50], (0.88, 0.92), [Holds, Reversed, Absent]),
            ([50, 56], (0.9, 1.1), [Absent, WithinLuck, Unclear]),
            ([50, 57], (0.9, 1.1), [Reversed, Holds, Absent]),
        ] {
            assert_eq!(verdicts(solved, interval, luck), expected, "{solved:?} {interval:?}");
        }
    }
}
