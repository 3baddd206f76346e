//! Looks names up however an exporter spelled them.

use std::collections::HashMap;

use encoding_rs::*;
use unicode_normalization::UnicodeNormalization;

/// OBJ and MTL files do not say which code page they are in, and a short name can be read in the
/// wrong one. Two names are then the same if some two of these give them the same bytes.
#[rustfmt::skip]
static CODE_PAGES: [&Encoding; 18] = [
    UTF_8, WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255,
    WINDOWS_1256, WINDOWS_1257, WINDOWS_874, ISO_8859_2, ISO_8859_4, KOI8_U, IBM866, SHIFT_JIS, GBK,
    BIG5, EUC_KR,
];

#[derive(PartialEq, Eq, Hash)]
enum Spelling {
    Exact(String),
    /// In lower case, and with the accents that macOS writes apart joined to their letters.
    Folded(String),
    Encoded(Vec<u8>),
}

/// From the strictest to the loosest.
fn spellings(name: &str) -> impl Iterator<Item = Spelling> {
    let pages = if name.is_ascii() { &[] } else { &CODE_PAGES[..] };
    let encoded = pages.iter().filter_map(move |page| {
        let (bytes, _, lacks_letters) = page.encode(name);
        (!lacks_letters).then(|| Spelling::Encoded(bytes.to_ascii_lowercase()))
    });
    let folded = name.to_lowercase().nfc().collect();
    [Spelling::Exact(name.into()), Spelling::Folded(folded)].into_iter().chain(encoded)
}

/// Finds the first value of a name, and failing that, of the nearest spelling of it.
pub(super) struct NameIndex<T>(HashMap<Spelling, T>);

impl<T> Default for NameIndex<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T: Clone> NameIndex<T> {
    pub fn insert(&mut self, name: &str, value: &T) {
        for spelling in spellings(name) {
            self.0.entry(spelling).or_insert_with(|| value.clone());
        }
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        spellings(name).find_map(|spelling| self.0.get(&spelling))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_spelling_wins_and_other_letters_do_not_match() {
        let mut index = NameIndex::default();
        for name in ["Paint", "paint", "tür", "стена", "壁"] {
            index.insert(name, &name);
        }
        let found = ["paint", "PAINT", "TU\u{308}R", "ñòåíà", "tör", "床"].map(|it| index.get(it));
        let wanted = [Some("paint"), Some("Paint"), Some("tür"), Some("стена"), None, None];
        assert_eq!(found.map(|it| it.copied()), wanted);
    }
}
