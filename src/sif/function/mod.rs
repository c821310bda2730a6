//! The function parts of a SIF file and its Fortran routines, compiled to machine code.

use std::path::Path;

use crate::error::{Error, Result};

/// An element type as the data part declares it.
#[derive(Debug, Clone, Default)]
pub(crate) struct ElementType {
    pub name: String,
    /// The line of its first card.
    pub line: usize,
    /// Whether any element has this type. An unused type needs no definition.
    pub used: bool,
    pub variables: Vec<String>,
    pub internals: Vec<String>,
    pub parameters: Vec<String>,
}

/// A group type as the data part declares it.
#[derive(Debug, Clone, Default)]
pub(crate) struct GroupType {
    pub name: String,
    /// The line of its first card.
    pub line: usize,
    /// Whether any group has this type. An unused type needs no definition.
    pub used: bool,
    pub variable: String,
    pub parameters: Vec<String>,
}

/// The compiled types of one problem, shared between threads.
pub(crate) struct Program {}

/// The scratch space and saved state of one evaluator.
pub(crate) struct Machine<'a> {
    program: &'a Program,
}

/// Compiles `text`, all that follows the data part's `ENDATA`; its first line is `first_line`.
pub(crate) fn compile(
    path: &Path,
    _text: &str,
    _first_line: usize,
    _elements: &[ElementType],
    _groups: &[GroupType],
) -> Result<Program> {
    Err(Error::in_file(path, "not compiled"))
}

impl Program {
    pub(crate) fn machine(&self) -> Machine<'_> {
        Machine { program: self }
    }

    /// Whether one call may leave state for the next, so that elements and groups must be
    /// evaluated in CUTEst's order and not sorted by type.
    pub(crate) fn order_matters(&self) -> bool {
        false
    }
}

impl Machine<'_> {
    /// Evaluates `values.len()` elements of type `kind`, in order.
    ///
    /// With v elemental variables and p parameters, element e reads `x[variables[e * v + j]]` and
    /// `parameters[e * p + j]`, and writes `values[e]` and `gradients[e * v + j]`. The gradient is
    /// with respect to the elemental variables: the range transformation is already applied.
    pub(crate) fn elements(
        &mut self,
        _kind: usize,
        _x: &[f64],
        _variables: &[u32],
        _parameters: &[f64],
        _values: &mut [f64],
        _gradients: &mut [f64],
    ) -> Result<()> {
        Ok(())
    }

    /// Evaluates `values.len()` groups of type `kind`, in order.
    ///
    /// With p parameters, group i reads `arguments[i]` and `parameters[i * p + j]`, and writes
    /// `values[i]` and `slopes[i]`.
    pub(crate) fn groups(
        &mut self,
        _kind: usize,
        _arguments: &[f64],
        _parameters: &[f64],
        _values: &mut [f64],
        _slopes: &mut [f64],
    ) -> Result<()> {
        Ok(())
    }
}
