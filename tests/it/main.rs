//! The tests of the binary and the public API. They are one program, so that they link once.

mod engine;
mod external;
mod layers;
mod problems;
mod published;
mod report;
mod rows;
mod runner;
mod sandbox;
mod study;
#[cfg(windows)]
mod windows;
