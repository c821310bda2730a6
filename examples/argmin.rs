//! A solver from another crate, argmin's L-BFGS, with the whole command line:
//!
//!     cargo run --release --example argmin -- run --set smoke --solvers argmin,lbfgs --out -

use std::cell::RefCell;
use std::process::ExitCode;

use argmin::core::{CostFunction, Error, Executor, Gradient, State};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use qnbench::{Bench, Solver, Stop, Task};

/// The task as argmin's kind of problem. argmin asks for f and g apart, and for some points twice,
/// so the last evaluation is kept.
struct Shared<'t, 'a> {
    task: &'t mut Task<'a>,
    last: (Vec<f64>, f64, Vec<f64>),
    /// Why the task refused an evaluation. argmin's line search does not pass errors on.
    stop: Option<Stop>,
}

struct Adapter<'s, 't, 'a>(&'s RefCell<Shared<'t, 'a>>);

impl Adapter<'_, '_, '_> {
    fn evaluate(&self, x: &Vec<f64>) -> Result<(f64, Vec<f64>), Error> {
        let Shared { task, last, stop } = &mut *self.0.borrow_mut();
        if last.0 != *x {
            let mut g = vec![0.0; x.len()];
            let f = task.evaluate(x, &mut g).inspect_err(|cause| *stop = Some(cause.clone()))?;
            *last = (x.clone(), f, g);
        }
        Ok((last.1, last.2.clone()))
    }
}

impl CostFunction for Adapter<'_, '_, '_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, x: &Vec<f64>) -> Result<f64, Error> {
        Ok(self.evaluate(x)?.0)
    }
}

impl Gradient for Adapter<'_, '_, '_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, x: &Vec<f64>) -> Result<Vec<f64>, Error> {
        Ok(self.evaluate(x)?.1)
    }
}

struct Argmin;

impl Solver for Argmin {
    fn minimize(&self, task: &mut Task<'_>) -> Result<Vec<f64>, Stop> {
        let (start, settings) = (task.start(), task.settings());
        let shared = RefCell::new(Shared { task, last: Default::default(), stop: None });
        let run = || {
            let search = MoreThuenteLineSearch::new().with_c(settings.armijo, settings.wolfe)?;
            let solver = LBFGS::new(search, 10).with_tolerance_grad(settings.tol)?;
            Executor::new(Adapter(&shared), solver.with_tolerance_cost(0.0)?)
                .configure(|state| state.param(start.to_vec()).max_iters(settings.max_iterations))
                .run()
                .map(|result| result.state)
        };
        let ended = run();
        let Shared { task, stop, .. } = shared.into_inner();
        stop.map_or(Ok(()), Err)?;
        let state = ended.map_err(qnbench::Error::new)?;
        (0..state.get_iter()).try_for_each(|_| task.end_iteration())?;
        Ok(state.best_param.unwrap_or_else(|| start.to_vec()))
    }
}

fn main() -> ExitCode {
    Bench::new().solver("argmin", Argmin).main()
}
