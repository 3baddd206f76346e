//! The textures in `tests/stored` were written by the releases that name its folders, and are never
//! made anew. Each `textures.txt` gives a file's levels, and the CRC of all that its release
//! extracted from it.

use std::path::Path;

use texfilter::Kind;
use texfilter::io::{self, LoadOptions};

#[test]
fn the_textures_of_every_release_open_whole() {
    for release in ["14bd8f8", "ef07f4c", "f9a1e0e"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(release);
        let listed = std::fs::read_to_string(folder.join("textures.txt")).unwrap();
        assert!(listed.lines().count() >= 5);
        for line in listed.lines() {
            let name = line.split(' ').next().unwrap();
            let as_stored = LoadOptions::default().kind(Kind::Data);
            let texture = io::load_with(folder.join(name), &as_stored).unwrap();
            let mut crc = flate2::Crc::new();
            texture.levels().iter().for_each(|level| crc.update(level.bytes()));
            let found = format!("{name} {} {:08x}", texture.level_count(), crc.sum());
            assert_eq!(found, line, "{release}");
        }
    }
}
