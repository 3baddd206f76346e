//! The syntax that OBJ and MTL files share.

use std::borrow::Cow;
use std::path::Path;

use crate::error::Error;

/// A keyword and its arguments, on one line or on several that end in a backslash.
pub(super) struct Statement<'a> {
    line: usize,
    text: Cow<'a, str>,
}

pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    std::iter::from_fn(move || {
        let (line, first) = lines.find(|(_, text)| !text.is_empty() && !text.starts_with('#'))?;
        let mut text = Cow::Borrowed(first);
        let mut last = first;
        while last.ends_with('\\') && !last.contains("# ") {
            last = lines.next().map_or("", |(_, next)| next);
            let joined = text.to_mut();
            joined.pop();
            joined.extend([" ", last]);
        }
        Some(Statement { line, text })
    })
}

impl Statement<'_> {
    pub fn keyword(&self) -> &str {
        first_word(&self.text).0
    }

    /// All that follows the keyword. In a name, a `#` need not start a comment.
    pub fn rest(&self) -> &str {
        first_word(&self.text).1
    }

    /// The arguments before any comment.
    pub fn words(&self) -> std::str::SplitWhitespace<'_> {
        let rest = self.rest();
        let comment = rest.match_indices('#').find(|(at, _)| !is_microsoft_nan(&rest[*at..]));
        rest[..comment.map_or(rest.len(), |(at, _)| at)].split_whitespace()
    }

    /// The first `N` arguments, of which `least` must be there. Those that are not there are 0.
    pub fn numbers<const N: usize>(&self, least: usize) -> Option<[f64; N]> {
        let (mut numbers, mut words) = ([0.0; N], self.words());
        for (index, slot) in numbers.iter_mut().enumerate() {
            match words.next() {
                Some(word) => *slot = number(word)?,
                None if index < least => return None,
                None => break,
            }
        }
        Some(numbers)
    }

    pub fn error(&self, file: &Path, fault: &str) -> Error {
        let (line, text) = (self.line, &self.text);
        Error::file(
            file,
            format!("line {line}, '{text:.60}': {fault}; mend that, or export it again"),
        )
    }
}

pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

/// Microsoft's C library prints NaN and infinity as `1.#QNAN`, `-1.#IND00` and the like.
fn is_microsoft_nan(from_hash: &str) -> bool {
    ["#QNAN", "#SNAN", "#IND", "#INF"].iter().any(|mark| from_hash.starts_with(mark))
}

/// Also takes the decimal comma of an exporter that follows its locale, and any spelling of NaN.
pub(super) fn number(word: &str) -> Option<f64> {
    let is_nan =
        || word.contains("nan(") || word.find('#').is_some_and(|at| is_microsoft_nan(&word[at..]));
    let with_comma = || word.replace(',', ".").parse().ok();
    word.parse().ok().or_else(with_comma).or_else(|| is_nan().then_some(f64::NAN))
}

/// A name without any comment after it. A `#` before a digit is part of it, as in `Material #25`.
pub(super) fn without_comment(name: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| {
        name[..at].ends_with(char::is_whitespace) && !name[at + 1..].starts_with(char::is_numeric)
    };
    name.match_indices('#').find(starts_comment).map_or(name, |(at, _)| name[..at].trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_continued_lines_keep_the_line_numbers() {
        let found: Vec<_> = statements("\tf 1 2\\\n3# note\n#x \\\nvt\t0,5 -1.#IND00").collect();
        assert_eq!(found[0].words().collect::<Vec<_>>(), ["1", "2", "3"]);
        let [u, v, w] = found[1].numbers(1).unwrap();
        assert!(u == 0.5 && v.is_nan() && w == 0.0);
        assert_eq!((found.len(), found[1].line, found[1].keyword()), (2, 4, "vt"));
    }
}
