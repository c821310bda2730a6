//! From the statistics of two solvers to a verdict on a claim about them.

use std::cmp::Ordering;
use std::fmt;

use serde::Deserialize;

use crate::report::Pair;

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

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    DoesNotHold,
    Unclear,
    Holds,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(["does not hold", "unclear", "holds"][*self as usize])
    }
}

/// Two things can set solvers apart, each at the 5% level: the problems that only one solves, and
/// the interval of the cost ratio. Where they point in opposite ways, the verdict is unclear.
pub(super) fn verdict(expect: Expect, pair: &Pair) -> Verdict {
    let robustness = sign_test(pair.solved.map(|solved| solved - pair.common()));
    let (low, high) = pair.interval.unwrap_or((0.0, f64::INFINITY));
    let better = robustness.is_gt() || high < 1.0;
    let worse = robustness.is_lt() || low > 1.0;
    let alike = robustness.is_eq() && 1.0 / ALIKE <= low && high <= ALIKE;
    let (holds, fails) = match expect {
        Expect::Better => (better && !worse, !better && (worse || alike)),
        Expect::Worse => (worse && !better, !worse && (better || alike)),
        Expect::Alike => (alike, robustness.is_ne() || high < 1.0 / ALIKE || low > ALIKE),
    };
    match (holds, fails) {
        (true, _) => Verdict::Holds,
        (_, true) => Verdict::DoesNotHold,
        _ => Verdict::Unclear,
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
    use super::Verdict::{DoesNotHold, Holds, Unclear};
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

    #[test]
    fn verdicts_weigh_both_cost_and_problems_solved() {
        for (solved, interval, expected) in [
            ([50, 50], (0.7, 0.9), [Holds, DoesNotHold, DoesNotHold]),
            ([60, 50], (0.9, 1.1), [Holds, DoesNotHold, DoesNotHold]),
            ([51, 50], (0.98, 1.02), [DoesNotHold, DoesNotHold, Holds]),
            ([50, 50], (0.97, 0.99), [Holds, DoesNotHold, Holds]),
            ([51, 50], (0.9, 1.1), [Unclear, Unclear, Unclear]),
            ([60, 50], (1.2, 1.4), [Unclear, Unclear, DoesNotHold]),
        ] {
            let (ratio, interval) = (None, Some(interval));
            let pair =
                Pair { solved, wins: 50, ties: 0, losses: 0, different_f: 0, ratio, interval };
            let found = [Expect::Better, Expect::Worse, Expect::Alike].map(|e| verdict(e, &pair));
            assert_eq!(found, expected, "{pair:?}");
        }
    }
}
