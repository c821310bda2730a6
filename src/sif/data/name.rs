//! Names of at most ten characters, and array names such as `X(I,J)` that expand to them.

use std::collections::hash_map::Entry;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::sif::Fault;

const WIDTH: usize = 10;
const MAX_INDICES: usize = 3;

/// A name, padded with blanks. Letter case and leading blanks are significant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Name([u8; WIDTH]);

impl Name {
    pub(super) const BLANK: Self = Self::new("");
    pub(super) const DEFAULT: Self = Self::new("'DEFAULT'");
    pub(super) const SCALE: Self = Self::new("'SCALE'");
    pub(super) const INTEGER: Self = Self::new("'INTEGER'");
    pub(super) const ZERO_ONE: Self = Self::new("'ZERO-ONE'");
    pub(super) const MARKER: Self = Self::new("'MARKER'");

    /// The name in `field`, which is ASCII and at most ten columns wide.
    pub(super) const fn new(field: &str) -> Self {
        let mut name = [b' '; WIDTH];
        name.split_at_mut(field.len()).0.copy_from_slice(field.as_bytes());
        Self(name)
    }

    pub(super) fn is_reserved(self) -> bool {
        matches!(self, Self::DEFAULT | Self::SCALE | Self::INTEGER | Self::ZERO_ONE | Self::MARKER)
    }

    pub(super) fn to_uppercase(mut self) -> Self {
        self.0.make_ascii_uppercase();
        self
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let [head @ .., ninth, tenth] = self.0;
        state.write_u64(u64::from_le_bytes(head));
        state.write_u16(u16::from_le_bytes([ninth, tenth]));
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(String::from_utf8_lossy(&self.0).trim_end())
    }
}

/// A name with up to three indices: `X(I,J)` stands for `X3,4` while I is 3 and J is 4.
#[derive(Debug, Clone)]
pub(super) struct Template {
    stem: Name,
    stem_length: usize,
    indices: Vec<Name>,
}

impl Template {
    /// A name that stands for itself, brackets and all.
    pub(super) fn scalar(field: &str) -> Self {
        Self { stem: Name::new(field), stem_length: field.len(), indices: Vec::new() }
    }

    /// An array name. As in SIFDecode, what follows the closing bracket is dropped.
    pub(super) fn array(field: &str) -> Result<Self, Fault> {
        let Some((stem, rest)) = field.split_once('(') else {
            return Ok(Self::scalar(field));
        };
        let Some((list, _)) = rest.split_once(')') else {
            return Err(format!("the array name `{field}` has no `)` within its {WIDTH} columns"));
        };
        let indices: Vec<_> =
            list.split(',').filter(|index| !index.is_empty()).map(Name::new).collect();
        if indices.len() > MAX_INDICES {
            return Err(format!("the array name `{field}` has more than {MAX_INDICES} indices"));
        }
        Ok(Self { indices, ..Self::scalar(stem) })
    }

    /// The name for the present `value` of each index.
    pub(super) fn expand(&self, value: impl Fn(Name) -> Result<i32, Fault>) -> Result<Name, Fault> {
        if self.indices.is_empty() {
            return Ok(self.stem);
        }
        // Room for the stem and for each index with its sign and comma.
        let mut text = [b' '; WIDTH + 12 * MAX_INDICES];
        text[..WIDTH].copy_from_slice(&self.stem.0);
        let mut end = self.stem_length;
        for (position, &index) in self.indices.iter().enumerate() {
            if position > 0 {
                text[end] = b',';
                end += 1;
            }
            end += write_integer(value(index)?, &mut text[end..]);
        }
        if end > WIDTH {
            let name = String::from_utf8_lossy(&text[..end]);
            return Err(format!("the expanded name `{name}` is longer than {WIDTH} characters"));
        }
        Ok(Name(std::array::from_fn(|column| text[column])))
    }
}

/// Writes `value` at the start of `text` and returns its length, without the cost of `write!`.
fn write_integer(value: i32, text: &mut [u8]) -> usize {
    let (sign, mut rest) = (usize::from(value < 0), value.unsigned_abs());
    let length = sign + rest.checked_ilog10().unwrap_or(0) as usize + 1;
    text[0] = b'-';
    for digit in text[sign..length].iter_mut().rev() {
        *digit = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    length
}

/// Things of one sort, numbered in the order in which the file first names them.
pub(super) struct Table<T> {
    sort: &'static str,
    numbers: FxHashMap<Name, u32>,
    pub items: Vec<T>,
}

impl<T> Table<T> {
    pub(super) fn new(sort: &'static str) -> Self {
        Self { sort, numbers: FxHashMap::default(), items: Vec::new() }
    }

    pub(super) fn get(&self, name: Name) -> Option<u32> {
        self.numbers.get(&name).copied()
    }

    pub(super) fn find(&self, name: Name) -> Result<u32, Fault> {
        self.get(name).ok_or_else(|| format!("the {} `{name}` has not been declared", self.sort))
    }

    /// The number of `name`. If it is new, `make` is given that number and makes its item.
    pub(super) fn declare(
        &mut self,
        name: Name,
        make: impl FnOnce(usize) -> Result<T, Fault>,
    ) -> Result<u32, Fault> {
        match self.numbers.entry(name) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(_) if name == Name::BLANK => {
                Err(format!("the card names no {}; check its columns", self.sort))
            }
            Entry::Vacant(new) => {
                let number = self.items.len();
                self.items.push(make(number)?);
                Ok(*new.insert(number as u32))
            }
        }
    }

    /// The name of an item, by a search that is fit for messages only.
    pub(super) fn name(&self, number: usize) -> Name {
        let entry = self.numbers.iter().find(|&(_, &known)| known as usize == number);
        entry.map_or(Name::BLANK, |(&name, _)| name)
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.items[number as usize]
    }
}

impl<T> IndexMut<u32> for Table<T> {
    fn index_mut(&mut self, number: u32) -> &mut T {
        &mut self.items[number as usize]
    }
}
