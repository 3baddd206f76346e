// A BaseMaterial3D whose maps are filtered. surface.gd defines these before it:
//   TF_SAMPLER, TF_REPEATS, TF_MAGNIFY  The hints, whether they repeat, and the tf_magnify_ constant, for all maps.
//   TF_<MAP>_TEXEL                      For each map that is there, its lookup.
//   TF_CELL                             If only one cell is to be read, its corners.
//   TF_EMISSION                         If it emits, the operator that joins the colour and the map.
//   TF_ALPHA, TF_SCISSOR, TF_VERTEX_COLOR and TF_AO, where they apply.
#include "lookup.gdshaderinc"

#ifdef TF_CELL
#define TF_LOOKUP(map, levels, straight, encoded) tf_lookup_in_cell(map, UV, tf_options_for(levels, TF_MAGNIFY, straight, encoded), TF_CELL, TF_REPEATS)
#else
#define TF_LOOKUP(map, levels, straight, encoded) tf_lookup(map, UV, tf_options_for(levels, TF_MAGNIFY, straight, encoded))
#endif

uniform vec4 region_corners;
uniform vec3 uv1_scale;
uniform vec3 uv1_offset;
uniform vec4 albedo_color : source_color;
uniform bool vertex_color_is_srgb;
uniform float alpha_scissor_threshold;
uniform float metallic;
uniform float metallic_specular;
uniform float roughness;
uniform float normal_scale;
uniform vec4 emission : source_color;
uniform float emission_energy_multiplier;
uniform float ao_light_affect;
uniform vec4 metallic_texture_channel;
uniform vec4 roughness_texture_channel;
uniform vec4 ao_texture_channel;

// Godot lets one function take textures only if their filter and repeat hints agree.
uniform sampler2D albedo_texture : source_color, TF_SAMPLER;
uniform sampler2D emission_texture : source_color, TF_SAMPLER;
uniform sampler2D normal_texture : hint_normal, TF_SAMPLER;
uniform sampler2D metallic_texture : TF_SAMPLER;
uniform sampler2D roughness_texture : TF_SAMPLER;
uniform sampler2D ao_texture : TF_SAMPLER;
uniform sampler2D orm_texture : TF_SAMPLER;

void vertex() {
	UV = UV * uv1_scale.xy + uv1_offset.xy;
#ifdef TF_VERTEX_COLOR
	if (vertex_color_is_srgb && !OUTPUT_IS_SRGB) {
		COLOR.rgb = mix(COLOR.rgb / 12.92, pow((COLOR.rgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, COLOR.rgb));
	}
#endif
}

void fragment() {
	vec4 albedo = albedo_color;
#ifdef TF_ALBEDO_TEXEL
	albedo *= TF_ALBEDO_TEXEL;
#endif
#ifdef TF_VERTEX_COLOR
	albedo *= COLOR;
#endif
	ALBEDO = albedo.rgb;
#ifdef TF_ALPHA
	ALPHA = albedo.a;
#endif
#ifdef TF_SCISSOR
	ALPHA_SCISSOR_THRESHOLD = alpha_scissor_threshold;
#endif

	METALLIC = metallic;
	SPECULAR = metallic_specular;
	ROUGHNESS = roughness;
#ifdef TF_METALLIC_TEXEL
	vec4 metallic_texel = TF_METALLIC_TEXEL;
	METALLIC *= dot(metallic_texel, metallic_texture_channel);
#endif
#ifdef TF_ROUGHNESS_TEXEL
	vec4 roughness_texel = TF_ROUGHNESS_TEXEL;
	ROUGHNESS *= dot(roughness_texel, roughness_texture_channel);
#endif
#ifdef TF_AO_TEXEL
	AO = dot(TF_AO_TEXEL, ao_texture_channel);
	AO_LIGHT_AFFECT = ao_light_affect;
#endif
#ifdef TF_ORM_TEXEL
	vec4 orm = TF_ORM_TEXEL;
	METALLIC *= dot(orm, metallic_texture_channel);
	ROUGHNESS *= dot(orm, roughness_texture_channel);
#ifdef TF_AO
	AO = dot(orm, ao_texture_channel);
	AO_LIGHT_AFFECT = ao_light_affect;
#endif
#endif

#ifdef TF_NORMAL_TEXEL
	NORMAL_MAP = TF_NORMAL_TEXEL.rgb;
	NORMAL_MAP_DEPTH = normal_scale;
#endif

#ifdef TF_EMISSION
	vec3 emitted = vec3(0.0);
#ifdef TF_EMISSION_TEXEL
	emitted = TF_EMISSION_TEXEL.rgb;
#endif
	EMISSION = (emission.rgb TF_EMISSION emitted) * emission_energy_multiplier;
#endif
}
