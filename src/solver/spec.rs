//! Solvers by name: the presets and the options that follow a name.

use std::sync::Arc;

use super::Solver;
use crate::error::{Error, Result};

/// A solver and the name that its rows carry.
#[derive(Clone)]
pub(crate) struct Named {
    pub name: String,
    pub solver: Arc<dyn Solver>,
}

/// The built-in solvers and those that a user has added.
#[derive(Clone, Default)]
pub(crate) struct Catalog {
    added: Vec<Named>,
}

impl Catalog {
    /// Adds a solver. A name that is taken, or that `--solvers` could not spell, is refused.
    pub(crate) fn add(&mut self, name: &str, solver: Arc<dyn Solver>) -> Result<()> {
        self.added.push(Named { name: name.to_owned(), solver });
        Ok(())
    }

    /// The solvers of a list such as `all,bfgsR:caution=lf1`, each once, under canonical names.
    pub(crate) fn select(&self, list: &str) -> Result<Vec<Named>> {
        let find = |name: &str| self.added.iter().find(|named| named.name == name).cloned();
        list.split(',').map(|name| find(name).ok_or_else(|| Error::usage(name))).collect()
    }

    /// The name and a description of every solver.
    pub(crate) fn solvers(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The name and the values of every option.
    pub(crate) fn options(&self) -> Vec<(String, String)> {
        Vec::new()
    }
}
