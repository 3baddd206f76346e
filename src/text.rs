//! Text from outside: files as editors and exporters save them, and names that are shown.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// Decodes UTF-8, UTF-16 with a byte-order mark, or a legacy code page, and makes every line end
/// in `\n`.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The detector is slow, and learns nothing from a model's megabytes of numbers.
    for word in bytes.split_inclusive(|&byte| byte <= b'"').filter(|word| !word.is_ascii()) {
        detector.feed(word, false);
    }
    let (text, ..) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Spells out each character by which a name could steer a terminal, start a line or reorder one.
/// The spelling is JSON's, so that JSON keeps its meaning.
pub(crate) fn escaped(line: &str) -> String {
    let mut shown = String::with_capacity(line.len());
    for letter in line.chars() {
        let breaks_or_reorders =
            matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match letter.is_control() || breaks_or_reorders {
            true => shown += &format!("\\u{:04x}", u32::from(letter)),
            false => shown.push(letter),
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_and_line_ends_are_read() {
        let forms: [&[u8]; 4] =
            [b"a\rb", b"\xef\xbb\xbfa\r\nb", b"\xff\xfea\0\n\0b\0", b"\xfe\xff\0a\0\n\0b"];
        for bytes in forms {
            assert_eq!(decode(bytes), "a\nb");
        }
    }

    #[test]
    fn names_in_a_code_page_are_read() {
        assert_eq!(decode("newmtl Grün".as_bytes()), "newmtl Grün");
        assert_eq!(decode(b"newmtl Gr\xfcn\n"), "newmtl Grün\n");
        assert_eq!(
            decode(b"newmtl \x83\x7d\x83\x65\x83\x8a\x83\x41\x83\x8b\n"),
            "newmtl マテリアル\n"
        );
    }
}
