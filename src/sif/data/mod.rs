//! The data part of a SIF file: its cards are parsed, its loops run, and a draft is built up.

mod bounds;
mod check;
mod draft;
mod entry;
mod fields;
mod layout;
mod name;
mod number;
mod overrides;
mod parameter;
mod rows;
mod script;
mod types;

use std::path::Path;

#[cfg(feature = "cutest")]
pub(crate) use self::overrides::set_parameters;

use self::draft::Draft;
use self::entry::Section;
use self::overrides::Overrides;
use self::script::Script;
use super::Fault;
use super::card::{Cards, Part};
use super::function;
use super::limits::{Budget, Limits};
use super::model::Model;
use crate::error::{Error, Result};
use crate::problem::Params;

const ONLY_CONTINUOUS: &str = "only continuous ones are supported";

/// Reads the data part, has the rest of the file compiled, and lays the two out as a model.
pub(super) fn decode(path: &Path, text: &str, params: &Params, limits: Limits) -> Result<Model> {
    let mut cards = Cards::new(path, text, 1, Part::Data);
    match cards.next().transpose()? {
        Some(card) if card.keyword().split(' ').next() == Some("NAME") => {}
        Some(card) => return Err(Error::at(path, card.line, "a SIF file starts with a NAME card")),
        None => return Err(Error::in_file(path, "the file has no cards; it is not a SIF file")),
    }
    let overrides = Overrides::new(path, text, params)?;
    let mut script = Script::new(path, overrides, Draft::new(Budget::new(limits)));
    while script.section() != Section::End {
        let Some(card) = cards.next().transpose()? else {
            let line = cards.rest().1 - 1;
            return Err(Error::at(path, line, "the file ends before the data part's ENDATA card"));
        };
        script.read(&card)?;
    }
    let mut draft = script.finish()?;
    check::unconstrained(path, &draft)?;
    let groups = check::complete(path, &mut draft)?;
    let rows = rows::collect(path, &mut draft)?;
    let (rest, first_line) = cards.rest();
    let (element_types, group_types) = layout::declarations(&draft, &groups);
    let program = function::compile(path, rest, first_line, &element_types, &group_types)?;
    Ok(Model { element_types, group_types, ..layout::model(&draft, &groups, &rows, program) })
}

/// Parameters may overflow or divide by zero, so long as the problem gets no such value.
fn finite(value: f64) -> Result<f64, Fault> {
    if value.is_finite() { Ok(value) } else { Err(format!("the card's value is {value}")) }
}

/// The real number in field 4 or 6 of a card.
pub(super) fn real_field(card: &str, field: usize) -> Result<f64, super::Fault> {
    fields::Fields::new(card).real(field)
}
