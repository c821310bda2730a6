//! Set lists: names with parameters, as lines of text or as a table with a header.

use std::path::Path;

use crate::error::{Error, Result};
use crate::problem::Params;
use crate::sheet::{Heading, Record, Sheet, column_name};
use crate::text;

/// The headers that people give to a column of problems, and to one of their sizes.
pub(crate) const PROBLEM: Heading = (
    "problem",
    &[
        "problem_name",
        "problemname",
        "prob_name",
        "probname",
        "pname",
        "prob",
        "problems",
        "test_problem",
        "instance",
        "name",
        "names",
    ],
);
pub(crate) const SIZE: Heading = (
    "n",
    &[
        "nvar",
        "nvars",
        "n_var",
        "n_vars",
        "n_variables",
        "num_vars",
        "num_variables",
        "variables",
        "number_of_variables",
        "vars",
        "#var",
        "#vars",
        "nv",
        "dim",
        "dims",
        "ndim",
        "dimension",
        "dimensions",
        "problem_dimension",
        "size",
        "problem_size",
    ],
);
const PARAMS: Heading = ("params", &["parameters", "param"]);

/// A name or path, and what the list says of it.
#[derive(Debug, PartialEq, Clone)]
pub(crate) struct Item {
    pub name: String,
    pub params: Params,
    pub n: Option<usize>,
}

impl Item {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.to_owned(), params: Params::default(), n: None }
    }
}

/// The items of a file, each with its line.
pub(crate) fn read(path: &Path, warn: &mut dyn FnMut(String)) -> Result<Vec<(usize, Item)>> {
    parse(path, &text::read(path)?, warn)
}

fn parse(path: &Path, text: &str, warn: &mut dyn FnMut(String)) -> Result<Vec<(usize, Item)>> {
    let mut items = Vec::new();
    if let Some(table) = table(text) {
        let sheet = Sheet::parse_as(path, &table, &["problem"], &[PROBLEM, SIZE, PARAMS])?;
        for record in sheet.records() {
            items.push((record.line(), row(&record)?));
        }
        let is_counts = |name: &&String| {
            !["", "id", "#"].contains(&name.as_str())
                && sheet.records().all(|record| matches!(record.count(name), Ok(Some(1..))))
        };
        let is_sized = items.iter().any(|(_, item)| item.n.is_some() || !item.params.is_empty());
        if let Some(name) = sheet.columns().iter().find(is_counts).filter(|_| !is_sized) {
            let path = path.display();
            warn(format!("{path}: the column `{name}` is ignored; if it holds sizes, name it `n`"));
        }
    } else {
        for (content, number) in text.lines().zip(1..) {
            let found = line(content).map_err(|cause| Error::at(path, number, cause))?;
            items.extend(found.into_iter().map(|item| (number, item)));
        }
    }
    if items.is_empty() {
        return Err(Error::in_file(path, "the list names no problem"));
    }
    Ok(items)
}

/// The text as CSV, without comments and Markdown's rules, if it is a table with a header.
fn table(text: &str) -> Option<String> {
    let is_rule = |line: &str| line.contains("--") && line.chars().all(|c| "-|:+ ".contains(c));
    let lines = text.lines().map(|line| match line.trim_start() {
        line if line.starts_with('#') || is_rule(line) => "",
        _ => line,
    });
    let is_header = |cell: &str| {
        let name = column_name(cell.trim().trim_matches('"'));
        name == PROBLEM.0 || PROBLEM.1.contains(&name.as_str())
    };
    let is_spaced = |line: &str| {
        let is_size =
            |word: &str| SIZE.0 == column_name(word) || SIZE.1.contains(&&*column_name(word));
        line.split_whitespace().any(is_header) && line.split_whitespace().any(is_size)
    };
    // The last newline lets the last row, like any other, leave out empty cells at its end.
    if lines.clone().flat_map(|line| line.split([',', ';', '\t', '|'])).any(is_header) {
        Some(lines.map(|line| format!("{line}\n")).collect())
    } else if lines.clone().any(is_spaced) {
        Some(lines.map(|line| Vec::from_iter(line.split_whitespace()).join("\t") + "\n").collect())
    } else {
        None
    }
}

fn row(record: &Record<'_>) -> Result<Item> {
    Ok(Item {
        name: record.name("problem")?.to_owned(),
        params: record.text("params").parse().map_err(|cause| record.error(cause))?,
        n: record.count("n")?.map(|n| n as usize),
    })
}

/// The items of a line such as `ROSENBR, ARWHEAD N=100  # a comment`.
pub(crate) fn line(line: &str) -> Result<Vec<Item>> {
    let mut named: Vec<(String, String)> = Vec::new();
    for word in words(line)? {
        let is_setting = word.contains('=') && !super::folders::is_sif(Path::new(&word));
        match named.last_mut() {
            Some((_, params)) if is_setting => *params += &format!(" {word}"),
            None if is_setting => {
                return Err(Error::usage(format!("`{word}` follows no problem's name")));
            }
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                return Err(Error::usage(format!(
                    "`{word}` is a bare number; write a parameter, as in ARWHEAD N=100, or head the list `problem,n`"
                )));
            }
            _ => named.push((word, String::new())),
        }
    }
    named
        .iter()
        .map(|(name, params)| Ok(Item { params: params.parse()?, ..Item::new(name) }))
        .collect()
}

/// Splits at blanks, commas and semicolons outside double quotes and away from `=`.
fn words(line: &str) -> Result<Vec<String>> {
    let mut words = vec![String::new()];
    let mut is_quoted = false;
    for letter in line.split('=').map(str::trim).collect::<Vec<_>>().join("=").chars() {
        match letter {
            '"' => is_quoted = !is_quoted,
            '#' if !is_quoted => break,
            _ if !is_quoted && (letter.is_whitespace() || ",;\u{feff}".contains(letter)) => {
                words.push(String::new());
            }
            _ => words.last_mut().expect("there is a word").push(letter),
        }
    }
    if is_quoted {
        return Err(Error::usage("a quote is opened and never closed"));
    }
    Ok(words.iter().map(|word| word.trim().to_owned()).filter(|word| !word.is_empty()).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::text::tests::{noise, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn lines_and_tables_give_back_what_was_written(
            written in prop::collection::vec((0..99u8, prop::option::of(-9..9999)), 1..9),
            separator in prop::sample::select(&[",", ";", "\t", " , "]),
            header in prop::sample::select(&["", "# name, size\n", "problem{}params\n"]),
        ) {
            let mut text = header.replace("{}", separator);
            let mut expected = Vec::new();
            for (id, size) in written {
                let params = size.map_or(String::new(), |size| format!("N/2={size}"));
                text += &format!("BA-L{id}{separator}{params}\n");
                expected.push(Item { params: params.parse()?, ..Item::new(&format!("BA-L{id}")) });
            }
            let read = parse(Path::new("f"), &text, &mut drop)?.into_iter().map(|(_, item)| item);
            prop_assert_eq!(read.collect::<Vec<_>>(), expected);
        }

        #[test]
        fn any_text_gives_items_whose_parameters_round_trip_or_an_error_that_names_the_file(
            text in noise(&["A", "A N=1 ", "x.sif", "problem", "params", "n", "N="]),
        ) {
            match parse(Path::new("f"), &text, &mut drop) {
                Ok(items) => for (_, Item { name, params, .. }) in items {
                    prop_assert!(!name.is_empty());
                    prop_assert_eq!(params.to_string().parse(), Ok(params));
                },
                Err(error) => prop_assert!(error.to_string().starts_with("f:")),
            }
        }
    }
}
