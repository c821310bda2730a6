//! The native engine: SIF text to model to evaluator.

mod card;
mod function;
#[cfg(test)]
mod fuzz;

use std::path::Path;

use crate::error::{Error, Result};
use crate::problem::{Params, Problem};

/// Decodes the text of a SIF file; `path` is for messages.
pub(crate) fn decode(path: &Path, _text: &str, _params: &Params) -> Result<Box<dyn Problem>> {
    Err(Error::in_file(path, "not decoded"))
}
