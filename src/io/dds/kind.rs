//! A texture's kind, recorded in words of the header that neither GIMP nor NVTT uses for its marks.

use dds::header::RawHeader;

use crate::color::Kind;

const WORDS: std::ops::Range<usize> = 6..8;

fn mark(kind: Kind) -> [u32; 2] {
    let code = match kind {
        Kind::Color => b"COLR",
        Kind::Data => b"DATA",
        Kind::Normal => b"NRML",
    };
    [*b"TXFL", *code].map(u32::from_le_bytes)
}

pub(super) fn record(kind: Kind, header: &mut RawHeader) {
    header.reserved1[WORDS].copy_from_slice(&mark(kind));
}

pub(super) fn recorded(header: &RawHeader) -> Option<Kind> {
    Kind::ALL.iter().copied().find(|&kind| header.reserved1[WORDS] == mark(kind))
}
