//! Statements, and the count of steps that bounds their running time.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value, types};

use super::emitter::{Counter, Emitter};
use super::memory::Span;
use crate::sif::function::ir::{self, Action, Expr, Label, Loop, Statement};
use crate::sif::function::limit;
use crate::sif::function::storage::{STEPS_ALLOWED, STEPS_LEFT};

/// The number of statements in `body`, and whether any is a jump.
fn measure(body: &[Statement]) -> (i64, bool) {
    let (mut statements, mut jumps) = (0, false);
    ir::walk(body, &mut |statement| {
        statements += 1;
        jumps |= matches!(statement.action, Action::GoTo(_) | Action::Return);
    });
    (statements, jumps)
}

impl Emitter<'_, '_> {
    pub(super) fn statements(&mut self, body: &[Statement]) {
        for statement in body {
            self.line = statement.line;
            self.action(&statement.action);
        }
    }

    fn action(&mut self, action: &Action) {
        match action {
            Action::Assign(place, value) => {
                let value = self.value(value);
                self.write(place, value);
            }
            Action::Call(call) => self.call(call),
            Action::If(condition, arms) => self.branch(condition, arms),
            Action::Do(each) => self.counted_loop(each),
            Action::Label(label) => {
                let block = self.label(*label);
                self.jump(block);
                self.builder.switch_to_block(block);
                self.forget();
            }
            Action::GoTo(label) => {
                let block = self.label(*label);
                self.leave_for(block);
            }
            Action::Return => self.leave_for(self.exit),
            Action::Spend(steps) => {
                let steps = self.word(*steps as i64);
                self.spend(steps);
            }
            Action::Fail(cause) => {
                let always = self.constant(true.into());
                self.fail_if(always, cause);
            }
        }
    }

    fn label(&mut self, label: Label) -> Block {
        *self.labels.entry(label).or_insert_with(|| self.builder.create_block())
    }

    /// Jumps, and puts whatever follows into a block that nothing reaches.
    fn leave_for(&mut self, block: Block) {
        self.jump(block);
        let unreachable = self.builder.create_block();
        self.enter(unreachable);
    }

    fn branch(&mut self, condition: &Expr, arms: &[Vec<Statement>; 2]) {
        let condition = self.value(condition);
        let end = self.builder.create_block();
        let blocks = arms
            .each_ref()
            .map(|arm| if arm.is_empty() { end } else { self.builder.create_block() });
        self.builder.ins().brif(condition, blocks[0], &[], blocks[1], &[]);
        for (arm, block) in arms.iter().zip(blocks).filter(|(arm, _)| !arm.is_empty()) {
            self.enter(block);
            self.skippable(|this| this.statements(arm));
            self.jump(end);
        }
        self.enter(end);
    }

    /// Allows the steps of one element or group, if `body` can spend any.
    pub(super) fn allow_steps(&mut self, body: &[Statement]) {
        let mut spends = false;
        ir::walk(body, &mut |it| spends |= matches!(it.action, Action::Call(_) | Action::Do(_)));
        if spends {
            let steps = self.load_word(self.reserved(STEPS_ALLOWED));
            self.store(steps, self.reserved(STEPS_LEFT));
        }
    }

    fn spend(&mut self, steps: Value) {
        let left = self.load_word(self.reserved(STEPS_LEFT));
        let left = self.builder.ins().isub(left, steps);
        self.store(left, self.reserved(STEPS_LEFT));
        let exhausted = self.compare(IntCC::SignedLessThan, left, 0);
        self.fail_if(exhausted, limit::STEPS);
    }

    /// Counts in 64 bits, where nothing overflows. The number of trips is fixed beforehand.
    fn counted_loop(&mut self, each: &Loop) {
        let [first, last, step] = each.range.each_ref().map(|bound| {
            let bound = self.value(bound);
            self.widen(bound)
        });
        let trips = self.trips(each, [first, last, step]);
        // A loop that runs to its end pays once, before it starts.
        let (statements, jumps) = measure(&each.body);
        if !jumps {
            let steps = self.builder.ins().imul_imm_s(trips, 1 + statements);
            self.spend(steps);
        }
        let distance = self.builder.ins().imul(trips, step);
        let end = self.builder.ins().iadd(first, distance);
        let span = self.counter_span(each);
        self.repeat([first, end, step], |this, wide| {
            if jumps {
                this.action(&Action::Spend(1 + statements as usize));
            }
            let narrow = this.set_counter(each, wide);
            this.counters.push(Counter { variable: each.counter, wide, narrow, span });
            this.statements(&each.body);
            this.counters.pop();
        });
        self.set_counter(each, end);
    }

    fn set_counter(&mut self, each: &Loop, wide: Value) -> Value {
        let narrow = self.builder.ins().ireduce(types::I32, wide);
        self.write(&each.counter.into(), narrow);
        narrow
    }

    /// max((last - first + step) / step, 0)
    fn trips(&mut self, each: &Loop, [first, last, step]: [Value; 3]) -> Value {
        let distance = self.builder.ins().isub(last, first);
        let mut trips = self.builder.ins().iadd(distance, step);
        if each.range[2].constant() != Some(1.into()) {
            let zero = self.compare(IntCC::Equal, step, 0);
            self.fail_if(zero, "the step of a DO loop is zero");
            trips = self.builder.ins().sdiv(trips, step);
        }
        let zero = self.word(0);
        self.builder.ins().smax(trips, zero)
    }

    /// Whichever way the counter goes, it stays between the two bounds.
    fn counter_span(&self, each: &Loop) -> Option<Span> {
        let (first, last) = (self.span(&each.range[0])?, self.span(&each.range[1])?);
        Some(match each.range[2].constant().map(|step| step.integer()) {
            Some(1..) if first.least <= last.most => Span { least: first.least, most: last.most },
            _ => Span { least: first.least.min(last.least), most: first.most.max(last.most) },
        })
    }

    /// Emits `body` for `first`, `first + step` and so on, up to but not including `end`.
    pub(super) fn repeat(
        &mut self,
        [first, end, step]: [Value; 3],
        body: impl FnOnce(&mut Self, Value),
    ) {
        let [top, after] = [(); 2].map(|()| self.builder.create_block());
        let index = self.builder.append_block_param(top, types::I64);
        let continue_from = |this: &mut Self, next| {
            let more = this.builder.ins().icmp(IntCC::NotEqual, next, end);
            this.builder.ins().brif(more, top, &[BlockArg::Value(next)], after, &[]);
        };
        continue_from(self, first);
        self.builder.switch_to_block(top);
        self.skippable(|this| body(this, index));
        let next = self.builder.ins().iadd(index, step);
        continue_from(self, next);
        self.builder.seal_block(top);
        self.enter(after);
    }
}
