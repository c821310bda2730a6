//! Tells the tests what this machine has, so that those that cannot run are reported as ignored.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    offer("has_mastsif", variable("MASTSIF").is_some_and(|folder| Path::new(&folder).is_dir()));
    offer("has_cutest", variable("CUTEST").is_some());
}

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn offer(cfg: &str, present: bool) {
    println!("cargo::rustc-check-cfg=cfg({cfg})");
    if present {
        println!("cargo::rustc-cfg={cfg}");
    }
}
