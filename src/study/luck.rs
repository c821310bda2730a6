//! How far each solver differs from itself, as the measure of a difference between two.

use super::cells::{markdown, percent};
use super::rows::Rows;
use crate::error::Result;
use crate::report::{Cell, Metric, Spread};
use crate::results::solver_key;

pub(super) struct Luck {
    /// The problems on which it was measured.
    scope: String,
    solvers: Vec<(String, Spread)>,
}

impl Luck {
    pub(super) fn measure(rows: &Rows, metric: Metric) -> Result<Self> {
        let (comparison, _) = rows.compare(&rows.filter)?;
        Ok(Self { scope: comparison.scope(), solvers: comparison.spreads(metric)? })
    }

    /// That of the luckier solver of a pair.
    pub(super) fn of(&self, pair: &[String; 2]) -> Spread {
        self.own(&pair[0]).max(self.own(&pair[1]))
    }

    /// A solver that was not measured has its preset's, or else the greatest of all.
    fn own(&self, solver: &str) -> Spread {
        let named = |name: &str| {
            let found = self.solvers.iter().find(|(own, _)| solver_key(own) == solver_key(name));
            found.map(|(_, spread)| *spread)
        };
        let greatest = || self.solvers.iter().map(|own| own.1).fold(Spread::NONE, Spread::max);
        named(solver).or_else(|| named(solver.split(':').next()?)).unwrap_or_else(greatest)
    }

    pub(super) fn markdown(&self) -> String {
        let line = |name: &str, cell: fn(&Spread) -> Cell| {
            let cells = self.solvers.iter().map(|(_, spread)| cell(spread));
            [Cell::text(name)].into_iter().chain(cells).collect()
        };
        let names = self.solvers.iter().map(|(name, _)| name.as_str());
        let lines = vec![
            line("evaluations", |spread| Cell::text(percent(spread))),
            line("problems solved", |spread| Cell::count(spread.solved)),
        ];
        let header = Vec::from_iter(["luck in"].into_iter().chain(names));
        format!("{}:\n\n{}", self.scope, markdown(&header, lines))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solver_that_was_not_measured_borrows_its_luck() {
        let spread = |factor, solved| Spread { factor, solved };
        let solvers = [("a", 1.01, 3), ("a:x=1", 1.02, 1), ("b", 1.03, 0)]
            .map(|(name, factor, solved)| (name.to_owned(), spread(factor, solved)));
        let luck = Luck { scope: String::new(), solvers: solvers.into() };
        assert_eq!(luck.own("A:x=1.0"), spread(1.02, 1));
        assert_eq!(luck.own("a:x=2"), spread(1.01, 3));
        assert_eq!(luck.own("c"), spread(1.03, 3));
        assert_eq!(luck.of(&["a:x=1".into(), "b".into()]), spread(1.03, 1));
    }
}
