//! KTX2 and DDS: round trips, and the bytes that their specifications ask for.

use texfilter::io::{self, DdsHeader, Format, SaveOptions};
use texfilter::{Depth, Kind, Layout, Shape, Texture};

use crate::common::Folder;
use crate::support::*;

/// The channels that a format keeps of [`ramps`], and how closely.
pub fn fidelity(format: Format) -> (usize, f32) {
    match format {
        Format::R8 => (1, 0.0),
        Format::Rg8 => (2, 0.0),
        Format::Bc4 => (1, 0.01),
        Format::Bc5 => (2, 0.01),
        Format::Bc1 => (3, 0.03),
        Format::Bc3 => (4, 0.03),
        Format::Bc7 | Format::Uastc | Format::Astc4x4 => (4, 0.015),
        Format::Etc2Rgb => (3, 0.06),
        Format::Etc2Rgba | Format::Etc1s => (4, 0.06),
        Format::Bc6h => (3, 0.03),
        _ => (4, 0.0005),
    }
}

pub fn is_in_dds(format: Format) -> bool {
    !["uastc", "astc", "etc"].iter().any(|family| format.name().starts_with(family))
}

/// Each shape in each format that can hold it, as data.
pub fn every_texture() -> impl Iterator<Item = (Texture, Format)> {
    let pairs = Format::ALL.iter().flat_map(|&format| every_shape().map(|shape| (shape, format)));
    pairs
        .filter(|(layout, format)| layout.shape() != Shape::D1 || format.name().starts_with('r'))
        .map(|(layout, format)| (ramps(layout, Depth::U8).with_kind(Kind::Data), format))
}

#[test]
fn every_shape_and_format_comes_back_with_every_level() {
    let scratch = Folder::new();
    for (texture, format) in every_texture() {
        for (name, zstd) in [("a.ktx2", false), ("z.ktx2", true), ("a.dds", false)] {
            if name == "a.dds" && !is_in_dds(format) {
                continue;
            }
            let options = SaveOptions::default().format(format).zstd(zstd);
            let info = io::describe(scratch.save_with(name, &texture, options)).unwrap();
            assert_eq!((info.levels, &*info.format), (texture.level_count(), format.name()));
            let (channels, tolerance) = fidelity(format);
            let error = difference(&texture, &scratch.load(name), channels);
            assert!(error <= tolerance, "{name} {format} {}: {error}", texture.layout());
        }
    }
}

#[test]
fn the_depth_and_colour_space_follow_the_texture() {
    let scratch = Folder::new();
    for &depth in Depth::ALL {
        // No GPU decodes sRGB of 16 bits, so that alone is converted.
        let texture = match ramps(Layout::cube(4).unwrap(), depth) {
            deep if depth == Depth::U16 => deep.with_color_space(texfilter::ColorSpace::Linear),
            texture => texture,
        };
        scratch.save("a.ktx2", &texture);
        assert_eq!(scratch.load("a.ktx2"), texture);
        scratch.save("a.dds", &texture);
        assert_eq!(scratch.load("a.dds").levels(), texture.levels());
    }
}

#[test]
fn ktx2_matches_its_specification_field_by_field() {
    let scratch = Folder::new();
    let texture = ramps(Layout::d2(4, 4).unwrap(), Depth::U8);
    let file = std::fs::read(scratch.save("a.ktx2", &texture)).unwrap();
    let words =
        |at: usize, count| (0..count).map(|i| u32_at(&file, at + 4 * i)).collect::<Vec<_>>();
    assert_eq!(&file[..12], b"\xabKTX 20\xbb\r\n\x1a\n");
    // Format, type size, width, height, depth, layers, faces, levels, supercompression.
    assert_eq!(words(12, 9), [43, 1, 4, 4, 0, 0, 1, 3, 0]);
    // The descriptor follows the level index, the metadata follows that, and no global data.
    let metadata = u32_at(&file, 60);
    assert_eq!(words(48, 8), [152, 92, 244, metadata, 0, 0, 0, 0]);
    let end = 244 + metadata;
    assert_eq!(words(80, 6), [end + 20, 0, 64, 0, 64, 0]);
    assert_eq!(words(104, 6), [end + 4, 0, 16, 0, 16, 0]);
    assert_eq!(words(128, 6), [end, 0, 4, 0, 4, 0]);
    assert_eq!(&file[end as usize + 20..], texture.levels()[0].bytes());
    // Total size, vendor and type, version 2 and block size, RGBSDA with BT.709 and sRGB,
    // blocks of one texel, and 4 bytes in plane 0.
    assert_eq!(words(152, 7), [92, 0, 88 << 16 | 2, 0x0002_0101, 0, 4, 0]);
    // Red, green and blue, then alpha marked linear.
    for (sample, channel) in (0..).zip([0, 1, 2, 0x1f]) {
        let expected = [channel << 24 | 7 << 16 | (8 * sample), 0, 0, 255];
        assert_eq!(words(180 + 16 * sample as usize, 4), expected);
    }
    let pair = &file[248..][..u32_at(&file, 244) as usize];
    assert!(pair.starts_with(b"KTXwriter\0texfilter ") && pair.ends_with(b"\0"));
    assert_eq!(metadata as usize, 4 + pair.len().next_multiple_of(4));
}

#[test]
fn dds_has_its_pitch_and_either_header() {
    let scratch = Folder::new();
    let texture = ramps(Layout::d2(5, 3).unwrap(), Depth::U8);
    // By default: RGB and alpha, no FourCC, 32 bits, and the masks of A8R8G8B8.
    let file = std::fs::read(scratch.save("a.dds", &texture)).unwrap();
    let pixel_format = [0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000];
    assert_eq!([80, 84, 88, 92, 96, 100, 104].map(|at| u32_at(&file, at)), pixel_format);
    let [r, g, b, a] = rgba8(&texture, 0, [0; 3]);
    assert_eq!(file[128..132], [b, g, r, a]);

    let dx10 = SaveOptions::default().dds_header(DdsHeader::Dx10);
    let file = std::fs::read(scratch.save_with("a.dds", &texture, dx10)).unwrap();
    assert_eq!(file.len(), 220);
    // Flags (caps, height, width, pitch, pixel format, level count), height, width, pitch, levels.
    assert_eq!([8, 12, 16, 20, 28].map(|at| u32_at(&file, at)), [0x2_100f, 3, 5, 20, 3]);
    assert_eq!(&file[84..88], b"DX10");
    // R8G8B8A8_UNORM_SRGB, 2D, no cube, one layer.
    assert_eq!([128, 132, 136, 140].map(|at| u32_at(&file, at)), [29, 3, 0, 1]);
}

#[test]
fn either_dds_header_can_be_forced() {
    let scratch = Folder::new();
    let cube = ramps(Layout::cube(8).unwrap(), Depth::U8);
    let bc3 = SaveOptions::default().format(Format::Bc3);
    for (header, name) in [(DdsHeader::Auto, b"DXT5"), (DdsHeader::Dx10, b"DX10")] {
        let file = std::fs::read(scratch.save_with("a.dds", &cube, bc3.dds_header(header)));
        assert_eq!(&file.unwrap()[84..88], name);
        assert_eq!(scratch.load("a.dds").color_space(), cube.color_space());
    }
    let legacy = SaveOptions::default().dds_header(DdsHeader::Legacy);
    for layout in every_shape() {
        let texture = ramps(layout, Depth::U8);
        match io::save_with(&texture, scratch.path("a.dds"), &legacy) {
            Ok(()) => assert_eq!(scratch.load("a.dds"), texture),
            Err(_) => assert!(matches!(layout.shape(), Shape::D1 | Shape::Array)),
        }
    }
}

#[test]
fn a_two_channel_normal_gets_its_third_component_back() {
    let scratch = Folder::new();
    let normals = flat(4, 4, Depth::U8, [0.8, 0.5, 0.9, 1.0]).with_kind(Kind::Normal);
    scratch.save_with("a.dds", &normals, SaveOptions::default().format(Format::Bc5));
    assert!(difference(&scratch.load_as("a.dds", Kind::Normal), &normals, 4) < 0.005);
}

#[test]
fn block_compression_keeps_packed_channels_under_zero_alpha() {
    let scratch = Folder::new();
    let packed = flat(4, 4, Depth::U8, [0.8, 0.4, 0.2, 0.0]).with_kind(Kind::Data);
    for format in [Format::Bc3, Format::Bc7] {
        scratch.save_with("a.dds", &packed, SaveOptions::default().format(format));
        assert!(difference(&scratch.load("a.dds"), &packed, 4) < 0.02, "{format}");
    }
}

#[test]
fn premultiplied_files_load_with_straight_alpha() {
    let scratch = Folder::new();
    // Half of full light is the sRGB code 188.
    let stored = Texture::from_rgba8(1, 1, vec![188, 0, 0, 128]).unwrap();
    for (name, offset, flag) in [("a.ktx2", 104 + 15, 1), ("a.dds", 144, 2)] {
        let header = if name == "a.dds" { DdsHeader::Dx10 } else { DdsHeader::Auto };
        let options = SaveOptions::default().dds_header(header);
        let mut file = std::fs::read(scratch.save_with(name, &stored, options)).unwrap();
        file[offset] = flag;
        scratch.write(name, file);
        assert_eq!(rgba8(&scratch.load(name), 0, [0; 3]), [255, 0, 0, 128], "{name}");
        assert_eq!(scratch.load_as(name, Kind::Data).levels(), stored.levels(), "{name}");
    }
}

#[test]
fn stacking_widens_the_depth_and_names_what_does_not_fit() {
    let image = |side, depth| flat(side, side, depth, [0.2, 0.4, 0.6, 1.0]);
    let mixed = Texture::stack(Shape::D3, vec![image(2, Depth::U8), image(2, Depth::U16)]).unwrap();
    assert_eq!(mixed.levels(), flat(2, 4, Depth::U16, [0.2, 0.4, 0.6, 1.0]).levels());
    let refusal = |shape, images| Texture::stack(shape, images).unwrap_err().to_string();
    let pair = |side, depth| vec![image(2, Depth::U8), image(side, depth)];
    assert_says(&refusal(Shape::Array, pair(3, Depth::U8)), &["image 1 is 3x3", "2x2"]);
    assert_says(&refusal(Shape::Array, pair(2, Depth::F32)), &["linear", "srgb"]);
    assert_says(&refusal(Shape::Cube, pair(2, Depth::U8)), &["six square"]);
}
