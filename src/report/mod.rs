//! Profiles, tables and the HTML report, made from result rows and nothing else.
//!
//! [`Dataset::load`] reads the rows and [`Dataset::select`] narrows them to a [`Comparison`], from
//! which come a [`Figure`], a [`Table`], a [`Pair`], the HTML [`page`] and the [`export`]s. Each is a
//! function of the rows alone, whatever their order.

mod change;
mod comparison;
mod convergence;
mod dataset;
mod escape;
pub(crate) mod export;
mod figure;
mod filter;
mod gaps;
mod html;
mod judge;
mod output;
mod pair;
mod profile;
mod replay;
mod select;
mod spread;
mod style;
mod table;

pub(crate) use crate::results::Metric;
pub(crate) use change::Change;
pub(crate) use comparison::Comparison;
pub(crate) use dataset::{Dataset, Test};
pub(crate) use figure::{Figure, FigureKind, FigureSpec, Size, is_share_range};
pub(crate) use filter::{Filter, Missing};
pub(crate) use html::page;
pub(crate) use output::{check_target, save};
pub(crate) use pair::{Pair, SEED};
pub(crate) use spread::Spread;
pub(crate) use table::{Cell, Format, Table, TableKind};
