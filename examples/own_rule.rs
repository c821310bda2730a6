//! A secant rule and a caution rule of one's own, in the loop of the built-in solvers:
//!
//!     cargo run --release --example own_rule

use qnbench::{Bench, Error, Plan, Step};

fn norm(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// Adds a multiple of d to y that vanishes with the gradient.
fn shifted(step: &Step<'_>, y: &mut [f64]) {
    let shift = 1e-6 * norm(step.g_old);
    y.iter_mut().zip(step.d).for_each(|(y, d)| *y += shift * d);
}

/// Updates only if d and y are not nearly orthogonal.
fn angle(step: &Step<'_>) -> bool {
    step.curvature() > 1e-8 * norm(step.d) * norm(step.y)
}

fn main() -> Result<(), Error> {
    let bench = Bench::new().secant_rule("shifted", shifted).caution_rule("angle", angle);
    let plan = Plan::new("bfgsR,bfgsR:secant=shifted,bfgsR:caution=angle").set("smoke");
    for row in bench.run(&plan)?.rows {
        println!("{:10}{:22}{:16}{:6}", row.problem, row.solver, row.outcome, row.evaluations);
    }
    Ok(())
}
