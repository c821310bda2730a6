//! The parameters that choose a problem's size or variant.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// Settings such as `N=5000`, sorted by name, with names in upper case and values as typed.
///
/// As text they are joined by blanks: `M=20 N=10`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Params(BTreeMap<String, String>);

impl Params {
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

impl FromStr for Params {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let pair = |word: &str| match word.split_once('=') {
            Some((name, value)) => Ok((name.to_uppercase(), value.to_owned())),
            None => Err(Error::usage(format!("`{word}` is not of the form NAME=VALUE"))),
        };
        text.split_whitespace().map(pair).collect::<Result<_, _>>().map(Self)
    }
}

impl fmt::Display for Params {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<_> = self.iter().map(|(name, value)| format!("{name}={value}")).collect();
        out.write_str(&pairs.join(" "))
    }
}
