//! What the names of one routine or part stand for.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::array::Array;
use super::call::StatementFunction;
use crate::sif::function::ir::{Life, Storage, VariableId};
use crate::sif::function::limit;
use crate::sif::function::value::{Constant, Type};

#[derive(Clone)]
pub(super) enum Symbol {
    Constant(Constant),
    Scalar(VariableId),
    Array(Rc<Array>),
    Function(Rc<StatementFunction>),
}

pub(super) struct Scope {
    /// The type of an undeclared name, by its first letter.
    pub implicit: [Option<Type>; 26],
    pub types: FxHashMap<String, Type>,
    pub externals: FxHashSet<String>,
    pub saved: FxHashSet<String>,
    pub all_saved: bool,
    /// A local scalar is entered at its first use.
    pub symbols: FxHashMap<String, Symbol>,
}

impl Default for Scope {
    fn default() -> Self {
        let mut implicit = [Some(Type::Single); 26];
        implicit[usize::from(b'I' - b'A')..=usize::from(b'N' - b'A')].fill(Some(Type::Integer));
        let (types, externals, saved, symbols) = Default::default();
        Self { implicit, types, externals, saved, all_saved: false, symbols }
    }
}

impl Scope {
    pub(super) fn type_of(&self, name: &str) -> Result<Type, String> {
        let implicit = || {
            let letter = name.bytes().next()?.checked_sub(b'A')?;
            *self.implicit.get(usize::from(letter))?
        };
        let ty = self.types.get(name).copied().or_else(implicit);
        ty.ok_or_else(|| format!("{name} has no type, and IMPLICIT NONE is in force"))
    }

    pub(super) fn set_type(&mut self, name: &str, ty: Type) -> Result<(), String> {
        let used_as = match self.symbols.get(name) {
            Some(Symbol::Constant(constant)) => Some(constant.ty),
            _ => None,
        };
        match self.types.insert(name.into(), ty).or(used_as) {
            Some(earlier) if earlier != ty => Err(format!("{name} is both {earlier} and {ty}")),
            _ => Ok(()),
        }
    }

    pub(super) fn define(&mut self, name: &str, symbol: Symbol) -> Result<(), String> {
        if self.symbols.insert(name.into(), symbol).is_some() {
            return Err(format!("{name} is declared in two ways that conflict"));
        }
        limit::NAMES.check(self.symbols.len())
    }

    /// The life of a local variable.
    pub(super) fn life_of(&self, name: &str) -> Life {
        if self.all_saved || self.saved.contains(name) { Life::Saved } else { Life::Call }
    }

    pub(super) fn array(&self, name: &str) -> Option<Rc<Array>> {
        match self.symbols.get(name)? {
            Symbol::Array(array) => Some(array.clone()),
            _ => None,
        }
    }
}

impl Lowering<'_> {
    /// What a name stands for; a new one is a local scalar.
    pub(super) fn symbol(&mut self, name: &str) -> Result<Symbol, String> {
        if let Some(symbol) = self.scope.symbols.get(name) {
            return Ok(symbol.clone());
        }
        if self.scope.externals.contains(name) {
            return Err(format!(
                "{name} is a routine; it can be called, but not passed or assigned"
            ));
        }
        let (ty, life) = (self.scope.type_of(name)?, self.scope.life_of(name));
        let home = (life == Life::Saved).then(|| self.context.module.areas.allocate(ty.size()));
        let storage = Storage::Register { home: home.transpose()? };
        let symbol = Symbol::Scalar(self.add_variable(name, ty, storage, life));
        self.scope.define(name, symbol.clone())?;
        Ok(symbol)
    }

    pub(super) fn scalar(&mut self, name: &str) -> Result<VariableId, String> {
        match self.symbol(name)? {
            Symbol::Scalar(variable) => Ok(variable),
            Symbol::Array(_) => Err(format!("the array {name} needs subscripts here")),
            _ => Err(format!("{name} is not a variable")),
        }
    }
}
