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
    offer("has_chromium", is_installed("chromium"));
    offer("has_latex", is_installed("pdflatex") && has_latex_packages());
    offer("has_perprof", variable("PERPROF_PYTHON").is_some());
    offer("has_scipy", variable("QNBENCH_PYTHON").is_some());
    println!("cargo::rustc-check-cfg=cfg(cutest_missing, cutest_shared)");
    #[cfg(feature = "cutest")]
    cutest_sys::build();
}

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn is_installed(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

fn has_latex_packages() -> bool {
    let packages = ["pgfplots.sty", "booktabs.sty", "geometry.sty"];
    let found = std::process::Command::new("kpsewhich").args(packages).output();
    found.is_ok_and(|found| found.status.success())
}

fn offer(cfg: &str, present: bool) {
    println!("cargo::rustc-check-cfg=cfg({cfg})");
    if present {
        println!("cargo::rustc-cfg={cfg}");
    }
}
