//! What follows `map_Kd` or `map_d`: options, then a file name that may hold spaces.

use std::path::{Path, PathBuf};

use glam::{DAffine2, DVec2};

use super::statement::{first_word, number, without_comment};
use crate::error::Result;
use crate::filter::Wrap;
use crate::scene::model::files::{Assets, MAX_NAME_BYTES};

/// A file name with and without a comment after it.
pub(super) fn readings(name: &str) -> [&str; 3] {
    let before_hash = name.split(" #").next().unwrap_or(name).trim_end();
    [name, without_comment(name), before_hash].map(|name| name.trim_matches('"'))
}

pub(super) fn names_a_file(assets: &Assets, owner: &Path, name: &str) -> bool {
    name.len() <= MAX_NAME_BYTES && readings(name).iter().any(|it| assets.find(owner, it).is_some())
}

#[derive(Debug, PartialEq)]
pub(super) struct TextureMap {
    /// The MTL file.
    owner: PathBuf,
    pub name: String,
    pub wrap: Wrap,
    pub uv_transform: DAffine2,
    /// `-imfchan`: the channel that holds a mask.
    pub channel: Option<char>,
}

impl TextureMap {
    /// `None` if no file is named.
    pub fn parse(mut rest: &str, owner: &Path, is_file: impl Fn(&str) -> bool) -> Option<Self> {
        let (mut wrap, mut scale, mut offset) = (Wrap::Repeat, DVec2::ONE, DVec2::ZERO);
        let mut channel = None;
        // A file's own name may start with a hyphen or a number.
        while rest.starts_with('-') && !is_file(rest) {
            let option;
            (option, rest) = first_word(rest);
            let most = match option {
                "-s" | "-o" | "-t" => 3,
                "-mm" => 2,
                _ => 1,
            };
            let mut values = Vec::new();
            while let (word, after) = first_word(rest)
                && values.len() < most
                && !after.is_empty()
                && (values.is_empty() || number(word).is_some() && !is_file(rest))
            {
                values.push(word);
                rest = after;
            }
            let value =
                |i: usize, default| values.get(i).and_then(|it| number(it)).unwrap_or(default);
            match option {
                "-clamp" if values == ["on"] => wrap = Wrap::Clamp,
                "-s" => scale = DVec2::new(value(0, 1.0), value(1, 1.0)),
                "-o" => offset = DVec2::new(value(0, 0.0), value(1, 0.0)),
                "-imfchan" => channel = values.first().and_then(|name| name.chars().next()),
                _ => {}
            }
        }
        let uv_transform = DAffine2::from_scale_angle_translation(scale, 0.0, offset);
        let (owner, name) = (owner.into(), rest.into());
        (!rest.is_empty()).then_some(Self { owner, name, wrap, uv_transform, channel })
    }

    pub fn locate(&self, assets: &Assets) -> Result<PathBuf> {
        assets.locate(&self.owner, &readings(&self.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_come_before_a_name_with_spaces() {
        let statement = r"-s 2 3 1 -blendu off -imfchan g -o -0.5 -clamp on 1 maps\old wall.png";
        let wanted = TextureMap {
            owner: "a.mtl".into(),
            name: r"1 maps\old wall.png".into(),
            wrap: Wrap::Clamp,
            uv_transform: DAffine2::from_cols_array(&[2.0, 0.0, 0.0, 3.0, -0.5, 0.0]),
            channel: Some('g'),
        };
        assert_eq!(TextureMap::parse(statement, "a.mtl".as_ref(), |_| false), Some(wanted));
    }
}
