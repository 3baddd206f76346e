//! What a file holds besides its picture is carried and scaled, or gets one warning.

use texfilter::{Depth, Layout, Mapping, Texture, Warp};

use crate::common::{Folder, engine};
use crate::support::*;

/// Warps a file and saves it under each name, and returns the warnings.
fn convert(folder: &Folder, input: &str, warp: &Warp, outputs: &[&str]) -> String {
    let warped = engine().warp(&folder.load(input), warp).unwrap();
    with_warnings(|| outputs.iter().for_each(|name| drop(folder.save(name, &warped)))).1
}

fn quarter_turn() -> Warp {
    Warp::new(Mapping::rotate_scale(90.0, [1.0; 2]).unwrap())
}

#[test]
fn density_turns_and_scales_with_the_picture() {
    let folder = Folder::new();
    folder.tool("convert -size 8x4 xc:red -type truecolor -units PixelsPerInch -density 300x600 -write in.png -write in.jpg -write in.tif in.bmp");
    let dpi = |name: &str| {
        let found = folder.tool(&format!("identify -units PixelsPerInch -format %x,%y {name}"));
        found.split(',').map(|dpi| dpi.parse::<f32>().unwrap().round()).collect::<Vec<_>>()
    };
    for name in
        ["png", "jpg", "tif", "bmp"].map(|kind| [format!("in.{kind}"), format!("out.{kind}")])
    {
        assert_eq!(convert(&folder, &name[0], &quarter_turn(), &[&name[1]]), "");
        assert_eq!(dpi(&name[1]), [600.0, 300.0], "{}", name[1]);
    }
    assert_eq!(
        convert(&folder, "in.tif", &Warp::new(Mapping::resize()).size(4, 1), &["a.exr", "a.webp"]),
        ""
    );
    for name in ["a.exr", "a.webp"] {
        folder.save("again.png", &folder.load(name));
        assert_eq!(dpi("again.png"), [150.0, 150.0], "{name}");
    }
    assert_says(
        &convert(&folder, "in.png", &quarter_turn(), &["a.tga"]),
        &["a.tga", "600x300 dpi"],
    );
    let slanted = Mapping::quad([[1.0, 0.0], [7.0, 0.0], [8.0, 4.0], [0.0, 4.0]]).unwrap();
    assert_says(&convert(&folder, "in.png", &Warp::new(slanted), &["a.png"]), &["density"]);
}

#[test]
fn what_tools_write_unasked_gets_no_warning() {
    let folder = Folder::new();
    folder.tool("convert -size 8x4 xc:red -units PixelsPerInch -density 72 -depth 8 -write a.png -write a.jpg a.tif");
    folder.tool("oiiotool a.png -o b.png -o b.tif -o b.jpg -o b.exr -o b.hdr -o b.tga -otex b.tx -otex c.exr");
    for name in folder.names() {
        assert_eq!(with_warnings(|| folder.save("out.dds", &folder.load(&name))).1, "", "{name}");
    }
}

#[test]
fn an_exr_keeps_its_chromaticities_and_aspect_and_names_the_rest_in_one_line() {
    let folder = Folder::new();
    let aces =
        "--attrib:type=float[8] chromaticities 0.7347,0.2653,0,1,0.0001,-0.077,0.32168,0.33767";
    let fill = format!("--pattern constant:color=0.5 8x4 4 --chnames R,G,B,Z -d half {aces}");
    folder
        .tool(&format!("oiiotool {fill} --attrib PixelAspectRatio 2.0 --attrib take 7 -o in.exr"));
    let warning = convert(&folder, "in.exr", &quarter_turn(), &["out.exr"]);
    assert_says(&warning, &["out.exr", "channel Z", "attribute take"]);
    let found = folder.tool("oiiotool --info -v out.exr");
    for line in ["PixelAspectRatio: 0.5", "chromaticities: 0.7347, 0.2653, 0, 1, 0.0001, -0.077"] {
        assert!(found.contains(line), "no '{line}' in {found}");
    }
    let save = |from: &str, to: &str| with_warnings(|| folder.save(to, &folder.load(from))).1;
    assert_says(&save("out.exr", "a.dds"), &["aspect ratio of 0.5"]);
    assert_eq!(save("out.exr", "a.hdr"), "");
    assert_says(&save("a.hdr", "a.ktx2"), &["aspect ratio of 0.5"]);
}

#[test]
fn texts_pass_through_every_format_that_holds_them() {
    let folder = Folder::new();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.add_itxt_chunk("Copyright".into(), "© Zoë".into()).unwrap();
    encoder.write_header().unwrap().write_image_data(&[9]).unwrap();
    folder.write("a.png", file);
    let save = |from: &str, to: &str| with_warnings(|| folder.save(to, &folder.load(from))).1;
    for step in ["a.png", "b.png", "a.tif", "a.exr", "a.ktx2"].windows(2) {
        assert_eq!(save(step[0], step[1]), "", "{step:?}");
    }
    assert_eq!(save("a.ktx2", "a.jpg") + &save("a.jpg", "a.webp") + &save("a.webp", "c.png"), "");
    assert!(
        String::from_utf8_lossy(&std::fs::read(folder.path("c.png")).unwrap()).contains("© Zoë")
    );
    assert_says(&save("c.png", "a.bmp"), &["Copyright"]);
}

#[test]
fn a_page_or_a_camera_that_is_dropped_is_named() {
    let folder = Folder::new();
    let save = |texture: &Texture| with_warnings(|| folder.save("out.ktx2", texture)).1;
    folder.tool("convert -size 2x2 xc:red xc:blue -depth 8 pages.tif");
    assert_says(&save(&folder.load("pages.tif")), &["pages"]);
    folder.tool("oiiotool --create 2x2 3 --attrib Make Acme -o photo.jpg");
    assert_says(&save(&folder.load("photo.jpg")), &["EXIF"]);
}

#[test]
fn overscan_comes_into_view() {
    let folder = Folder::new();
    let ramp = |[x, y, _]: [u32; 3]| [x as f32, y as f32, 0.0, 0.5];
    folder.save(
        "whole.exr",
        &Texture::from_fn(Layout::d2(16, 16).unwrap(), Depth::F32, ramp).unwrap(),
    );
    folder.tool("oiiotool whole.exr --origin -4-4 --fullsize 8x8+0+0 -o in.exr");
    for (shift, first) in [("3", 1.0), ("2.5", 1.5)] {
        let line = format!("warp in.exr -o out.exr --filter bilinear --matrix 1,0,{shift},0,1,0");
        assert_eq!(folder.run(&line).stderr, "");
        let expected = Texture::from_fn(Layout::d2(8, 8).unwrap(), Depth::F32, |[x, y, _]| {
            [x as f32 + first, y as f32 + 4.0, 0.0, 0.5]
        });
        assert!(difference(&folder.load("out.exr"), &expected.unwrap(), 4) < 0.01, "{shift}");
    }
    let shifted =
        Warp::new(Mapping::matrix([1.0, 0.0, 5.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]).unwrap());
    let copied = engine().warp(&folder.load("in.exr"), &shifted).unwrap();
    assert_eq!(values(&copied, 0)[..2], [[0.0; 4], [0.0, 4.0, 0.0, 0.5]]);
    assert_says(
        &with_warnings(|| folder.save("a.exr", &folder.load("in.exr"))).1,
        &["display window"],
    );
}

fn holds(folder: &Folder, name: &str, text: &str) -> bool {
    String::from_utf8_lossy(&std::fs::read(folder.path(name)).unwrap()).contains(text)
}

fn png_with(texts: &[(&str, &str)]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    texts.iter().for_each(|&(key, text)| encoder.add_itxt_chunk(key.into(), text.into()).unwrap());
    encoder.write_header().unwrap().write_image_data(&[9]).unwrap();
    file
}

#[test]
fn a_texture_ships_with_its_credits_and_no_other_text() {
    let folder = Folder::new();
    let public = [("title", "Old wall"), ("Author", "Zoë"), ("Copyright", "https://a.example/b/c")];
    let private = [
        ("File", "wall.blend"),
        ("parameters", "a wall, by a rival"),
        ("GPSLatitude", "48.8584"),
        ("Comment", "ask the client"),
        ("Description", "From C:\\Users\\zoe\\wall.psd"),
    ];
    folder.write("in.png", png_with(&[&public[..], &private].concat()));
    for name in ["in.exr", "in.jpg", "same.png"] {
        folder.save(name, &folder.load("in.png"));
        assert!(holds(&folder, name, "ask the client"), "{name}");
    }
    for (line, name) in [
        ("mip in.png", "a.ktx2"),
        ("warp in.png", "b.ktx2"),
        ("extract in.exr", "c.ktx2"),
        ("mip in.jpg", "d.ktx2"),
        ("mip in.png", "{level}.png"),
    ] {
        assert_eq!(folder.run(&format!("{line} -o {name}")).stderr, "");
        let name = &name.replace("{level}", "0");
        assert!(public.iter().all(|(_, text)| holds(&folder, name, text)), "{line}");
        assert!(!private.iter().any(|(_, text)| holds(&folder, name, text)), "{line}");
    }
    folder.write("own.ktx2", crate::handmade::ktx2(37, [1, 1], &[("engineId", "wall 7")], &[0; 4]));
    folder.save("again.ktx2", &folder.load("own.ktx2"));
    assert!(holds(&folder, "again.ktx2", "wall 7"));
    folder.run("mip in.png a.ktx2 --layout array -o both.ktx2");
    assert!(!holds(&folder, "both.ktx2", "wall.blend"));
}

#[test]
fn credits_are_read_from_xmp() {
    let folder = Folder::new();
    let xmp = "<?xpacket begin='\u{feff}'?><x:xmpmeta xmlns:x='adobe:ns:meta/'>
        <rdf:Description xmlns:d='http://purl.org/dc/elements/1.1/' d:title='Old &amp; grey'>
          <!-- <d:rights>None</d:rights> -->
          <d:creator><rdf:Seq><rdf:li>Ann</rdf:li><rdf:li>Bo</rdf:li></rdf:Seq></d:creator>
          <d:rights><rdf:Alt><rdf:li xml:lang='x-default'>&#169; A &amp; B</rdf:li></rdf:Alt></d:rights>
          <exif:GPSLatitude>48,51N</exif:GPSLatitude>
        </rdf:Description></x:xmpmeta>";
    folder.write("in.png", png_with(&[("XML:com.adobe.xmp", xmp)]));
    assert_eq!(with_warnings(|| folder.save("a.ktx2", &folder.load("in.png"))).1, "");
    for text in ["Title\0Old & grey\0", "Author\0Ann; Bo\0", "Copyright\0© A & B\0"] {
        assert!(holds(&folder, "a.ktx2", text), "{text}");
    }
    assert!(!holds(&folder, "a.ktx2", "48,51N"));
}

#[test]
fn a_resized_panorama_still_says_where_it_lies() {
    let folder = Folder::new();
    let xmp = "<a GPano:FullPanoWidthPixels='8' GPano:CroppedAreaImageWidthPixels='2'
        GPano:CroppedAreaImageHeightPixels='2' GPano:CroppedAreaLeftPixels='5'/>";
    folder.write("in.png", png_with(&[("XML:com.adobe.xmp", xmp)]));
    let larger = Warp::new(Mapping::resize()).size(20, 20);
    assert_eq!(convert(&folder, "in.png", &larger, &["a.jpg"]), "");
    for step in ["a.jpg", "a.tif", "a.png"].windows(2) {
        folder.save(step[1], &folder.load(step[0]));
    }
    for tag in ["FullPanoWidthPixels=\"80\"", "LeftPixels=\"50\"", "TopPixels=\"10\""] {
        assert!(holds(&folder, "a.png", tag), "{tag}");
    }
    assert_says(&convert(&folder, "in.png", &larger, &["a.tga"]), &["place on the sphere"]);
}
