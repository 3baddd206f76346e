//! The fitted constants, read from `ewa_constants.glsl` and `ewa_crisp_constants.glsl` in
//! `shaders/include`, which explain each.
//!
//! `tools/fit` compiles this file too, so it uses nothing else of the crate.

/// The name and the two values, for box and tent mips, of a line that defines a constant. A
/// `float` serves both.
pub fn parse_line(line: &str) -> Option<(&str, [f32; 2])> {
    if let Some(float) = line.strip_prefix("const float ") {
        let (name, value) = float.strip_suffix(';')?.split_once(" = ")?;
        return Some((name, [value.parse().ok()?; 2]));
    }
    let (name, values) = line.strip_prefix("const vec2 ")?.split_once(" = vec2(")?;
    let (for_box, for_tent) = values.strip_suffix(");")?.split_once(", ")?;
    Some((name, [for_box.parse().ok()?, for_tent.parse().ok()?]))
}

macro_rules! constants {
    ($name:ident $prefix:literal: $($field:ident)+) => {
        pub struct $name {
            $(pub $field: f32,)+
        }

        impl $name {
            /// `value` gives each constant by its name in the shader.
            pub fn new(value: impl Fn(&str) -> f32) -> Self {
                Self { $($field: value(concat!($prefix, stringify!($field))),)+ }
            }
        }
    };
}

constants! { FastConstants "tf_fast_":
    lod_bias lod_per_anisotropy long_lod_bias long_lod_per_anisotropy overshoot level_variance
    reach radius_gain radius_base phase_gain gap_gain
    outer_gain outer_onset outer_onset_per_slant outer_weight outer_gap outer_decay
}

constants! { FullConstants "tf_ewa_":
    lod_bias lod_per_anisotropy long_lod_bias long_lod_per_anisotropy round_lod_bias
    round_lod_per_anisotropy level_variance wide_onset
    thin_reach thin_radius_gain thin_radius_base collapse_gain split_gain
    spill_gain spill_most spill_power_gain spill_power_base
    wide_reach wide_radius block_variance least_block_variance pull
}

constants! { CrispConstants "tf_crisp_":
    lod_bias lod_lean ring_lean step step_per_texel step_most reach reach_per_texel
    side side_per_texel first_out first_loss ring_radius flank_onset
    strength strength_round strength_coarse strength_fade
    scatter_length scatter_width scatter_taper scatter_falloff
    scatter_density scatter_base scatter_start
}
