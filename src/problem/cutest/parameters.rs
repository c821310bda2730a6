//! Sets parameters in SIF text, as `sifdecoder -force -param` would.
//!
//! `sifdecoder` itself passes over a name that it does not know, and cuts long values short.

use std::ops::Range;

use crate::problem::Params;
use crate::text::suggestion;

const NAME: Range<usize> = 4..14;
const VALUE: Range<usize> = 24..36;

/// The name on a card that offers a parameter, commented out or not.
fn offered(card: &str) -> Option<&str> {
    let marked = card.get(VALUE.end..)?.trim_start().starts_with("$-PARAMETER");
    (marked && card[..VALUE.end].is_ascii()).then(|| card[NAME].trim())
}

/// Puts each value on the last card that offers its parameter, and comments out the others.
pub(super) fn set(text: &str, params: &Params) -> Result<String, String> {
    let mut cards: Vec<String> = text.lines().map(str::to_owned).collect();
    for (name, value) in params.iter() {
        let offers =
            |card: &&mut String| offered(card).is_some_and(|n| n.eq_ignore_ascii_case(name));
        let mut offers: Vec<_> = cards.iter_mut().filter(offers).collect();
        offers.iter_mut().for_each(|card| card.replace_range(..1, "*"));
        let card = offers.pop().ok_or_else(|| unknown(name, text))?;
        if card[1..].starts_with('I') && value.parse::<i32>().is_err() {
            return Err(format!("the parameter {name} takes an integer, not {value}"));
        }
        if value.len() > VALUE.len() {
            return Err(format!("the value of {name} is longer than SIF's 12 columns"));
        }
        card.replace_range(..1, " ");
        card.replace_range(VALUE, &format!("{value:12}"));
    }
    Ok(cards.join("\n") + "\n")
}

fn unknown(name: &str, text: &str) -> String {
    let mut known: Vec<_> = text.lines().filter_map(offered).collect();
    known.sort_unstable();
    known.dedup();
    match known.join(", ").as_str() {
        "" => format!("there is no parameter {name}: the file has none"),
        list => {
            format!("there is no parameter {name}: the file has {list}{}", suggestion(name, known))
        }
    }
}
