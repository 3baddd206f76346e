//! The library's messages name its own calls. A user of the command line is told the flags.

/// Calls whose flag or command is not simply their name.
const COUNTERPARTS: &[(&str, &str)] = &[
    ("`NormalAxes::Fixed`", "--normals fixed"),
    ("`SaveOptions::zstd`", "--zstd"),
    ("`MipOptions::premultiply`", "`texfilter mip --premultiply`"),
    ("`Texture::image`", "`texfilter extract`"),
    ("`Engine::mipmaps`", "`texfilter mip`"),
    ("`SceneOptions::texture`", "--texture"),
    ("`assets`", "--assets"),
    ("`Stage::render`", "`texfilter render`"),
    ("`EngineBuilder::validate`", "--validate"),
    ("`Report::save`", "`texfilter bench -o FILE.json`"),
];

/// Puts `--max-aniso` in place of `` `Sampler::max_aniso` ``, and so on.
pub(super) fn for_command_line(message: &str) -> String {
    let mut text = message.to_owned();
    for (call, counterpart) in COUNTERPARTS {
        text = text.replace(call, counterpart);
    }
    while let Some((before, rest)) = text.split_once("`Sampler::")
        && let Some((setting, after)) = rest.split_once('`')
    {
        text = format!("{before}--{}{after}", setting.replace('_', "-"));
    }
    text
}
