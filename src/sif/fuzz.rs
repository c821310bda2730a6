//! A seeded mutation fuzzer for the parsers. `QNBENCH_FUZZ_CASES` sets the number of inputs.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

const DEFAULT_CASES: u64 = 2000;

/// Characters and numbers that mean something, or trouble, to every parser.
const COMMON_WORDS: &[&str] = &[
    " ",
    "\t",
    "\n",
    "$",
    "*",
    "(",
    ")",
    ",",
    ";",
    "_",
    "'",
    "=",
    "+",
    "-",
    "/",
    ".",
    "é",
    "0",
    "1",
    "-1",
    "0.0",
    "1.0D+400",
    "1E-400",
    "99999",
    "2147483647",
    "-2147483648",
    "99999999999999999999",
];

/// Gives `parse` mutations of the `seeds`, spliced with `words`, and fails if it panics.
///
/// `parse` says whether it accepted its input. Some inputs must be accepted and some refused, or
/// the mutations would show little.
pub(crate) fn run(seeds: &[&str], words: &[&str], mut parse: impl FnMut(&str) -> bool) {
    let cases = std::env::var("QNBENCH_FUZZ_CASES")
        .map_or(DEFAULT_CASES, |count| count.parse().expect("QNBENCH_FUZZ_CASES is a count"));
    let mut accepted = 0;
    for case in 0..cases {
        let mut rng = Rng::with_seed(case);
        let mut text = seeds[rng.usize(..seeds.len())].as_bytes().to_vec();
        for _ in 0..rng.usize(1..=3) {
            let words = if words.is_empty() || rng.bool() { COMMON_WORDS } else { words };
            mutate(&mut rng, &mut text, words);
        }
        let text = String::from_utf8_lossy(&text);
        match catch_unwind(AssertUnwindSafe(|| parse(&text))) {
            Ok(ok) => accepted += u64::from(ok),
            Err(_) => panic!("case {case} panicked on this input:\n{text}"),
        }
    }
    println!("{accepted} of {cases} mutated inputs were accepted");
    assert!(0 < accepted && accepted < cases);
}

/// Makes one edit. Most keep the columns in place, so that the input gets past the first checks.
fn mutate(rng: &mut Rng, text: &mut Vec<u8>, words: &[&str]) {
    if text.is_empty() {
        return;
    }
    let at = rng.usize(..text.len());
    let (line, other) = (line_around(text, at), line_around(text, rng.usize(..text.len())));
    let word = words[rng.usize(..words.len())].as_bytes();
    match rng.u8(..16) {
        0 => text.truncate(at),
        1 | 2 => drop(text.drain(at..text.len().min(at + rng.usize(1..4)))),
        3 | 4 => drop(text.splice(at..at, word.iter().copied())),
        5 | 6 => text[at] = rng.u8(b' '..=b'~'),
        7 | 8 => drop(text.drain(line)),
        9 | 10 => {
            let copy = text[other].to_vec();
            text.splice(line.start..line.start, copy);
        }
        kind => {
            let field = super::card::FIELDS[rng.usize(..6)].clone();
            let mut new = word.to_vec();
            if kind >= 14 {
                let source = text[other].iter().skip(field.start).take(field.len());
                new = source.copied().filter(|&byte| byte != b'\n').collect();
            }
            new.resize(new.len().max(field.len()), b' ');
            let mut card = text[line.clone()].trim_ascii_end().to_vec();
            card.resize(card.len().max(field.end), b' ');
            card.splice(field, new);
            card.push(b'\n');
            text.splice(line, card);
        }
    }
}

fn line_around(text: &[u8], at: usize) -> std::ops::Range<usize> {
    let start = text[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let length = text[at..].iter().position(|&byte| byte == b'\n');
    start..length.map_or(text.len(), |length| at + length + 1)
}
