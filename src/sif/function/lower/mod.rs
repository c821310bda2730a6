//! Syntax trees to the typed form: names are resolved, types checked and constants folded.

mod array;
mod block;
mod call;
mod data;
mod declare;
mod expression;
mod intrinsic;
mod part;
mod scope;

use rustc_hash::FxHashMap;

use super::fault::{Fault, OnLine};
use super::ir::{
    Action, Expr, Form, Life, Module, Place, RoutineId, Statement, Storage, Variable, VariableId,
};
use super::limit;
use super::storage::Address;
use super::syntax::unit::Unit;
use super::value::{Constant, Type};
pub(crate) use part::Signature;
use scope::Scope;

/// What all routines and parts of one problem share.
#[derive(Default)]
pub(crate) struct Context {
    pub module: Module,
    routines: FxHashMap<String, RoutineId>,
    blocks: FxHashMap<String, Address>,
    operations: usize,
    constants: usize,
}

impl Context {
    /// Declares all routines before it lowers any, as a routine may call a later one.
    pub(crate) fn new(units: &[Unit]) -> Result<Self, Fault> {
        let mut context = Self::default();
        let mut declared = Vec::new();
        for unit in units {
            let mut lowering = Lowering::new(&mut context, Scope::default(), unit.line);
            lowering.declare_unit(unit).on_line(lowering.line)?;
            declared.push((lowering.scope, lowering.out));
        }
        for (id, (unit, (scope, prologue))) in units.iter().zip(declared).enumerate() {
            let mut lowering =
                Lowering { out: prologue, ..Lowering::new(&mut context, scope, unit.line) };
            lowering.routine_body(&unit.body).on_line(lowering.line)?;
            context.module.routines[id].body = lowering.out;
        }
        Ok(context)
    }
}

/// Lowers one routine or part. Its methods fail with a cause, to which `line` belongs.
struct Lowering<'a> {
    context: &'a mut Context,
    scope: Scope,
    line: usize,
    /// The statements so far of the innermost block. Calls within expressions are put here.
    out: Vec<Statement>,
    /// Within an array expression, the loops over its dimensions.
    axes: Vec<array::Axis>,
    /// The temporaries of the cards whose present values are constants.
    known: FxHashMap<VariableId, Constant>,
    operations: usize,
}

impl<'a> Lowering<'a> {
    fn new(context: &'a mut Context, scope: Scope, line: usize) -> Self {
        let (out, axes, known) = Default::default();
        Self { context, scope, line, out, axes, known, operations: 0 }
    }

    fn count(&mut self, operations: usize) -> Result<(), String> {
        self.operations += operations;
        self.context.operations += operations;
        limit::OPERATIONS.check(self.operations)?;
        limit::ALL_OPERATIONS.check(self.context.operations)
    }

    fn count_constants(&mut self, count: usize) -> Result<(), String> {
        self.context.constants += count;
        limit::CONSTANTS.check(self.context.constants)
    }

    fn statement(&self, action: Action) -> Statement {
        Statement { line: self.line, action }
    }

    fn emit(&mut self, action: Action) {
        self.out.push(self.statement(action));
    }

    /// Collects the statements that `lower` emits, in place of emitting them.
    fn apart<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Result<(Vec<Statement>, T), String> {
        let outer = std::mem::take(&mut self.out);
        let result = lower(self)?;
        Ok((std::mem::replace(&mut self.out, outer), result))
    }

    /// Emits `actions`, to be done if `condition` holds.
    fn emit_if(&mut self, condition: Expr, actions: impl IntoIterator<Item = Action>) {
        if condition.constant() != Some(false.into()) {
            let then = actions.into_iter().map(|action| self.statement(action));
            self.emit(Action::If(condition, [then.collect(), Vec::new()]));
        }
    }

    fn variable(&self, id: VariableId) -> &Variable {
        &self.context.module.variables[id]
    }

    fn add_variable(&mut self, name: &str, ty: Type, storage: Storage, life: Life) -> VariableId {
        let variables = &mut self.context.module.variables;
        variables.push(Variable { name: name.into(), ty, storage, life });
        variables.len() - 1
    }

    /// A new scalar without a name.
    fn hidden(&mut self, ty: Type) -> VariableId {
        self.add_variable("", ty, Storage::Register { home: None }, Life::Call)
    }

    fn load(&self, place: impl Into<Place>) -> Expr {
        let place = place.into();
        Expr { ty: self.variable(place.variable).ty, form: Form::Load(place) }
    }

    /// Evaluates `value` now, into a new scalar.
    fn store(&mut self, value: Expr) -> VariableId {
        let variable = self.hidden(value.ty);
        self.emit(Action::Assign(variable.into(), value));
        variable
    }

    /// Evaluates `value` now. The result is cheap to copy, and no later statement changes it.
    fn keep(&mut self, value: Expr) -> Expr {
        if value.constant().is_some() {
            return value;
        }
        let variable = self.store(value);
        self.load(variable)
    }
}
