//! Markdown pages with blocks that a study fills in.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Error, Result};

const END: &str = "<!-- end -->";

/// `text` with all between each `<!-- study: NAME -->` and the next `<!-- end -->` replaced.
pub(super) fn fill(path: &Path, text: &str, blocks: &BTreeMap<String, String>) -> Result<String> {
    fn opening(line: &str) -> Option<&str> {
        Some(line.trim().strip_prefix("<!-- study:")?.strip_suffix("-->")?.trim())
    }
    let (mut filled, mut lines) = (String::new(), (1..).zip(text.lines()));
    while let Some((number, line)) = lines.next() {
        filled += &format!("{line}\n");
        let Some(name) = opening(line) else { continue };
        let block = blocks.get(name).ok_or_else(|| {
            let known = blocks.keys().cloned().collect::<Vec<_>>().join(", ");
            Error::at(path, number, format!("there is no block `{name}`; there are {known}"))
        })?;
        let next = lines.find(|(_, line)| line.trim() == END || opening(line).is_some());
        if next.is_none_or(|(_, line)| line.trim() != END) {
            return Err(Error::at(path, number, format!("this block has no line `{END}`")));
        }
        filled += &format!("{}\n\n{END}\n", block.trim_end());
    }
    Ok(filled)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(text: &str) -> Result<String> {
        fill(Path::new("page.md"), text, &[("a".to_owned(), "new\n".to_owned())].into())
    }

    #[test]
    fn only_the_blocks_change() {
        let page = filled("top\n<!-- study: a -->\nold\n<!-- end -->\nfoot").unwrap();
        assert_eq!(page, "top\n<!-- study: a -->\nnew\n\n<!-- end -->\nfoot\n");
        assert_eq!(filled(&page).unwrap(), page);
    }

    #[test]
    fn a_block_without_its_end_swallows_no_text() {
        let error =
            filled("\n<!-- study: a -->\nmine\n<!-- study: a -->\n<!-- end -->").unwrap_err();
        assert!(error.to_string().starts_with("page.md:2: this block has no line"));
        assert!(filled("<!-- study: b -->").unwrap_err().to_string().contains("there are a"));
    }
}
