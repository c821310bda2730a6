//! Solvers in any language: a child process, served f and g on its standard streams.

use super::{Solver, Stop, Task};
use crate::error::{Error, Result};

/// A solver that is a program of the user's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct External {
    program: String,
    arguments: Vec<String>,
}

impl External {
    /// The name and the solver that `--external NAME=COMMAND` defines.
    pub(crate) fn parse(definition: &str) -> Result<(String, Self)> {
        let bad = |cause: &str| Error::usage(format!("--external `{definition}`: {cause}"));
        let (name, command) =
            definition.split_once('=').ok_or_else(|| bad("expected NAME=COMMAND"))?;
        let words = shlex::split(command).ok_or_else(|| bad("a quote is not closed"))?;
        let (program, arguments) = words.split_first().ok_or_else(|| bad("COMMAND is empty"))?;
        Ok((name.trim().to_owned(), Self { program: program.clone(), arguments: arguments.into() }))
    }
}

impl Solver for External {
    fn minimize(&self, _task: &mut Task<'_>) -> Result<Vec<f64>, Stop> {
        Err(Error::new(format!("cannot start {}: the protocol is not served yet", self.program))
            .into())
    }
}
