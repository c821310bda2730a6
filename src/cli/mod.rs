//! The command line: flags and printing, no logic.

mod check;
mod completions;
mod eval;
mod fetch;
mod list;
mod output;
mod selection;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::Result;
use crate::solver::spec::Catalog;

/// Benchmarks BFGS methods on the CUTEst test problems
#[derive(Parser)]
#[command(name = "qnbench", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    List(list::Args),
    Eval(eval::Args),
    Check(check::Args),
    Fetch(fetch::Args),
    Completions(completions::Args),
}

/// Runs the command line on the arguments of this process.
pub fn main() -> ExitCode {
    let Cli { command } = Cli::parse();
    dispatch(command).unwrap_or_else(|error| {
        output::note(format_args!("error: {error}"));
        ExitCode::from(if error.is_bad_call() { 2 } else { 1 })
    })
}

fn dispatch(command: Command) -> Result<ExitCode> {
    match command {
        Command::List(args) => list::run(&args, &Catalog::default()),
        Command::Eval(args) => eval::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Fetch(args) => fetch::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    }
}
