//! A study: runs, figures and claims, described in one file.

mod cells;
mod claims;
mod conclusion;
mod decrease;
mod draw;
mod field;
mod file;
mod luck;
mod page;
mod rows;
mod runs;
mod tables;
mod verdict;

pub(crate) use file::Study;
