//! The key-value pairs that both versions of KTX keep between the header and the levels.

use crate::io::carried::{self, is_reserved_in_ktx};
use crate::io::output::OutputFile;
use crate::mip::origin;
use crate::texture::Shape;
use crate::texture::metadata::Metadata;

/// More is not read, since a file's metadata stays in memory.
pub(super) const MAX_BYTES: u32 = 1 << 24;

/// Names the kernel of levels whose values do not show it.
const KERNEL_KEY: &str = "texfilterMipKernel";

#[derive(Default)]
pub(super) struct KeyValues {
    pub swizzle: Option<[u8; 4]>,
    pub metadata: Metadata,
    pub is_ours: bool,
}

impl KeyValues {
    /// `read_length` gives each pair's length the byte order of the file.
    pub fn parse(mut bytes: &[u8], read_length: fn([u8; 4]) -> u32) -> Self {
        let mut found = Self::default();
        while let Some((&length, rest)) = bytes.split_first_chunk() {
            let length = read_length(length) as usize;
            let Some(pair) = rest.get(..length) else { break };
            bytes = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
            let mut parts = pair.splitn(2, |&byte| byte == 0);
            if let (Some(key), Some(value)) = (parts.next(), parts.next()) {
                found.add(&String::from_utf8_lossy(key), value.strip_suffix(&[0]).unwrap_or(value));
            }
        }
        found
    }

    fn add(&mut self, key: &str, value: &[u8]) {
        let text = std::str::from_utf8(value).ok().filter(|text| !text.contains('\0'));
        match (key, text) {
            // KTX2 writes `ru`, and KTX 1 `S=r,T=u`: left, up and out are the flipped directions.
            ("KTXorientation" | "KTXOrientation", _) => {
                self.metadata.file_flips = b"luo".map(|direction| value.contains(&direction));
            }
            ("KTXwriter", _) => self.is_ours = value.starts_with(b"texfilter"),
            ("KTXswizzle", _) => self.swizzle = value.first_chunk().copied(),
            (KERNEL_KEY, _) => self.metadata.level_kernel = text.and_then(|it| it.parse().ok()),
            ("KTXanimData", _) => self.metadata.left_out.push("the animation's timing".into()),
            // The other standard keys describe the writer, or the format in another API's words.
            _ if is_reserved_in_ktx(key) => {}
            (_, Some(text)) => self.metadata.add_text(key, text),
            (_, None) => self.metadata.left_out.push(format!("the value {key:?}")),
        }
    }
}

/// The pairs of a KTX2 file, sorted by key as its specification asks.
pub(super) fn encode(file: &OutputFile) -> Vec<u8> {
    let texture = file.texture;
    let writer = concat!("texfilter ", env!("CARGO_PKG_VERSION"));
    let mut pairs = std::collections::BTreeMap::from([("KTXwriter", writer.as_bytes().to_vec())]);
    let [left, up, out] = file.flips;
    let flips = [left, up || texture.is_bottom_row_first(), out];
    let axes = match texture.layout().shape() {
        Shape::D1 => 1,
        Shape::D3 => 3,
        _ => 2,
    };
    if flips[..axes].contains(&true) {
        let direction = |axis: usize| if flips[axis] { b"luo"[axis] } else { b"rdi"[axis] };
        pairs.insert("KTXorientation", (0..axes).map(direction).collect());
    }
    if let Some(swizzle) = file.kept.and_then(|kept| kept.blocks.swizzle) {
        pairs.insert("KTXswizzle", swizzle.to_vec());
    }
    let recorded = origin::recorded_kernel(texture);
    if let Some(kernel) = recorded.filter(|&it| Some(it) != origin::evident_kernel(texture)) {
        pairs.insert(KERNEL_KEY, kernel.name().into());
    }
    pairs.extend(carried::texts(file).map(|(key, text)| (key, text.as_bytes().to_vec())));

    let mut bytes = Vec::new();
    for (key, value) in pairs {
        let length = (key.len() + value.len() + 2) as u32;
        bytes.extend([&length.to_le_bytes(), key.as_bytes(), &[0], &value, &[0]].concat());
        bytes.resize(bytes.len().next_multiple_of(4), 0);
    }
    bytes
}
