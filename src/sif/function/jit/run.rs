//! Owning and calling compiled code. All of the back end's `unsafe` is here.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::sync::{Mutex, PoisonError};

use cranelift_jit::JITModule;
use cranelift_module::FuncId;

use super::Access;
use super::batch::Pointers;
use super::emitter::Linker;
use crate::sif::function::effects::Effects;
use crate::sif::function::fault::Fault;
use crate::sif::function::ir::Module;
use crate::sif::function::storage::Layout;

type Function = unsafe extern "C" fn(*mut u64, *const Pointers) -> u32;

/// The machine code of one problem, freed on drop.
pub(crate) struct Code {
    /// Locked only to look functions up: the module is not `Sync`.
    jit: Mutex<ManuallyDrop<JITModule>>,
    layout: Layout,
    /// Compiled code returns an index into these, plus 1.
    faults: Vec<Fault>,
    entries: Vec<Entry>,
}

/// A function that Rust calls, and the numbers of entries that it uses of a [`Batch`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub function: FuncId,
    pub variables: usize,
    pub parameters: usize,
    pub access: Access,
}

/// Names an entry of one [`Code`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct EntryId(usize);

/// The inputs and outputs of `values.len()` elements or groups.
#[derive(Default)]
pub(crate) struct Batch<'a> {
    pub x: &'a [f64],
    /// Indices into `x`; empty for groups.
    pub variables: &'a [u32],
    pub parameters: &'a [f64],
    pub values: &'a mut [f64],
    pub gradients: &'a mut [f64],
}

/// The memory that one evaluator runs the code on.
pub(crate) struct State<'a> {
    code: &'a Code,
    functions: Vec<Function>,
    memory: Box<[u64]>,
}

impl Code {
    pub(super) fn new(jit: JITModule, layout: Layout) -> Self {
        Self {
            jit: Mutex::new(ManuallyDrop::new(jit)),
            layout,
            faults: Vec::new(),
            entries: Vec::new(),
        }
    }

    pub(super) fn linker<'a>(&'a mut self, module: &'a Module, effects: &'a Effects) -> Linker<'a> {
        let Self { jit, layout, faults, entries } = self;
        let jit = jit.get_mut().unwrap_or_else(PoisonError::into_inner);
        Linker {
            jit,
            module,
            effects,
            layout,
            faults,
            entries,
            routines: vec![None; module.routines.len()],
            unrolled: 0,
        }
    }

    pub(crate) fn state(&self) -> State<'_> {
        let jit = self.jit.lock().unwrap_or_else(PoisonError::into_inner);
        let function = |entry: &Entry| {
            // SAFETY: every entry was compiled with this signature, under the host's convention.
            unsafe {
                std::mem::transmute::<*const u8, Function>(
                    jit.get_finalized_function(entry.function),
                )
            }
        };
        let functions = self.entries.iter().map(function).collect();
        State { code: self, functions, memory: self.layout.fresh_memory() }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        let jit = self.jit.get_mut().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: the module is taken once, and every `State` with pointers into it borrows `self`.
        unsafe { ManuallyDrop::take(jit).free_memory() }
    }
}

impl Linker<'_> {
    pub(super) fn export(&mut self, entry: Entry) -> EntryId {
        self.entries.push(entry);
        EntryId(self.entries.len() - 1)
    }
}

impl<'a> State<'a> {
    /// Lowers the limit on steps, so that a test reaches it soon.
    #[cfg(test)]
    pub(crate) fn allow_steps(&mut self, steps: u64) {
        self.memory[crate::sif::function::storage::STEPS_ALLOWED] = steps;
    }

    /// # Panics
    /// If a slice of `batch` is too short for the entry.
    pub(crate) fn run(&mut self, EntryId(id): EntryId, batch: Batch) -> Result<(), &'a Fault> {
        let (entry, count) = (&self.code.entries[id], batch.values.len());
        let inputs = match entry.access {
            Access::Indexed => batch.variables.len(),
            Access::Direct => batch.x.len(),
        };
        assert!(inputs.min(batch.gradients.len()) >= count * entry.variables);
        assert!(batch.parameters.len() >= count * entry.parameters);
        let pointers = Pointers {
            count,
            x: batch.x.as_ptr(),
            x_len: batch.x.len(),
            variables: batch.variables.as_ptr(),
            parameters: batch.parameters.as_ptr(),
            values: batch.values.as_mut_ptr(),
            gradients: batch.gradients.as_mut_ptr(),
        };
        // SAFETY: the memory has the layout that the code was compiled for, the lengths were
        // checked above, and the code itself checks each index into `x` or into an array.
        match unsafe { self.functions[id](self.memory.as_mut_ptr(), &pointers) } {
            0 => Ok(()),
            number => Err(&self.code.faults[number as usize - 1]),
        }
    }
}
