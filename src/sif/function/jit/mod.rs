//! The back end: the typed form to machine code, by Cranelift.
//!
//! Cranelift never fuses or reorders floating-point operations, so the bits do not depend on the
//! processor. Compiled code checks every subscript, and reports a fault by returning its number.

mod batch;
mod call;
mod control;
mod emitter;
mod loops;
mod memory;
mod operator;
mod run;
mod span;

use cranelift_codegen::Context;
use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module as _};

use super::effects::{Effects, calls};
use super::ir::{Module, Part, Statement};
pub(crate) use batch::Access;
use emitter::{Emitter, Linker};
use run::Entry;
pub(crate) use run::{Batch, Code, EntryId, State};

/// The compiled form of a [`Part`].
pub(crate) struct CompiledPart {
    pub globals: Option<EntryId>,
    kernels: Vec<Option<EntryId>>,
}

impl CompiledPart {
    pub(crate) fn kernel(&self, kind: usize) -> EntryId {
        self.kernels[kind].expect("a type that is evaluated was declared as used")
    }
}

/// Compiles the element part and the group part, and the routines that they reach.
pub(crate) fn compile(
    mut module: Module,
    effects: &Effects,
    parts: [(&Part, Access); 2],
) -> Result<(Code, [CompiledPart; 2]), String> {
    let layout = std::mem::take(&mut module.areas).lay_out();
    let mut code = Code::new(host()?, layout);
    let linker = code.linker(&module, effects);
    let mut compiler =
        Compiler { context: Context::new(), scratch: FunctionBuilderContext::new(), linker };
    let [elements, groups] = parts.map(|(part, access)| compiler.part(part, access));
    let parts = [elements?, groups?];
    compiler.linker.jit.finalize_definitions().map_err(|error| error.to_string())?;
    Ok((code, parts))
}

fn host() -> Result<JITModule, String> {
    let mut flags = settings::builder();
    let verify = if cfg!(test) { "true" } else { "false" };
    for (name, value) in [
        ("opt_level", "speed"),
        ("enable_verifier", verify),
        ("unwind_info", "false"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags));
    let isa = isa.map_err(|error| error.to_string())?;
    if isa.pointer_type() != types::I64 {
        return Err("the processor must have 64-bit addresses".into());
    }
    Ok(JITModule::new(JITBuilder::with_isa(isa, cranelift_module::default_libcall_names())))
}

/// A function of `pointers` pointers, the first to the memory, that returns a fault's number or 0.
fn signature(jit: &JITModule, pointers: usize) -> Signature {
    let mut signature = jit.make_signature();
    signature.params = vec![AbiParam::new(types::I64); pointers];
    signature.returns.push(AbiParam::new(types::I32));
    signature
}

struct Compiler<'a> {
    context: Context,
    scratch: FunctionBuilderContext,
    linker: Linker<'a>,
}

impl Compiler<'_> {
    fn part(&mut self, part: &Part, access: Access) -> Result<CompiledPart, String> {
        let mut compiled = CompiledPart { globals: None, kernels: Vec::new() };
        if !part.globals.is_empty() {
            let function =
                self.define(&part.globals, 2, &|emitter| emitter.globals(&part.globals))?;
            compiled.globals =
                Some(self.linker.export(Entry { function, variables: 0, parameters: 0, access }));
        }
        for kernel in &part.kernels {
            let entry = kernel.as_ref().map(|kernel| {
                let function =
                    self.define(&kernel.body, 2, &|emitter| emitter.batch(kernel, access))?;
                let (variables, parameters) = (kernel.variables.len(), kernel.parameters.len());
                Ok::<_, String>(self.linker.export(Entry {
                    function,
                    variables,
                    parameters,
                    access,
                }))
            });
            compiled.kernels.push(entry.transpose()?);
        }
        Ok(compiled)
    }

    /// Compiles the routines that `body` calls, and then what `emit` makes of it.
    fn define(
        &mut self,
        body: &[Statement],
        pointers: usize,
        emit: &dyn Fn(&mut Emitter),
    ) -> Result<FuncId, String> {
        for (_, id) in calls(body) {
            if self.linker.routines[id].is_none() {
                let routine = &self.linker.module.routines[id];
                let emit: &dyn Fn(&mut Emitter) = &|emitter| emitter.routine(routine);
                self.linker.routines[id] = Some(self.define(&routine.body, 1, emit)?);
            }
        }
        self.linker.jit.clear_context(&mut self.context);
        self.context.func.signature = signature(self.linker.jit, pointers);
        let builder = FunctionBuilder::new(&mut self.context.func, &mut self.scratch);
        let mut emitter = Emitter::new(builder, &mut self.linker);
        emit(&mut emitter);
        emitter.finish();
        let jit = &mut *self.linker.jit;
        let function = jit.declare_anonymous_function(&self.context.func.signature);
        let function = function.map_err(|error| error.to_string())?;
        jit.define_function(function, &mut self.context).map_err(|error| format!("{error:?}"))?;
        Ok(function)
    }
}
