//! `qnbench report`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::output::note;
use super::rows::RowArgs;
use crate::error::Result;
use crate::report::{SEED, page, save};

const EXAMPLES: &str = "\
Examples:
  qnbench report runs.csv --out report.html
  qnbench report runs.csv scipy.csv --max-n 1000 --title 'Small problems' --out small.html
  qnbench report unfinished.csv --missing skip";

/// Write one HTML file, which works offline, with the profiles, tables and settings of result files
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The page
    #[arg(long, short, value_name = "FILE", default_value = "report.html")]
    out: PathBuf,

    /// The page's heading
    #[arg(long, value_name = "TEXT", default_value = "qnbench report")]
    title: String,

    /// The seed of the bootstrap
    #[arg(long, default_value_t = SEED)]
    seed: u64,

    #[command(flatten)]
    rows: RowArgs,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    args.rows.compare(|comparison| {
        save(&args.out, page(comparison, &args.title, args.seed)?)?;
        note(format_args!("wrote {} ({})", args.out.display(), comparison.scope()));
        Ok(ExitCode::SUCCESS)
    })
}
