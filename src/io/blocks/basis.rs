//! UASTC and ETC1S by Basis Universal's encoder. It writes a `.basis` file, which is taken apart.

use std::borrow::Cow;

use basis_universal::{BasisTextureFormat, Compressor, CompressorParams};

use crate::io::texel_format::image_size;
use crate::texture::{Layout, Texels};

/// Where the `.basis` header holds each field, and its length.
const SLICE_COUNT: (usize, usize) = (14, 3);
const ENDPOINT_COUNT: (usize, usize) = (39, 2);
const SELECTOR_COUNT: (usize, usize) = (48, 2);
const SLICES: (usize, usize) = (65, 4);
/// Where it holds the offset of the endpoints, the selectors and the Huffman tables, and the
/// bytes of the length that follows each.
const CODEBOOKS: [(usize, usize); 3] = [(41, 3), (50, 3), (57, 4)];
/// A slice's record, and where that holds its offset and length.
const SLICE_BYTES: usize = 23;
const SLICE_SPAN: usize = 13;

/// RGBA bytes, and their width and height.
type Image<'a> = (&'a [u8], [u32; 2]);

/// One row of blocks.
pub(super) fn encode_uastc(rows: &[[u8; 4]]) -> Result<Vec<u8>, String> {
    let mut settings = CompressorParams::new();
    settings.set_basis_format(BasisTextureFormat::UASTC4x4);
    let file = BasisFile::new(settings, &[(rows.as_flattened(), [rows.len() as u32 / 4, 4])], 1)?;
    Ok(file.slices().flatten().copied().collect())
}

/// A whole texture as KTX2 holds ETC1S.
pub(in crate::io) struct Etc1sTexture {
    pub global_data: Vec<u8>,
    pub levels: Vec<Vec<u8>>,
    pub has_alpha: bool,
}

/// Every image of every level, which share their codebooks.
pub(in crate::io) fn encode_etc1s(
    layout: Layout,
    levels: &[Cow<Texels>],
    is_color: bool,
) -> Result<Etc1sTexture, String> {
    let mut settings = CompressorParams::new();
    settings.set_basis_format(BasisTextureFormat::ETC1S);
    if !is_color {
        settings.tune_for_normal_maps();
    }
    let mut images = Vec::new();
    for (level, texels) in (0..).zip(levels) {
        let length = texels.bytes().len() / layout.image_count(level) as usize;
        images.extend(texels.bytes().chunks(length).map(|rgba| (rgba, image_size(layout, level))));
    }
    let file = BasisFile::new(settings, &images, rayon::current_num_threads() as u32)?;
    let has_alpha = file.number(SLICE_COUNT) > images.len();

    let codebooks = CODEBOOKS.map(|(at, length_bytes)| file.span(at, length_bytes));
    let [endpoints, selectors, tables] = codebooks.map(<[u8]>::len);
    let counts = file.number(ENDPOINT_COUNT) | file.number(SELECTOR_COUNT) << 16;
    let (mut words, mut slices) = (vec![counts, endpoints, selectors, tables, 0], file.slices());
    let join = |number| {
        let mut level = Vec::new();
        for _ in 0..layout.image_count(number) {
            // No flags, then the offset and length of the colour slice and of the alpha slice.
            let [color, alpha] = [true, has_alpha].map(|is_there| {
                let (start, slice) = (level.len(), is_there.then(|| slices.next()).flatten());
                level.extend(slice.unwrap_or_default());
                slice.map_or([0, 0], |slice| [start, slice.len()])
            });
            words.extend([0, color[0], color[1], alpha[0], alpha[1]]);
        }
        level
    };
    let levels = (0..levels.len() as u32).map(join).collect();
    let header = words.into_iter().flat_map(|word| (word as u32).to_le_bytes());
    Ok(Etc1sTexture { global_data: header.chain(codebooks.concat()).collect(), levels, has_alpha })
}

struct BasisFile(Vec<u8>);

impl BasisFile {
    fn new(mut settings: CompressorParams, images: &[Image], threads: u32) -> Result<Self, String> {
        settings.resize_source_image_list(images.len() as u32);
        for (index, &(rgba, [width, height])) in (0..).zip(images) {
            assert!(!rgba.is_empty() && rgba.len() == width as usize * height as usize * 4);
            settings.source_image_mut(index).init(rgba, width, height, 4);
        }
        let mut compressor = Compressor::new(threads);
        // SAFETY: The crate leaves it to its caller to pass sound settings. These are its defaults,
        // with images that are whole and not empty, and they outlive the compressor's use of them.
        let done = unsafe { compressor.init(&settings).then(|| compressor.process()) };
        match done {
            Some(Ok(())) => Ok(Self(compressor.basis_file().to_vec())),
            Some(Err(code)) => Err(format!("Basis Universal's encoder stopped with {code:?}")),
            None => Err("Basis Universal's encoder did not start".into()),
        }
    }

    fn number(&self, (at, bytes): (usize, usize)) -> usize {
        self.0[at..at + bytes].iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
    }

    /// The bytes that an offset at `at` and the length after it stand for.
    fn span(&self, at: usize, length_bytes: usize) -> &[u8] {
        &self.0[self.number((at, 4))..][..self.number((at + 4, length_bytes))]
    }

    /// Each image's blocks. Under ETC1S, an image's alpha is a second slice.
    fn slices(&self) -> impl Iterator<Item = &[u8]> {
        let records = (self.number(SLICES)..).step_by(SLICE_BYTES).take(self.number(SLICE_COUNT));
        records.map(|record| self.span(record + SLICE_SPAN, 4))
    }
}
