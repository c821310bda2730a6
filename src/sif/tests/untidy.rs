//! One file as editors and systems save it.

use super::*;

#[test]
fn untidy_files_give_the_same_problem() {
    let tidy = sample();
    let wide = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{}", tidy.replace('\n', "\r\n")).encode_utf16().flat_map(order).collect()
    };
    let files: [Vec<u8>; 11] = [
        tidy.replace('\n', "\r\n").into(),
        tidy.replace('\n', "\r").into(),
        format!("\u{feff}{tidy}").into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        tidy.replace('\n', "   \t \n").into(),
        tidy.lines().flat_map(|card| format!("{card:80}\n").into_bytes()).collect(),
        format!("\n\n{}", tidy.replace('\n', "\n\n  \n")).into(),
        tidy.trim_end().into(),
        tidy.replace('\n', "\n*\tà part\n").into(),
        [b"* Latin-1: \xe9\n", tidy.as_bytes()].concat(),
    ];
    let expected = at_start(&*decode_with(&tidy, "N=5").unwrap());
    for (number, bytes) in files.iter().enumerate() {
        let text = crate::text::decode(Path::new("T.SIF"), bytes).unwrap();
        assert_eq!(at_start(&*decode_with(&text, "N=5").unwrap()), expected, "file {number}");
    }
}

#[test]
fn a_file_cut_short_is_never_accepted() {
    let whole = sample();
    for length in 0..whole.trim_end().len() {
        assert!(decode_with(&whole[..length], "").is_err(), "{}", &whole[..length]);
    }
}
