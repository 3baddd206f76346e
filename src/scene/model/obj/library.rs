//! MTL material libraries. The diffuse colour and the opacity are read, with their textures.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use glam::{DVec3, Vec3};

use super::statement::{Statement, number, statements, without_comment};
use super::texture_map::{TextureMap, names_a_file, readings};
use crate::scene::model::Model;
use crate::scene::model::files::{self, Assets};
use crate::scene::model::names::NameIndex;

const OTHER_MAPS: [&str; 5] = ["bump", "norm", "disp", "decal", "refl"];

#[derive(Default)]
pub(super) struct MtlMaterial {
    /// `Kd`.
    pub color: Option<Vec3>,
    /// `map_Kd`.
    pub texture: Option<TextureMap>,
    /// `d`, or else 1 less `Tr`.
    pub opacity: Option<f32>,
    /// `map_d`.
    pub mask: Option<TextureMap>,
}

/// The materials of every file that the model names, in order.
#[derive(Default)]
pub(super) struct Library {
    materials: Vec<MtlMaterial>,
    by_name: NameIndex<usize>,
    by_plain_name: NameIndex<usize>,
    files: HashSet<PathBuf>,
    /// Whether a file could not be read, which explains any material that is not found.
    is_incomplete: bool,
}

impl Library {
    /// Reads what an `mtllib` statement names. A fault is a warning, and costs only what it touches.
    pub fn add(&mut self, model: &mut Model, names: &str) {
        for name in library_names(model.assets, names) {
            let read = model.assets.locate(model.path, &readings(name)).and_then(|file| {
                if self.files.insert(file.clone()) {
                    self.parse(model, &file, &crate::text::decode(&files::read(&file)?));
                }
                Ok(())
            });
            if let Err(error) = read {
                self.is_incomplete = true;
                model.warn(format!("it is drawn without its materials: {error}"));
            }
        }
    }

    fn parse(&mut self, model: &mut Model, file: &Path, text: &str) {
        let (earlier, assets) = (self.materials.len(), model.assets);
        for statement in statements(text) {
            let keyword = statement.keyword().to_ascii_lowercase();
            let is_file = |name: &str| names_a_file(assets, file, name);
            let amount = || statement.words().find_map(number).map(|it| it as f32);
            match (keyword.as_str(), self.materials[earlier..].last_mut()) {
                ("newmtl", _) => {
                    self.by_name.insert(statement.rest(), &self.materials.len());
                    self.by_plain_name.insert(&plain(statement.rest()), &self.materials.len());
                    self.materials.push(MtlMaterial::default());
                }
                ("kd", Some(material)) => {
                    material.color = diffuse_color(&statement);
                    if material.color.is_none() {
                        let fault = statement.error(file, "only one grey value or RGB can be read");
                        model.warn(format!("a colour is left out: {fault}"));
                    }
                }
                ("d", Some(material)) => material.opacity = amount().filter(|it| it.is_finite()),
                // Some exporters take `Tr` for another name of `d`, and mean "solid" by 1.
                ("tr", Some(material)) => {
                    let clear = amount().filter(|&it| it < 1.0);
                    material.opacity = material.opacity.or(clear.map(|it| 1.0 - it));
                }
                (key, Some(material)) if key.starts_with("map_") || OTHER_MAPS.contains(&key) => {
                    // Looking a map up makes it an input, which no output may replace.
                    let map = TextureMap::parse(statement.rest(), file, is_file);
                    map.iter().for_each(|map| _ = is_file(&map.name));
                    match key {
                        "map_kd" => material.texture = map,
                        "map_d" => material.mask = map,
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }

    /// The first material of this name; failing that, the one whose name is nearest in spelling.
    pub fn find(&self, model: &mut Model, name: &str) -> Option<&MtlMaterial> {
        let found = self.by_name.get(name).or_else(|| self.by_plain_name.get(&plain(name)));
        if found.is_none() && !name.is_empty() && !self.is_incomplete {
            model.warn(format!("the material '{name}' is in no MTL file, and is drawn grey"));
        }
        found.map(|&index| &self.materials[index])
    }
}

/// A name with no comment, quotes or doubled spaces.
fn plain(name: &str) -> String {
    without_comment(name).trim_matches('"').split_whitespace().collect::<Vec<_>>().join(" ")
}

fn diffuse_color(statement: &Statement) -> Option<Vec3> {
    let numbers: Vec<f64> = statement.words().map(number).collect::<Option<_>>()?;
    match numbers[..] {
        [grey] => Some(Vec3::splat(grey as f32)),
        [red, green, blue, ..] => Some(DVec3::new(red, green, blue).as_vec3()),
        _ => None,
    }
}

/// `mtllib` names one file, perhaps with spaces in its name, or else several.
fn library_names<'a>(assets: &Assets, names: &'a str) -> Vec<&'a str> {
    let is_file = |name: &str| names_a_file(assets, assets.model(), name);
    if is_file(names) {
        return vec![names];
    }
    let names = without_comment(names);
    let each: Vec<_> = match names.contains('"') {
        true => names.split('"').map(str::trim).filter(|name| !name.is_empty()).collect(),
        false => names.split_whitespace().collect(),
    };
    if each.is_empty() || each.iter().any(|name| is_file(name)) { each } else { vec![names] }
}
