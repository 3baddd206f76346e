//! Our files in readers that we did not write, and other writers' files in ours.

use std::process::Command;

use serde_json::Value;
use texfilter::io::{DdsHeader, Format, SaveOptions};
use texfilter::{ColorSpace, Depth, Kind, Layout, Shape, Texture};

use crate::common::{Folder, succeed};
use crate::containers::{every_texture, fidelity, is_in_dds};
use crate::support::*;

/// The linear Vulkan format, its type size, and the side and bytes of its block.
fn vulkan(format: Format) -> (u32, u32, u32, u32) {
    match format {
        Format::R8 => (9, 1, 1, 1),
        Format::Rg8 => (16, 1, 1, 2),
        Format::Rgba8 => (37, 1, 1, 4),
        Format::Rgba16 => (91, 2, 1, 8),
        Format::Rgba16f => (97, 2, 1, 8),
        Format::Rgba32f => (109, 4, 1, 16),
        Format::Bc1 => (133, 1, 4, 8),
        Format::Bc3 => (137, 1, 4, 16),
        Format::Bc4 => (139, 1, 4, 8),
        Format::Bc5 => (141, 1, 4, 16),
        Format::Bc7 => (145, 1, 4, 16),
        Format::Bc6h => (143, 1, 4, 16),
        Format::Uastc => (0, 1, 4, 16),
        Format::Astc4x4 => (157, 1, 4, 16),
        Format::Etc2Rgb => (147, 1, 4, 8),
        Format::Etc2Rgba => (151, 1, 4, 16),
        other => panic!("add {other} to this table"),
    }
}

#[test]
fn ktx_parse_opens_every_level_of_every_format_and_shape() {
    let scratch = Folder::new();
    let root = env!("CARGO_MANIFEST_DIR");
    let mut node = Command::new("node");
    node.arg(format!("{root}/tests/files/read_ktx2.mjs"));
    node.arg(format!("{root}/target/tools/node_modules/ktx-parse/dist/index.mjs"));
    let mut cases = Vec::new();
    // ETC1S has no fixed length, and a transcoder reads it in another test.
    for (texture, format) in every_texture().filter(|case| case.1 != Format::Etc1s) {
        for zstd in [false, true] {
            let options = SaveOptions::default().format(format).zstd(zstd);
            let path = scratch.save_with(&format!("{}.ktx2", cases.len()), &texture, options);
            cases.push((texture.clone(), format, zstd, std::fs::read(&path).unwrap()));
            node.arg(path);
        }
    }
    let parsed: Vec<Value> = serde_json::from_str(&succeed(&mut node)).unwrap();
    assert_eq!(parsed.len(), cases.len());
    for (found, (texture, format, zstd, file)) in parsed.iter().zip(cases) {
        let (layout, (vk_format, type_size, side, block)) = (texture.layout(), vulkan(format));
        let [width, height, depth] = layout.size();
        let only_if = |shape, count| if layout.shape() == shape { count } else { 0 };
        for (field, expected) in [
            ("vkFormat", vk_format),
            ("typeSize", type_size),
            ("pixelWidth", width),
            ("pixelHeight", height - only_if(Shape::D1, 1)),
            ("pixelDepth", only_if(Shape::D3, depth)),
            ("layerCount", only_if(Shape::Array, layout.layers())),
            ("faceCount", layout.faces()),
            ("levelCount", texture.level_count()),
            ("supercompressionScheme", 2 * u32::from(zstd)),
        ] {
            assert_eq!(found[field], expected, "{field} of {format} {layout}");
        }
        let descriptor = &found["dataFormatDescriptor"][0];
        assert_eq!(descriptor["transferFunction"], 1);
        assert_eq!(descriptor["bytesPlane"][0], block);
        assert_eq!(descriptor["texelBlockDimension"][0], side - 1);
        for (level, texels) in (0..).zip(texture.levels()) {
            let entry = &found["levels"][level as usize];
            let mut bytes: Vec<u8> = serde_json::from_value(entry["levelData"].clone()).unwrap();
            if zstd {
                bytes = zstd::decode_all(&bytes[..]).unwrap();
            } else {
                assert_eq!(u32_at(&file, 80 + 24 * level as usize) % block.max(4), 0);
            }
            let [columns, rows, _] = layout.level_size(level).map(|size| size.div_ceil(side));
            assert_eq!(bytes.len() as u32, columns * rows * block * layout.image_count(level));
            assert_eq!(entry["uncompressedByteLength"], bytes.len());
            assert!(format != Format::Rgba8 || bytes == texels.bytes());
        }
    }
}

#[test]
fn openimageio_opens_every_level_of_our_dds() {
    let scratch = Folder::new();
    // OpenImageIO 2.4 knows the DX10 header only for BC4, BC5 and linear BC7.
    let colour = [Format::Bc1, Format::Bc3].map(|format| (format, Kind::Color, DdsHeader::Auto));
    let data = [Format::Bc1, Format::Bc3, Format::Bc4, Format::Bc5, Format::Bc7]
        .map(|format| (format, Kind::Data, DdsHeader::Auto));
    let plain = [(Format::Rgba8, Kind::Color, DdsHeader::Legacy)];
    for (format, kind, header) in [&colour[..], &data, &plain].concat() {
        let texture = ramps(Layout::d2(20, 12).unwrap(), Depth::U8).with_kind(kind);
        let options = SaveOptions::default().format(format).dds_header(header);
        scratch.save_with("a.dds", &texture, options);
        let levels = 0..texture.level_count();
        // A TIFF of two channels would be grey and alpha.
        let pad = if format == Format::Bc5 { "--ch 0,1,B=0" } else { "" };
        let each =
            levels.clone().map(|level| format!("a.dds --selectmip {level} {pad} -o {level}.tif "));
        scratch.tool(&format!("oiiotool --no-autopremult {}", each.collect::<String>()));
        for level in levels {
            let theirs = scratch.load_as(&format!("{level}.tif"), Kind::Data);
            let (channels, tolerance) = fidelity(format);
            let error = difference(&theirs, &texture.image(level, 0).unwrap(), channels);
            assert!(error <= tolerance, "{format} level {level}: {error}");
        }
    }
}

#[test]
fn nvtt_reads_the_dx10_header_of_every_format() {
    let scratch = Folder::new();
    let texture = ramps(Layout::array(20, 12, 3).unwrap(), Depth::U8).with_kind(Kind::Data);
    let numbers = [61, 49, 28, 11, 10, 2, 71, 77, 80, 83, 98, 95];
    let formats: Vec<_> = Format::ALL.iter().copied().filter(|&it| is_in_dds(it)).collect();
    assert_eq!(numbers.len(), formats.len());
    for (format, dxgi) in formats.into_iter().zip(numbers) {
        scratch.save_with("a.dds", &texture, SaveOptions::default().format(format));
        let (found, format_line) = (scratch.tool("nvddsinfo a.dds"), format!("Format: {dxgi} "));
        for line in ["Width: 20", "Height: 12", "Mipmap count: 5", "Array size: 3", &format_line] {
            assert!(found.contains(line), "{format}: no '{line}' in {found}");
        }
    }
}

#[test]
fn legacy_dds_from_nvtt_and_imagemagick_loads() {
    let scratch = Folder::new();
    let texture = flat(16, 8, Depth::U8, [0.8, 0.4, 0.2, 0.6]);
    scratch.save("in.tga", &texture);
    for (writer, channels) in [
        ("nvcompress -nocuda -alpha -rgb", 4),
        ("nvcompress -nocuda -bc1", 3),
        ("nvcompress -nocuda -alpha -bc2", 4),
        ("nvcompress -nocuda -alpha -bc3", 4),
        ("nvcompress -nocuda -bc5", 2),
        ("convert -define dds:compression=none", 4),
        ("convert -define dds:compression=dxt5", 4),
    ] {
        scratch.tool(&format!("{writer} in.tga out.dds"));
        let loaded = scratch.load("out.dds");
        assert_eq!(loaded.level_count(), 5, "{writer}");
        assert!(difference(&texture, &loaded, channels) < 0.03, "{writer}");
        assert!(channels < 3 || loaded.color_space() == ColorSpace::Srgb, "{writer}");
    }
    // NVTT takes the one channel of BC4 from alpha.
    scratch.tool("nvcompress -nocuda -alpha -bc4 in.tga out.dds");
    assert_eq!(rgba8(&scratch.load("out.dds"), 0, [0; 3]), [153, 153, 153, 255]);
}

#[test]
fn exr_and_tiff_variants_from_openimageio_load() {
    let scratch = Folder::new();
    let (rgb, grey, translucent) =
        ([0.5, 0.25, 0.125, 1.0], [0.5, 0.5, 0.5, 1.0], [1.0, 0.5, 0.25, 0.5]);
    for (channels, options, depth, expected) in [
        (3, "-d half --compression piz -o a.exr", Depth::F16, rgb),
        (3, "-d float --tile 4 4 -o a.exr", Depth::F32, rgb),
        (3, "-d half --origin +7-3 --fullpixels -o a.exr", Depth::F16, rgb),
        (3, "-d half --fullsize 4x3+2+1 -o a.exr", Depth::F16, rgb),
        (3, "-d half --chnames v.Combined.R,v.Combined.G,v.Combined.B -o a.exr", Depth::F16, rgb),
        (3, "-d half -otex a.exr", Depth::F16, rgb),
        (1, "-d float -o a.exr", Depth::F32, grey),
        (4, "-d half -o a.exr", Depth::F16, translucent),
        (1, "-d float -o a.tif", Depth::F32, grey),
        (3, "-d half --attrib tiff:half 1 -o a.tif", Depth::F16, rgb),
        (3, "-d uint16 --compression lzw --tile 16 16 -o a.tif", Depth::U16, rgb),
        (3, "-d uint8 --planarconfig separate -o a.tif", Depth::U8, rgb),
        (4, "-d uint16 -o a.tif", Depth::U16, translucent),
    ] {
        let fill = "--pattern constant:color=0.5,0.25,0.125,0.5 9x6";
        scratch.tool(&format!("oiiotool {fill} {channels} {options}"));
        let loaded = scratch.load(options.rsplit(' ').next().unwrap());
        assert_eq!(loaded.depth(), depth, "{options}");
        let wanted = flat(loaded.width(), loaded.height(), depth, expected);
        assert!(difference(&loaded, &wanted, 4) < 0.004, "{options}: {:?}", values(&loaded, 0)[0]);
    }
}

#[test]
fn imagemagick_reads_our_pictures_with_their_alpha() {
    let scratch = Folder::new();
    let texture = Texture::from_rgba8(1, 2, vec![200, 100, 50, 128, 1, 2, 3, 255]).unwrap();
    for name in ["a.png", "a.tga", "a.bmp", "a.tif", "a.webp"] {
        scratch.save(name, &texture);
        scratch.tool(&format!("convert -regard-warnings {name} -auto-orient -depth 8 rgba:raw"));
        assert_eq!(
            std::fs::read(scratch.path("raw")).unwrap(),
            texture.levels()[0].bytes(),
            "{name}"
        );
    }
}
