//! Text files as editors save them.

/// Decodes UTF-8, or UTF-16 with a byte-order mark, and makes every line end in `\n`.
/// Bytes of a legacy code page become U+FFFD, which is harmless in comments.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let utf16 = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&units.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn marks_and_line_ends_are_read() {
        let forms: [&[u8]; 4] =
            [b"a\rb", b"\xef\xbb\xbfa\r\nb", b"\xff\xfea\0\n\0b\0", b"\xfe\xff\0a\0\n\0b"];
        for bytes in forms {
            assert_eq!(super::decode(bytes), "a\nb");
        }
    }
}
