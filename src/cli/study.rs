//! `qnbench study`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;

use super::closing;
use super::output::{note, print};
use super::selection::warn;
use crate::error::Result;
use crate::problem::collection::Selection;
use crate::run::{Bench, Benchmark, Ending};
use crate::study::Study;

const EXAMPLES: &str = "\
Examples:
  qnbench study run results/study.toml --dir rerun    make every run again; repeat it to resume
  qnbench study draw results/study.toml               redraw the figures and tables from the rows";

/// Make the runs of a study file, or draw its figures and judge its claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make the runs that the study's result files lack
    Run(RunArgs),
    /// Draw the study's figures and fill in the tables of its pages
    Draw(FileArgs),
}

#[derive(clap::Args)]
struct FileArgs {
    /// The study file
    #[arg(value_name = "STUDY.toml", value_hint = ValueHint::FilePath)]
    study: PathBuf,

    /// The folder of the rows, figures and pages [default: that of the study file]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
}

#[derive(clap::Args)]
struct RunArgs {
    #[command(flatten)]
    file: FileArgs,

    /// Leave larger problems for a later call
    #[arg(long, value_name = "N")]
    max_n: Option<usize>,

    /// How many runs to make at a time [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Look for SIF files here first, then in $MASTSIF and in the cache
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    sif_dir: Option<PathBuf>,

    /// Download nothing
    #[arg(long)]
    offline: bool,
}

pub(super) fn run(args: Args, bench: &Bench) -> Result<ExitCode> {
    match args.action {
        Action::Run(args) => make_runs(args, bench),
        Action::Draw(FileArgs { study, dir }) => {
            for path in Study::read(&study, dir.as_deref(), &warn)?.draw(&warn)? {
                note(format_args!("wrote {}", path.display()));
            }
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn make_runs(args: RunArgs, bench: &Bench) -> Result<ExitCode> {
    let RunArgs { file, max_n, jobs, sif_dir, offline } = args;
    let selection = Selection { max_n, sif_dir, offline, ..Selection::default() };
    let base = Benchmark { selection, jobs, is_command: true, ..Benchmark::default() };
    let mut status = 0;
    let study = Study::read(&file.study, file.dir.as_deref(), &warn)?;
    for benchmark in study.benchmarks(bench, &base)? {
        benchmark.output.iter().try_for_each(|output| print(output.path.display()))?;
        let results = benchmark.run(&warn)?;
        closing::tables(&benchmark, &results).iter().try_for_each(print)?;
        print(format_args!("{}\n", closing::verdict(&benchmark, &results)))?;
        closing::faults(&results, false);
        status = status.max(closing::status(&results, false));
        if results.ending != Ending::Finished {
            note("Give the same command again to go on.");
            break;
        }
    }
    Ok(ExitCode::from(status))
}
