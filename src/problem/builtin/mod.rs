//! Problems written in Rust from their published formulas, named as in CUTEst.

use super::{Params, Problem};
use crate::error::{Error, Result};

/// The names of all built-in problems, sorted.
pub(crate) fn names() -> Vec<&'static str> {
    Vec::new()
}

/// The problem `name` (upper case), at its size in the `cutest` set unless `params` say otherwise.
pub(crate) fn open(name: &str, _params: &Params) -> Result<Box<dyn Problem>> {
    Err(Error::new(format!("{name} is not a built-in problem")))
}
