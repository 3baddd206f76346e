//! A picture with an ICC profile looks as Pillow's `ImageCms` shows it, whatever is made from it.

use std::process::Command;

use glam::{Mat3, Vec3};
use moxcms::ColorProfile;
use texfilter::io::{self, LoadOptions};
use texfilter::{Depth, Kind, Layout, Mapping, MipOptions, Texture, Warp};

use crate::common::{Folder, engine, succeed};
use crate::support::*;

/// Debian's Python, which has its Pillow.
pub fn pillow(folder: &Folder, program: &str, names: &[&str]) -> String {
    let program = format!("import io, sys\nfrom PIL import Image, ImageCms\n{program}");
    let mut python = Command::new("/usr/bin/python3");
    succeed(python.args(["-c", &program]).args(names).current_dir(folder.root()))
}

/// The sRGB pixels that a program with colour management shows for each file.
fn shown(folder: &Folder, names: &[&str]) -> Vec<Vec<[u8; 3]>> {
    let program = "
for name in sys.argv[1:]:
    image = Image.open(name)
    if profile := image.info.get('icc_profile'):
        srgb = ImageCms.createProfile('sRGB')
        # Its shortcuts for 8 bits are several codes off in the dark.
        image = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode='RGB',
                                          flags=0x100)
    print([list(pixel) for pixel in image.convert('RGB').getdata()])";
    pillow(folder, program, names).lines().map(|it| serde_json::from_str(it).unwrap()).collect()
}

fn codes(texture: &Texture) -> Vec<[u8; 3]> {
    let rgb = |[r, g, b, _]: [f32; 4]| [r, g, b].map(|value| (value * 255.0).round() as u8);
    values(texture, 0).into_iter().map(rgb).collect()
}

#[track_caller]
fn assert_near(found: &[[u8; 3]], wanted: &[[u8; 3]], tolerance: u8, case: &str) {
    assert_eq!(found.len(), wanted.len(), "{case}");
    for (found, wanted) in found.iter().zip(wanted) {
        let is_near = (0..3).all(|at| found[at].abs_diff(wanted[at]) <= tolerance);
        assert!(is_near, "{case}: {found:?} is not {wanted:?}");
    }
}

/// Colours that lie well inside sRGB under each of these profiles.
fn swatches() -> Texture {
    let texel = |[x, y, _]: [u32; 3]| {
        let [r, g, b] =
            [0, 1, 2].map(|at| (0.2 + 0.09 * y as f32) * (0.8 + 0.3 * scatter([x, y, at])));
        [r, g, b, 1.0]
    };
    Texture::from_fn(Layout::d2(8, 8).unwrap(), Depth::U8, texel).unwrap()
}

/// A profile of version 2 whose one table takes `channels` values to XYZ, by way of linear sRGB.
fn table_profile(space: &[u8; 4], channels: u32, light: fn(&[f32]) -> Vec3) -> Vec<u8> {
    const GRID: u32 = 9;
    let to_xyz = Mat3::from_cols_array(&[
        0.4361, 0.2225, 0.0139, 0.3851, 0.7169, 0.0971, 0.1431, 0.0606, 0.7141,
    ]);
    let words = |words: &[u32]| words.iter().flat_map(|it| it.to_be_bytes()).collect::<Vec<_>>();
    let node = |index: u32| {
        let value = |at| (index / GRID.pow(channels - 1 - at) % GRID) as f32 / (GRID - 1) as f32;
        let xyz = to_xyz * light(&(0..channels).map(value).collect::<Vec<_>>()) * 32_768.0;
        xyz.to_array().map(|value| (value as u16).to_be_bytes()).concat()
    };
    let table = [
        &b"mft2\0\0\0\0"[..],
        &[channels as u8, 3, GRID as u8, 0],
        &words(&[1 << 16, 0, 0, 0, 1 << 16, 0, 0, 0, 1 << 16, 2 << 16 | 2]),
        &words(&vec![0xffff; channels as usize]),
        &(0..GRID.pow(channels)).flat_map(node).collect::<Vec<_>>(),
        &words(&[0xffff; 3]),
    ]
    .concat();
    let mut header = [0; 128];
    header[..24].copy_from_slice(
        &[&words(&[144 + table.len() as u32, 0, 0x0240_0000])[..], b"scnr", space, b"XYZ "]
            .concat(),
    );
    header[36..40].copy_from_slice(b"acsp");
    header[68..80].copy_from_slice(&words(&[0xf6d6, 0x1_0000, 0xd32d]));
    [&header[..], &words(&[1]), b"A2B0", &words(&[144, table.len() as u32]), &table].concat()
}

fn rgb_profiles() -> [(&'static str, Vec<u8>); 4] {
    let swapped = |rgb: &[f32]| Vec3::new(rgb[1], rgb[0], rgb[2]).powf(1.6) * 0.9 + 0.02;
    [
        ("p3", ColorProfile::new_display_p3().encode().unwrap()),
        ("adobe", ColorProfile::new_adobe_rgb().encode().unwrap()),
        ("prophoto", ColorProfile::new_pro_photo_rgb().encode().unwrap()),
        ("table", table_profile(b"RGB ", 3, swapped)),
    ]
}

#[test]
fn a_display_p3_photo_becomes_an_srgb_texture() {
    let folder = Folder::new();
    let photo = flat(8, 8, Depth::U8, [89.0 / 255.0, 177.0 / 255.0, 77.0 / 255.0, 1.0]);
    let [(_, p3), ..] = rgb_profiles();
    folder.save("in.jpg", &photo.with_icc_profile(Some(p3)));
    let wanted = shown(&folder, &["in.jpg"]).remove(0);
    assert_near(&wanted[..1], &[[40, 180, 60]], 4, "Pillow");
    for line in ["mip in.jpg -o", "warp in.jpg -o", "extract in.jpg -o"] {
        assert_eq!(folder.run(&format!("{line} out.ktx2")).stderr, "");
        assert_near(&codes(&folder.load("out.ktx2")), &wanted, 2, line);
    }
    folder.run("render --texture in.jpg -o out.png --size 16x16");
    assert_near(&codes(&folder.load("out.png"))[247..248], &wanted[..1], 2, "render");
    let green = folder.json("sample in.jpg --uv 0.5,0.5")["rgba"][1].as_f64().unwrap();
    assert!((green - 0.456).abs() < 0.006, "{green}");
}

#[test]
fn a_profile_is_carried_where_it_can_be_and_applied_where_it_cannot() {
    let (folder, engine) = (Folder::new(), engine());
    for (name, profile) in rgb_profiles() {
        let source = swatches().with_icc_profile(Some(profile.clone()));
        let warped = engine.warp(&source, &Warp::new(Mapping::resize())).unwrap();
        let pictures = ["in.png", "a.tif", "a.webp", "a.bmp", "a.tga", "b.png"];
        let warnings = with_warnings(|| {
            pictures[..5].iter().for_each(|file| drop(folder.save(file, &source)));
            folder.save("b.png", &warped);
        });
        assert_eq!(warnings.1, "");
        let seen = shown(&folder, &pictures);
        for (file, found) in pictures.iter().zip(&seen) {
            assert_near(found, &seen[0], 2, &format!("{name} {file}"));
        }
        for file in ["in.png", "a.tif", "a.webp"] {
            assert_eq!(folder.load(file), source, "{name} {file}");
        }
        assert!(name == "table" || warped == source, "{name}");
        for file in ["a.ktx2", "a.dds", "a.exr"] {
            folder.save(file, &source);
            folder.save("c.tga", &folder.load(file));
            assert_near(&codes(&folder.load("c.tga")), &seen[0], 2, &format!("{name} {file}"));
        }

        // Only a BMP's header of version 5 can hold a profile, and we write none.
        folder.tool("convert a.tif -type truecolor in.bmp");
        folder.save("c.tga", &folder.load("in.bmp"));
        assert_near(&codes(&folder.load("c.tga")), &seen[0], 2, &format!("{name} from BMP"));
    }
}

#[test]
fn stripes_average_in_the_light_of_their_own_curve() {
    let stripe = |[x, _, _]: [u32; 3]| if x % 2 == 0 { [1.0; 4] } else { [0.0, 0.0, 0.0, 1.0] };
    let profile = ColorProfile::new_pro_photo_rgb().encode().unwrap();
    for depth in [Depth::U8, Depth::U16] {
        let stripes = Texture::from_fn(Layout::d2(64, 32).unwrap(), depth, stripe).unwrap();
        let stripes = stripes.with_icc_profile(Some(profile.clone()));
        let small = engine().warp(&stripes, &Warp::new(Mapping::resize()).size(8, 4)).unwrap();
        let cube = stripes.cube_from_panorama_on_cpu(2).unwrap();
        let chain = stripes.mipmaps_on_cpu(&MipOptions::default()).unwrap();
        for (made, level, at) in [(small, 0, [4, 2, 0]), (cube, 0, [0; 3]), (chain, 1, [0; 3])] {
            // Half the light is 173.5 under a gamma of 1.8, and 188 under sRGB's curve.
            let grey = made.texel(level, at).unwrap()[0] * 255.0;
            assert!((grey - 173.5).abs() < 1.0, "{grey}");
            assert_eq!((made.depth(), made.icc_profile()), (depth, Some(&profile[..])));
        }
    }
}

#[test]
fn a_grey_profile_stays_with_a_grey_picture() {
    let folder = Folder::new();
    folder.write("grey.icc", ColorProfile::new_gray_with_gamma(1.5).encode().unwrap());
    let program = "Image.linear_gradient('L').resize((1, 16)).save(
        'in.png', icc_profile=open('grey.icc', 'rb').read())";
    pillow(&folder, program, &[]);
    let names = ["in.png", "a.png", "a.tif", "a.jpg", "a.webp", "a.tga"];
    names[1..].iter().for_each(|name| drop(folder.save(name, &folder.load("in.png"))));
    let seen = shown(&folder, &names);
    for (name, found) in names.iter().zip(&seen) {
        assert_near(found, &seen[0], 2, name);
        let has_profile = folder.load(name).icc_profile().is_some();
        assert_eq!(has_profile, !matches!(*name, "a.webp" | "a.tga"), "{name}");
    }
}

#[test]
fn inks_are_seen_through_their_profile() {
    let folder = Folder::new();
    let press = |inks: &[f32]| {
        let left = 1.0 - Vec3::from_slice(inks) * 0.7 - Vec3::new(inks[1], inks[2], inks[0]) * 0.2;
        left * left * (1.0 - 0.9 * inks[3]) + 0.01 * inks[3]
    };
    folder.write("press.icc", table_profile(b"CMYK", 4, press));
    let program = "
image = Image.new('CMYK', (4, 4))
image.putdata([(255 * (n & 1), 100 * (n & 2), 63 * (n & 4), 20 * (n & 8)) for n in range(16)])
image = image.resize((32, 32), Image.NEAREST)
for name in sys.argv[1:]:
    image.save(name, quality=100, icc_profile=open('press.icc', 'rb').read())";
    pillow(&folder, program, &["in.jpg", "in.tif"]);
    // ImageMagick stores the inks as luma and chroma.
    folder.tool("convert in.tif -quality 100 ycck.jpg");
    let names = ["in.jpg", "in.tif", "ycck.jpg"];
    // Two JPEG decoders may differ by a code of ink, which is several of sRGB near black.
    for ((name, tolerance), wanted) in names.iter().zip([3, 2, 5]).zip(shown(&folder, &names)) {
        assert_eq!(folder.run(&format!("warp {name} -o out.png")).stderr, "");
        assert_near(&shown(&folder, &["out.png"])[0], &wanted, tolerance, name);
    }
}

#[test]
fn data_and_normals_keep_their_numbers_under_any_profile() {
    let folder = Folder::new();
    for (name, profile) in rgb_profiles() {
        folder.save("in.png", &swatches().with_icc_profile(Some(profile)));
        for kind in [Kind::Data, Kind::Normal] {
            for loaded in [folder.load_as("in.png", kind), folder.load("in.png").with_kind(kind)] {
                let path = folder.save("out.ktx2", &loaded);
                assert_eq!(io::load(path).unwrap().levels(), swatches().levels(), "{name}");
            }
        }
    }
}

#[test]
fn an_srgb_profile_changes_nothing_and_a_damaged_one_is_named() {
    let folder = Folder::new();
    let program = "open('srgb.icc', 'wb').write(
        ImageCms.ImageCmsProfile(ImageCms.createProfile('sRGB')).tobytes())";
    pillow(&folder, program, &[]);
    let srgb = std::fs::read(folder.path("srgb.icc")).unwrap();
    for (profile, is_damaged) in [(srgb.clone(), false), (srgb[..200].to_vec(), true)] {
        let noise = speckled(Layout::d2(16, 16).unwrap(), Depth::U8);
        let file = folder.save("in.png", &noise.clone().with_icc_profile(Some(profile)));
        let (loaded, warning) = with_warnings(|| io::load_with(file, &LoadOptions::default()));
        assert_eq!(warning.contains("profile is damaged"), is_damaged);
        folder.save("out.ktx2", &loaded.unwrap());
        assert_eq!(folder.load("out.ktx2"), noise);
    }
}

#[test]
fn layers_under_different_profiles_each_keep_their_look() {
    let folder = Folder::new();
    let [(_, p3), (_, adobe), ..] = rgb_profiles();
    folder.save("0.png", &swatches().with_icc_profile(Some(p3)));
    folder.save("1.png", &swatches().with_icc_profile(Some(adobe)));
    folder.save("2.png", &swatches());
    folder.run("mip 0.png 1.png 2.png --layout array -o out.ktx2 --method cpu");
    let wanted = shown(&folder, &["0.png", "1.png", "2.png"]).concat();
    assert_near(&codes(&folder.load("out.ktx2")), &wanted, 2, "the array");
}
