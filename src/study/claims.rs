//! Claims about pairs of solvers, and the evidence on them.

use super::conclusion::Conclusion;
use super::file::Claim;
use super::luck::Luck;
use super::rows::Rows;
use super::verdict::{Verdict, verdict};
use crate::error::Result;
use crate::report::{Filter, Pair, Spread};

/// All that a claim is judged on.
pub(super) struct Grounds<'a> {
    pub rows: Rows,
    /// The same runs under Moré and Wild's test.
    pub by_decrease: Option<Rows>,
    pub luck: Option<&'a Luck>,
    /// The least n of each class but the first.
    pub sizes: &'a [usize],
}

/// A claim's evidence on all its problems, under other tests of success, and on each class of size.
pub(super) struct Finding<'a> {
    pub claim: &'a Claim,
    pub whole: Evidence,
    pub by_test: Vec<Evidence>,
    pub by_size: Vec<Evidence>,
    /// That of each pair, if the study measures it.
    pub luck: Option<Vec<Spread>>,
    /// About its files, such as settings that differ among them.
    pub warnings: Vec<String>,
}

pub(super) struct Evidence {
    /// Its test or its filter on n; empty if there is neither.
    pub scope: String,
    pub problems: usize,
    /// How many of the problems have rows, if not all.
    partial: Option<String>,
    /// In the order of the claim's pairs.
    pub pairs: Vec<(Pair, Verdict)>,
    pub conclusion: Conclusion,
}

impl Evidence {
    fn gather(claim: &Claim, rows: &Rows, filter: &Filter, luck: Option<&Luck>) -> Result<Self> {
        let (comparison, partial) = rows.compare(filter)?;
        let judged = |names: &[String; 2]| {
            let pair = comparison.pair(&names[0], &names[1], claim.metric())?;
            let luck = luck.map_or(Spread::NONE, |luck| luck.of(names));
            let verdict = verdict(claim.expect, &pair, luck);
            Ok((pair, verdict))
        };
        let pairs = claim.pairs.iter().map(judged).collect::<Result<Vec<_>>>()?;
        let verdicts = Vec::from_iter(pairs.iter().map(|(_, verdict)| *verdict));
        Ok(Self {
            scope: filter.size_limit().unwrap_or_default(),
            problems: comparison.problem_count(),
            partial,
            pairs,
            conclusion: Conclusion::of(claim.expect, &claim.pairs, &verdicts),
        })
    }

    /// `text`, and a remark if the rows are partial.
    pub(super) fn qualified(&self, text: &str) -> String {
        self.partial.as_ref().map_or(text.into(), |partial| format!("{text} ({partial})"))
    }

    pub(super) fn sentence(&self) -> String {
        self.qualified(&self.conclusion.text)
    }

    /// Whether it would tell a reader something that `whole` does not.
    pub(super) fn differs_from(&self, whole: &Self) -> bool {
        self.conclusion.gist != whole.conclusion.gist
            || (self.partial.is_some() && whole.partial.is_none())
    }
}

impl Finding<'_> {
    /// The claim and its verdict, unless it holds on all its problems.
    pub(super) fn failure(&self) -> Option<String> {
        let Self { claim, whole, .. } = self;
        let holds = whole.pairs.iter().all(|(_, verdict)| *verdict == Verdict::Holds);
        (!holds || whole.partial.is_some())
            .then(|| format!("{}: {}", claim.heading(), whole.sentence()))
    }
}

pub(super) fn judge<'a>(claim: &'a Claim, grounds: &Grounds<'_>) -> Result<Finding<'a>> {
    let Grounds { rows, by_decrease, luck, sizes } = grounds;
    let gather = |rows, filter: &Filter| Evidence::gather(claim, rows, filter, *luck);
    let filter = Filter { strict: claim.strict, ..rows.filter.clone() };
    let all = rows.dataset.select(&filter)?;
    let mut by_test = Vec::new();
    if !claim.strict {
        let strict = gather(rows, &Filter { strict: true, ..filter.clone() })?;
        by_test.push(Evidence { scope: "the strict test".into(), ..strict });
    }
    if let Some(rows) = by_decrease {
        by_test
            .push(Evidence {
                scope: "Moré and Wild's test".into(), ..gather(rows, &rows.filter)?
            });
    }
    let mut by_size = Vec::new();
    for class in 0..=sizes.len() {
        let min_n = class.checked_sub(1).map(|below| sizes[below]).max(filter.min_n);
        let max_n = sizes.get(class).map(|next| next - 1).into_iter().chain(filter.max_n).min();
        let range = min_n.unwrap_or(0)..=max_n.unwrap_or(usize::MAX);
        if !sizes.is_empty() && all.sizes().any(|n| range.contains(&n)) {
            by_size.push(gather(rows, &Filter { min_n, max_n, ..filter.clone() })?);
        }
    }
    let whole = gather(rows, &filter)?;
    let luck = luck.map(|luck| claim.pairs.iter().map(|pair| luck.of(pair)).collect());
    Ok(Finding { claim, whole, by_test, by_size, luck, warnings: all.warnings })
}
