//! A TIFF's value for "no data" is never averaged into its heights.

use crate::common::Folder;
use crate::handmade::tiff;
use crate::support::*;

#[test]
fn tagged_holes_stay_holes_in_warps_and_mips() {
    let folder = Folder::new();
    let cases: [(&[u8], &[u8], _, _); 3] = [
        (&1500_f32.to_le_bytes(), &(-99_f32).to_le_bytes(), 3, b"-99\0"),
        (&1500_i16.to_le_bytes(), &(-99_i16).to_le_bytes(), 2, b"-99\0"),
        (&1500_u16.to_le_bytes(), &999_u16.to_le_bytes(), 1, b"999\0"),
    ];
    for (height, hole, format, text) in cases {
        let sample = |index: usize| if index % 16 > 8 && index / 16 > 4 { hole } else { height };
        let strip: Vec<u8> = (0..256).flat_map(sample).copied().collect();
        let [bits, format, text] =
            [8 * height.len() as u32, format, u32::from_le_bytes(*text)].map(|it| [it]);
        let tags = [(258, &bits[..]), (262, &[1]), (339, &format), (42_113, &text)];
        folder.write("in.tif", tiff([16, 16], &tags, &strip));
        let source = values(&folder.load("in.tif"), 0);
        let [height, hole] = [source[0], source[255]];
        for (line, output, shares) in [
            ("warp in.tif --size 7x9 -o a.tif", "a.tif", 0.2..0.4),
            ("warp in.tif --scale 2.5 -o a.tif", "a.tif", 0.2..0.4),
            // The corners lie outside the map.
            ("warp in.tif --rotate 45 -o a.tif", "a.tif", 0.6..0.7),
            ("mip in.tif -o a{level}.tif", "a1.tif", 0.2..0.4),
        ] {
            folder.run(line);
            let (holes, rest): (Vec<_>, Vec<_>) =
                values(&folder.load(output), 0).into_iter().partition(|it| *it == hole);
            let is_height = |it: &[f32; 4]| (it[0] / height[0] - 1.0).abs() < 1e-6 && it[3] == 1.0;
            assert!(rest.iter().all(is_height), "{line}: {rest:?}");
            let share = holes.len() as f32 / (holes.len() + rest.len()) as f32;
            assert!(shares.contains(&share), "{line}: {share}");
        }
    }
}
