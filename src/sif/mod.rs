//! The native engine: SIF text to model to evaluator.

mod card;
mod data;
mod function;
#[cfg(test)]
mod fuzz;
mod limits;
mod matrix;
mod model;
#[cfg(test)]
mod tests;

use std::path::Path;

#[cfg(feature = "cutest")]
pub(crate) use self::data::set_parameters;
pub(crate) use self::model::audit;

use self::limits::Limits;
use crate::error::Result;
use crate::problem::{Params, Problem};

/// What is wrong with a card. The caller adds the file and the line.
type Fault = String;

/// Decodes the text of a SIF file; `path` is for messages.
pub(crate) fn decode(path: &Path, text: &str, params: &Params) -> Result<Box<dyn Problem>> {
    Ok(Box::new(data::decode(path, text, params, Limits::STANDARD)?))
}
