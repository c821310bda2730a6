//! `study run`: a plan for each result file.

use super::file::{Call, Study};
use crate::error::{Error, Result};
use crate::run::Plan;
use crate::solver::Registry;

impl Study {
    /// The runs, each resuming its file. `base` says where problems come from, and may cap their n.
    pub(crate) fn plans(&self, registry: &Registry, base: &Plan) -> Result<Vec<Plan>> {
        let plan = |run: &Call| {
            let (selection, out) =
                (self.selection(run, &base.selection), self.folder.join(&run.out));
            let in_study = |cause| Error::usage(Error::in_file(&self.path, cause));
            registry.select(&run.solvers).map_err(in_study)?;
            // A file that exists goes on with its history or without one, as it began.
            let history = self.f_tol.is_some() && !out.exists() && self.claimed().contains(&out);
            let (solvers, starts) = (run.solvers.clone(), run.starts());
            let plan = Plan { solvers, selection, starts, history, ..base.clone() };
            Ok(plan.settings(run.settings.clone()).out(out).resume())
        };
        self.runs.iter().map(plan).collect()
    }
}
