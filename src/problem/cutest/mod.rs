//! The CUTEst engine: the user's `sifdecoder`, Fortran compiler and CUTEst library.

use std::path::Path;

use super::{Params, Problem};
use crate::error::{Error, Result};

/// Whether the engine can be used; if not, the error says how to get it.
pub(crate) fn available() -> Result<()> {
    Err(not_built())
}

/// Decodes and compiles a SIF file, or takes it from the cache.
pub(crate) fn open(_path: &Path, _params: &Params) -> Result<Box<dyn Problem>> {
    Err(not_built())
}

fn not_built() -> Error {
    Error::usage(
        "this qnbench was built without the CUTEst engine: install SIFDecode and CUTEst, set \
         CUTEST to their install prefix and run `cargo install qnbench --features cutest` \
         (see docs/engines.md)",
    )
}
