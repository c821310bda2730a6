//! The files of the `cutest` set against CUTEst's own values.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::problem::Problem;
use crate::problem::reference::{Member, members};
use crate::{sif, text};

fn file(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("MASTSIF").unwrap()).join(format!("{name}.SIF"))
}

fn decode(member: &Member) -> Result<Box<dyn Problem>> {
    let path = file(&member.name);
    sif::decode(&path, &text::read(&path)?, &member.params)
}

#[test]
#[cfg_attr(not(has_mastsif), ignore = "needs MASTSIF")]
fn n_and_all_reference_values_agree() {
    let (mut faults, mut rows, mut worst) = (Vec::new(), 0, 0.0_f64);
    for member in members() {
        match decode(member).and_then(|problem| member.compare(&*problem)) {
            Ok(values) => {
                rows += values.iter().filter(|value| value.quantity == "f").count();
                worst = values.iter().fold(worst, |worst, value| worst.max(value.error));
                let wrong = values.iter().find(|value| !value.agrees());
                faults.extend(wrong.map(|value| format!("{}: {value}", member.name)));
            }
            Err(error) => faults.push(format!("{}: {error}", member.name)),
        }
    }
    println!("the largest error in {rows} rows is {worst:e}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(rows, 825);
}

#[test]
#[cfg_attr(not(has_mastsif), ignore = "needs MASTSIF")]
fn a_size_under_another_name_is_not_taken_for_n() {
    let path = file("SROSENBR");
    let error = sif::decode(&path, &text::read(&path).unwrap(), &"N=500".parse().unwrap()).err();
    assert!(error.unwrap().to_string().contains("no parameter N; the file's parameters are N/2"));
}
