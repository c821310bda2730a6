//! `study draw`: the figures, and the blocks of the pages.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use super::claims::{self, Finding, Grounds};
use super::file::{Claim, Drawing, Study};
use super::luck::Luck;
use super::{page, tables};
use crate::error::{Listener, Result};
use crate::report::{Figure, FigureSpec, Metric, Table};
use crate::text;

/// What `study draw` did.
pub(crate) struct Drawn {
    pub written: Vec<PathBuf>,
    /// The claims that do not hold, are unclear or rest on partial rows, each with its verdict.
    pub failed: Vec<String>,
}

/// The text of each block that a page can ask for, by name.
type Blocks = BTreeMap<String, String>;

impl Study {
    /// Draws the figures and fills the pages, from the rows alone.
    pub(crate) fn draw(&self, listener: &dyn Listener) -> Result<Drawn> {
        let mut said = BTreeSet::new();
        // Many figures and claims draw on the same files.
        let warn = &mut |warning: &String| {
            if said.insert(warning.clone()) {
                listener.warn(warning);
            }
        };
        let mut written = self.keep_decrease()?;
        for drawing in &self.figures {
            written.push(self.figure(drawing, warn)?);
        }
        let mut blocks = self.run_blocks(warn)?;
        for field in &self.fields {
            let rows = self.rows(&field.rows, [&field.solvers])?;
            blocks.insert(format!("table {}", field.name), field.markdown(&rows, warn)?);
        }
        let failed = self.claim_blocks(&mut blocks, warn)?;
        for name in &self.pages {
            // In another folder, the study's own page is the pattern for the first one there.
            let (path, own) = (self.folder.join(name), self.path.with_file_name(name));
            let source = if path.exists() { &path } else { &own };
            let text = text::read_or_warn(source, |text| listener.warn(text))?;
            crate::report::save(&path, page::fill(source, &text, &blocks)?)?;
            written.push(path);
        }
        Ok(Drawn { written, failed })
    }

    fn figure(&self, drawing: &Drawing, warn: &mut impl FnMut(&String)) -> Result<PathBuf> {
        let mut rows = self.rows(&drawing.rows, [&drawing.solvers])?;
        for (solver, name) in &drawing.names {
            rows.dataset.rename(&format!("{solver}={name}"))?;
        }
        let (comparison, _) = rows.compare(&rows.filter)?;
        comparison.warnings.iter().for_each(warn);
        let (metrics, title) = (drawing.metrics.clone(), drawing.title.clone());
        let Drawing { max_tau, y_range, size, .. } = *drawing;
        let spec = FigureSpec { metrics, title, max_tau, y_range, size, ..Default::default() };
        let path = self.folder.join(&drawing.out);
        Figure::new(&[comparison], &spec)?.save(&path)?;
        Ok(path)
    }

    fn run_blocks(&self, warn: &mut impl FnMut(&String)) -> Result<Blocks> {
        let mut blocks = Blocks::new();
        for run in &self.runs {
            let rows = self.rows(std::slice::from_ref(&run.out), [&run.solvers])?;
            let ((comparison, partial), out) = (rows.compare(&rows.filter)?, run.out.display());
            partial.as_ref().inspect(|partial| warn(&format!("{out} is {partial}")));
            let remark =
                partial.map_or(String::new(), |partial| format!(" (The rows are {partial}.)"));
            comparison.warnings.iter().for_each(&mut *warn);
            let table = Table::outcomes(&comparison).markdown();
            blocks.insert(format!("outcomes {out}"), format!("{}:\n\n{table}", comparison.scope()));
            blocks.insert(format!("unsolved {out}"), comparison.unsolved_sentence() + &remark);
            blocks.insert(format!("time {out}"), comparison.time_sentence() + &remark);
        }
        Ok(blocks)
    }

    /// The luck in evaluations and in each claim's metric, if the study measures it.
    fn lucks(&self) -> Result<HashMap<Metric, Luck>> {
        let Some(file) = &self.luck else { return Ok(HashMap::new()) };
        let rows = self.rows(std::slice::from_ref(file), [""; 0])?;
        let is_used = |&metric: &Metric| {
            metric == Metric::Evaluations || self.claims.iter().any(|own| own.metric() == metric)
        };
        let measure = |metric| Ok((metric, Luck::measure(&rows, metric)?));
        Metric::ALL.into_iter().filter(is_used).map(measure).collect()
    }

    /// Adds the blocks that rest on the claims, and returns the claims that have failed.
    fn claim_blocks(
        &self,
        blocks: &mut Blocks,
        warn: &mut impl FnMut(&String),
    ) -> Result<Vec<String>> {
        let lucks = self.lucks()?;
        let mut findings = Vec::new();
        for claim @ Claim { rows, pairs, .. } in &self.claims {
            let rows = self.rows(rows, pairs.iter().flatten())?;
            let by_decrease = self.by_decrease(&claim.rows, &rows)?;
            let luck = lucks.get(&claim.metric());
            let finding =
                claims::judge(claim, &Grounds { rows, by_decrease, luck, sizes: &self.sizes })?;
            finding.warnings.iter().for_each(&mut *warn);
            findings.push(finding);
        }
        blocks.extend(lucks.get(&Metric::Evaluations).map(|luck| ("luck".into(), luck.markdown())));
        blocks.insert("claims".into(), tables::summary(&findings));
        blocks.insert("evidence".into(), tables::evidence(&findings));
        let groups: BTreeSet<_> = self.claims.iter().filter_map(|own| own.group.as_ref()).collect();
        for group in groups {
            let members = findings.iter().filter(|own| own.claim.group.as_ref() == Some(group));
            blocks.insert(format!("claims {group}"), tables::summary(members));
        }
        Ok(findings.iter().filter_map(Finding::failure).collect())
    }
}
