//! What the study's tables share.

use crate::report::{Cell, Pair, Spread, Table};

pub(super) fn ratio(pair: &Pair) -> String {
    let interval = pair.interval.map(|(low, high)| format!(" ({low:.2} to {high:.2})"));
    pair.ratio.map_or("none".into(), |ratio| format!("{ratio:.2}{}", interval.unwrap_or_default()))
}

pub(super) fn markdown(header: &[&str], rows: Vec<Vec<Cell>>) -> String {
    let header = header.iter().map(|&name| name.to_owned()).collect();
    Table { title: String::new(), header, rows, note: String::new() }.markdown()
}

pub(super) fn percent(spread: &Spread) -> String {
    format!("{:.1}%", 100.0 * (spread.factor - 1.0))
}
