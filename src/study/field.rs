//! Solvers of different kinds in one table, with what each asks of a problem.

use super::cells::{markdown, ratio};
use super::file::Field;
use super::rows::Rows;
use crate::error::Result;
use crate::report::{Cell, Filter, Metric};

const COUNTS: [Metric; 3] = [Metric::FValues, Metric::Gradients, Metric::HessianProducts];

impl Field {
    pub(super) fn markdown(&self, rows: &Rows, warn: &mut impl FnMut(&String)) -> Result<String> {
        let max_n = self.max_n.into_iter().chain(rows.filter.max_n).min();
        let filter = Filter { max_n, ..rows.filter.clone() };
        let (all, _) = rows.compare(&filter)?;
        let (strict, _) = rows.compare(&Filter { strict: true, ..filter })?;
        all.warnings.iter().for_each(warn);
        let names = all.names();
        let line = |(at, name): (usize, &&str)| {
            let pair = all.pair(name, names[0], Metric::Evaluations)?;
            let counts = [pair.solved[0], strict.solved_count(at), all.higher_count(at)];
            let cost = Cell::text(if at == 0 { "1".into() } else { ratio(&pair) });
            let typical = COUNTS.map(|metric| Cell::real(all.typical_cost(at, metric), 3));
            let cells = [Cell::text(name)].into_iter().chain(counts.map(Cell::count));
            Ok(cells.chain([cost]).chain(typical).collect())
        };
        let cost = format!("cost against {}", names[0]);
        let header = ["solver", "solved", "optimal", "higher_f", &cost];
        let header = Vec::from_iter(header.into_iter().chain(COUNTS.map(Metric::unit)));
        let lines = names.iter().enumerate().map(line).collect::<Result<_>>()?;
        Ok(format!("{}:\n\n{}", all.scope(), markdown(&header, lines)))
    }
}
