//! Finds the header of a table, and the rows below it.

use std::fmt::Display;
use std::path::Path;

use csv::StringRecord;

/// The error is a message that names the file and the line.
pub(super) type Result<T> = std::result::Result<T, String>;

/// The name of a column, and the other headers that may stand for it, best first.
pub(crate) type Heading<'a> = (&'a str, &'a [&'a str]);

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many lines that are not empty are searched for the header.
const HEADER_SEARCH: usize = 50;

pub(super) struct Header {
    /// As they are written.
    pub titles: Vec<String>,
    pub names: Vec<String>,
    pub separator: u8,
    line: usize,
    /// The byte at which the rows start.
    pub end: usize,
}

impl Header {
    pub(super) fn find(
        path: &Path,
        text: &str,
        required: &[&str],
        headings: &[Heading<'_>],
    ) -> Result<Self> {
        let mut end = 0;
        let lines = text.split_inclusive('\n').zip(1..).map(|(content, line)| {
            end += content.len();
            (content, line, end)
        });
        let filled = lines.filter(|(content, ..)| !tidy(content).is_empty()).take(HEADER_SEARCH);
        let candidates = filled.flat_map(|(content, line, end)| {
            SEPARATORS.map(|separator| {
                let cells = reader(content, separator).into_records().flatten().next();
                let titles: Vec<_> =
                    cells.iter().flatten().map(|cell| tidy(cell).to_owned()).collect();
                let mut names: Vec<_> = titles.iter().map(|title| column_name(title)).collect();
                if names.iter().any(|name| !name.is_empty()) {
                    rename(&mut names, headings);
                }
                Self { titles, names, separator, line, end }
            })
        });
        // Each candidate builds a CSV reader, which is slow, so the first that lacks nothing is the last.
        let mut tried = Vec::new();
        for header in candidates {
            let is_complete = header.lacking(required).is_empty();
            tried.push(header);
            if is_complete {
                break;
            }
        }
        let Some(best) = tried.into_iter().min_by_key(|header| header.lacking(required).len())
        else {
            return Err(format!("{}: the file is empty", path.display()));
        };
        let needed = required.join(", ");
        let lacking = best.lacking(required);
        if lacking.len() == required.len() {
            return Err(format!("{}: no header row names the columns {needed}", path.display()));
        }
        let is_repeated =
            |&(at, name): &(usize, &String)| !name.is_empty() && best.names[..at].contains(name);
        let cause = match (lacking.first(), best.names.iter().enumerate().find(is_repeated)) {
            (Some(name), _) => format!("the header has no column `{name}`; it needs {needed}"),
            (None, Some((_, name))) => {
                format!("two columns are named `{name}`; rename or delete one")
            }
            (None, None) => return Ok(best),
        };
        Err(on_line(path, best.line, cause))
    }

    fn lacking<'a>(&self, required: &[&'a str]) -> Vec<&'a str> {
        required.iter().copied().filter(|&name| !self.names.iter().any(|own| own == name)).collect()
    }

    /// The rows of `body`, which follows the header, each with its line.
    pub(super) fn rows(&self, path: &Path, body: &str) -> Result<Vec<(usize, StringRecord)>> {
        let mut reader = reader(body, self.separator);
        let (mut rows, mut start, mut next_line) = (Vec::new(), 0, self.line + 1);
        let mut cells = StringRecord::new();
        while reader.read_record(&mut cells).map_err(|cause| on_line(path, next_line, cause))? {
            let source = &body[start..reader.position().byte() as usize];
            let content = source.trim_start_matches('\n');
            let line = next_line + source.len() - content.len();
            start += source.len();
            next_line += source.matches('\n').count();
            // The reader lets an open quote swallow the rows after it.
            if content.trim_end().contains('\n') && content.matches('"').count() % 2 == 1 {
                return Err(on_line(path, line, "a quote is opened and never closed"));
            }
            let is_header = cells
                .iter()
                .map(column_name)
                .eq(self.titles.iter().map(|title| column_name(title)));
            if !is_header && cells.iter().any(|cell| !tidy(cell).is_empty()) {
                rows.push((line, cells.clone()));
            }
        }
        Ok(rows)
    }
}

pub(super) fn on_line(path: &Path, line: usize, cause: impl Display) -> String {
    format!("{}:{line}: {cause}", path.display())
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Files that were joined end to end keep their byte-order marks.
pub(super) fn tidy(cell: &str) -> &str {
    cell.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}')
}

/// A header in lower case, with `_` for blanks and hyphens.
pub(crate) fn column_name(cell: &str) -> String {
    tidy(cell).to_lowercase().replace([' ', '\u{a0}', '-'], "_")
}

/// Gives each column the name for which its header stands. Of two headings for one name, the
/// first counts; a header that is the name itself gives way only to a heading that does not list it.
pub(super) fn rename(names: &mut [String], headings: &[Heading<'_>]) {
    let mut is_settled = vec![false; names.len()];
    for (index, (name, others)) in headings.iter().enumerate() {
        let is_forced = headings[index + 1..].iter().any(|(later, _)| later == name);
        let is_free =
            |header: &str| (0..names.len()).find(|&at| !is_settled[at] && names[at] == header);
        let mut headers = (!is_forced).then_some(name).into_iter().chain(*others);
        let is_taken = (0..names.len()).any(|at| is_settled[at] && names[at] == *name);
        if let Some(at) = headers.find_map(|header| is_free(header)).filter(|_| !is_taken) {
            names.iter_mut().filter(|own| is_forced && *own == name).for_each(String::clear);
            (names[at], is_settled[at]) = ((*name).into(), true);
        }
    }
}
