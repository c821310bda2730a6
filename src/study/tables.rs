//! The findings as Markdown.

use super::cells::{markdown, percent, ratio};
use super::claims::{Evidence, Finding};
use super::conclusion::Gist;
use crate::report::{Cell, Pair};

/// The summary shows a claim's pairs if it has at most this many, and otherwise the two extremes.
const PAIRS_SHOWN: usize = 4;

/// One line for each claim.
pub(super) fn summary<'a>(findings: impl IntoIterator<Item = &'a Finding<'a>>) -> String {
    let line = |finding @ Finding { claim, whole, by_test, by_size, .. }: &Finding<'_>| {
        let is_decided = |class: &&Evidence| class.conclusion.gist != Gist::Unclear;
        let limit = if whole.scope.is_empty() { "".into() } else { format!(" ({})", whole.scope) };
        vec![
            Cell::text(format!("{}{limit}", claim.heading())),
            Cell::text(whole.sentence()),
            Cell::text(figures(finding)),
            changes("Under", by_test.iter(), whole),
            // A class is often too small to decide, which tells a reader nothing.
            changes("For", by_size.iter().filter(is_decided), whole),
        ]
    };
    let header = ["claim", "verdict", "evidence", "changes with the test", "changes with size"];
    markdown(&header, findings.into_iter().map(line).collect())
}

/// A sentence on each of `others` whose verdict is not that of `whole`.
fn changes<'a>(lead: &str, others: impl Iterator<Item = &'a Evidence>, whole: &Evidence) -> Cell {
    let sentence = |other: &Evidence| {
        let verb = if other.conclusion.gist == Gist::Unclear { "it is" } else { "it" };
        format!("{lead} {} {verb} {}.", other.scope, other.sentence())
    };
    let sentences = others.filter(|other| other.differs_from(whole)).map(sentence);
    Cell::text(Vec::from_iter(sentences).join(" "))
}

/// What a claim's pairs solved and cost.
fn figures(Finding { claim, whole, .. }: &Finding<'_>) -> String {
    let mut pairs: Vec<_> = claim.pairs.iter().zip(&whole.pairs).collect();
    let mut lead = String::new();
    if pairs.len() > PAIRS_SHOWN {
        lead = format!("The extremes of {} pairs. ", pairs.len());
        let ratio = |(_, (pair, _)): &(_, &(Pair, _))| pair.ratio.unwrap_or(f64::NAN);
        pairs.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        pairs.drain(1..pairs.len() - 1);
    }
    let shown = pairs.iter().map(|([first, second], (pair, _))| {
        let [a, b] = pair.solved;
        format!("{first} / {second}: {a} / {b} solved, cost {}.", ratio(pair))
    });
    lead + &shown.collect::<Vec<_>>().join(" ")
}

/// A section for each claim, with a line for each pair under each test and in each class of size.
pub(super) fn evidence(findings: &[Finding<'_>]) -> String {
    let section = |Finding { claim, whole, by_test, by_size, luck, .. }: &Finding<'_>| {
        let mut lines = Vec::new();
        for (at, [first, second]) in claim.pairs.iter().enumerate() {
            let luck = luck.as_ref().map_or(String::new(), |luck| {
                format!(" (luck: {}, {} solved)", percent(&luck[at]), luck[at].solved)
            });
            let mut names = format!("{first} / {second}{luck}");
            for evidence in [whole].into_iter().chain(by_test).chain(by_size) {
                let (pair, verdict) = &evidence.pairs[at];
                lines.push(vec![
                    Cell::text(std::mem::take(&mut names)),
                    Cell::text(if evidence.scope.is_empty() { "all" } else { &evidence.scope }),
                    Cell::count(evidence.problems),
                    Cell::text(format!("{} / {}", pair.solved[0], pair.solved[1])),
                    Cell::text(format!("{} / {} / {}", pair.wins, pair.ties, pair.losses)),
                    Cell::text(ratio(pair)),
                    Cell::text(evidence.qualified(verdict.words(claim.expect))),
                ]);
            }
        }
        let cost = format!("ratio of {}", claim.metric().name());
        let header = [
            "solvers",
            "test or size",
            "problems",
            "solved",
            "wins / ties / losses",
            &cost,
            "verdict",
        ];
        format!("## {}\n\n{}", claim.heading(), markdown(&header, lines))
    };
    findings.iter().map(section).collect::<Vec<_>>().join("\n")
}
