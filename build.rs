//! Tells the tests what this machine has, so that those that cannot run are reported as ignored.

#[cfg(feature = "cutest")]
#[path = "cutest-sys/build.rs"]
mod cutest_sys;

use std::env;
use std::path::Path;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    offer("has_mastsif", variable("MASTSIF").is_some_and(|folder| Path::new(&folder).is_dir()));
    offer("has_cutest", cfg!(feature = "cutest") && variable("CUTEST").is_some());
    println!("cargo::rustc-check-cfg=cfg(cutest_missing, cutest_shared)");
    #[cfg(feature = "cutest")]
    cutest_sys::build();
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
