//! A problem of one's own, solved by the nine solvers:
//!
//!     cargo run --release --example own_problem

use qnbench::{Bench, Error, Evaluator, Plan, Problem};

/// A hanging chain of springs: the heights that make its energy least.
struct Chain {
    start: Vec<f64>,
}

impl Problem for Chain {
    fn start(&self) -> &[f64] {
        &self.start
    }

    fn evaluator(&self) -> Result<Box<dyn Evaluator + '_>, Error> {
        Ok(Box::new(|x: &[f64], g: &mut [f64]| {
            let height = |i: usize| x.get(i).copied().unwrap_or(0.0);
            let energy = |rise: f64| rise * rise / 2.0 + rise * rise * rise * rise / 4.0;
            let force = |rise: f64| rise + rise * rise * rise;
            let (mut f, mut left) = (energy(x[0]), x[0]);
            for (i, g) in g.iter_mut().enumerate() {
                let right = height(i + 1) - height(i);
                f += energy(right) + 0.01 * height(i);
                *g = force(left) - force(right) + 0.01;
                left = right;
            }
            f
        }))
    }
}

fn main() -> Result<(), Error> {
    let bench = Bench::new().problem("CHAIN", Chain { start: vec![0.0; 200] });
    for row in bench.run(&Plan::new("all").problem("CHAIN"))?.rows {
        println!("{:8}{:16}{:6}{:16.8}", row.solver, row.outcome, row.evaluations, row.f);
    }
    Ok(())
}
