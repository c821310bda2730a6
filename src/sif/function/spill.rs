//! Keeps compiling linear. Its cost grows as registers times branches, so in a very large routine
//! or type most scalars stay in memory. No value changes.

use super::effects::Effects;
use super::fault::{Fault, OnLine};
use super::ir::{self, Action, Module, Part, Statement, Storage, VariableId};

/// Bounds registers times weight. The routines of the `cutest` set are well within it.
const BUDGET: usize = 1_000_000;

/// What a branch weighs against a plain statement: it needs a merge of each live register.
const BRANCH_WEIGHT: usize = 16;

pub(crate) fn large_bodies(
    module: &mut Module,
    effects: &Effects,
    parts: [&Part; 2],
) -> Result<(), Fault> {
    let routines = module.routines.iter().map(|routine| &routine.body);
    let kernels = parts.iter().flat_map(|part| part.kernels.iter().flatten());
    let bodies = routines.chain(kernels.map(|it| &it.body)).chain(parts.map(|it| &it.globals));
    for body in bodies {
        for id in excess(effects, body) {
            let storage = &mut module.variables[id].storage;
            if let Storage::Register { home } = *storage {
                let address = home.map_or_else(|| module.areas.allocate(8), Ok);
                *storage = Storage::Static { address: address.on_line(body[0].line)?, len: 1 };
            }
        }
    }
    Ok(())
}

/// The variables of `body` beyond those that the budget has room for.
fn excess(effects: &Effects, body: &[Statement]) -> impl Iterator<Item = VariableId> {
    let mut weight = 1;
    ir::walk(body, &mut |statement| {
        let branches =
            matches!(statement.action, Action::If(..) | Action::Do(_) | Action::Label(_));
        weight += if branches { BRANCH_WEIGHT } else { 1 };
    });
    ir::sorted(effects.used(body)).into_iter().skip(BUDGET / weight)
}
