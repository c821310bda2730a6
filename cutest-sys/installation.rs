//! Where CUTEst is installed.

use std::path::{Path, PathBuf};

/// The prefixes of package managers and of Meson's default, tried after `$CUTEST`.
pub(crate) const USUAL_PREFIXES: [&str; 5] =
    ["/usr/local", "/usr", "/opt/homebrew", "/opt/local", "/home/linuxbrew/.linuxbrew"];

/// An installation of CUTEst in double precision.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Installation {
    pub root: PathBuf,
    pub header: PathBuf,
    pub library: PathBuf,
}

impl Installation {
    /// The installation at `root`: a Meson prefix, or a classic tree built for `architecture`.
    pub(crate) fn at(root: &Path, architecture: Option<&str>) -> Option<Self> {
        let header = Some(root.join("include/cutest.h")).filter(|path| path.is_file())?;
        let classic = architecture.map(|name| format!("objects/{name}/double/libcutest.a"));
        let multiarch = format!("lib/{}-linux-gnu", std::env::consts::ARCH);
        let meson = ["a", "so", "dylib"].into_iter().flat_map(|kind| {
            ["lib", "lib64", &multiarch].map(|folder| format!("{folder}/libcutest_double.{kind}"))
        });
        let mut libraries = classic.into_iter().chain(meson).map(|path| root.join(path));
        Some(Self {
            root: root.to_owned(),
            header,
            library: libraries.find(|path| path.is_file())?,
        })
    }

    /// A shared CUTEst loads a problem's routines itself; a static one leaves them undefined.
    pub(crate) fn is_shared(&self) -> bool {
        self.library.extension().is_some_and(|kind| kind != "a")
    }
}
