//! The command line: flags and printing, no logic.

mod selection;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::Result;

/// Benchmarks BFGS methods on the CUTEst test problems
#[derive(Parser)]
#[command(name = "qnbench", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

/// Runs the command line on the arguments of this process.
pub fn main() -> ExitCode {
    let Cli { command } = Cli::parse();
    dispatch(command).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(if error.is_bad_call() { 2 } else { 1 })
    })
}

fn dispatch(command: Command) -> Result<ExitCode> {
    match command {}
}
