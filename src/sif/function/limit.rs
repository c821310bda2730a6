//! The limits on size and running time. docs/fortran.md lists them.

use std::fmt::Display;

/// A bound on a count, and the words for what is counted.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    pub most: usize,
    what: &'static str,
}

const fn limit(most: usize, what: &'static str) -> Limit {
    Limit { most, what }
}

// These bound recursion, so that a thread's default stack of 2 MiB is enough.
pub(crate) const NESTING: Limit = limit(64, "levels of nesting");
pub(crate) const HEIGHT: Limit = limit(500, "operations in one chain of an expression");
pub(crate) const CALL_DEPTH: Limit = limit(32, "levels of calls");

// These bound the time and memory of compiling.
pub(crate) const TEXT: Limit = limit(16 << 20, "bytes after the data part");
pub(crate) const NAME: Limit = limit(63, "characters in a name");
pub(crate) const OPERATIONS: Limit = limit(50_000, "operations in one routine or type");
pub(crate) const ALL_OPERATIONS: Limit = limit(1_000_000, "operations in all routines and types");
pub(crate) const NAMES: Limit = limit(5_000, "variables in one routine or part");
pub(crate) const RANK: Limit = limit(15, "dimensions");
pub(crate) const STORAGE: Limit = limit(128 << 20, "bytes of variables");
pub(crate) const CONSTANTS: Limit =
    limit(10_000_000, "values and operations in constants and DATA");

/// Bounds the running time. A step is about one statement.
pub(crate) const STEPS: Limit = limit(1_000_000_000, "steps for one element or group");

impl Limit {
    pub(crate) fn check(self, count: usize) -> Result<(), String> {
        if count <= self.most { Ok(()) } else { Err(self.to_string()) }
    }
}

impl Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "the limit of {} {} is passed", self.most, self.what)
    }
}
