//! Benchmarks BFGS methods on the CUTEst test problems.
//!
//! Data flows one way: set, problem, solver, row, report.
#![allow(dead_code, unused_imports)]

mod check;
mod cli;
mod error;
mod kernel;
mod panics;
mod problem;
mod report;
mod run;
mod sheet;
mod sif;
mod solver;
mod study;
mod text;

pub use cli::main;
pub use error::Error;
#[doc(hidden)]
pub use problem::timing;
pub use problem::{Evaluator, Problem};
pub use run::{Bench, Plan, Results, Row};
pub use solver::{Outcome, Settings, Solution, Solver, Step, Stop, StopTest, Task, solve, solver};
