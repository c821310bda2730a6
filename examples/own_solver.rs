//! A solver of one's own, with the whole command line:
//!
//!     cargo run --release --example own_solver -- run --set smoke --solvers bb,bfgsRS --out bb.csv

use std::process::ExitCode;

use ndarray::Array1;
use qnbench::{Bench, Solver, Stop, Task};

/// Barzilai and Borwein's gradient method, with a search that lets f rise for a while.
struct BarzilaiBorwein;

impl Solver for BarzilaiBorwein {
    fn minimize(&self, task: &mut Task<'_>) -> Result<Vec<f64>, Stop> {
        let mut x = Array1::from(task.start().to_vec());
        let (mut f, mut g) = evaluate(task, &x)?;
        let (mut recent, mut step) = ([f; 10], 1.0 / g.dot(&g).sqrt());
        while !task.is_solved(f, g.dot(&g).sqrt()) {
            let trial = &x - step * &g;
            if trial == x {
                // Give up by returning: qnbench judges the point.
                break;
            }
            let (f_new, g_new) = evaluate(task, &trial)?;
            let ceiling = recent.into_iter().fold(f, f64::max) - 1e-4 * step * g.dot(&g);
            if f_new <= ceiling {
                let (d, y) = (&trial - &x, &g_new - &g);
                step = if d.dot(&y) > 0.0 { d.dot(&d) / d.dot(&y) } else { 2.0 * step }.min(1e10);
                (x, f, g) = (trial, f_new, g_new);
                recent.rotate_left(1);
                recent[9] = f;
                task.end_iteration()?;
            } else {
                step /= 2.0;
            }
        }
        Ok(x.to_vec())
    }
}

fn evaluate(task: &mut Task<'_>, x: &Array1<f64>) -> Result<(f64, Array1<f64>), Stop> {
    let mut g = vec![0.0; x.len()];
    Ok((task.evaluate(&x.to_vec(), &mut g)?, g.into()))
}

fn main() -> ExitCode {
    Bench::new().solver("bb", BarzilaiBorwein).main()
}
