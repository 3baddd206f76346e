"""A fragment shader in each language that calls a case's filter, as a user's would.

Each reads its coordinate and derivatives from the texture `lookups`, where they lie one above the other.
"""

from cases import Case, commas, texfilter

GLSL_SHAPES = {"2d": "2D", "array": "2DArray", "cube": "Cube", "3d": "3D"}


def library(language: str, case: Case) -> str:
    """The shortest of the committed files that has the case's filter."""
    if (case.filter, case.shape) == ("ewa-crisp", "2d"):
        return texfilter("shader", "--language", language, "--filter", "ewa-crisp", "--shape", "2d")
    return texfilter("shader", "--language", language, *(["--filter", "ewa-fast"] if case.filter == "ewa-fast" else []))


def call(case: Case, texture: str, fetch: str, has_overloading: bool = True) -> str:
    """`fetch` reads the lookup that lies ROWS further down."""
    name = "tf_" + case.filter.replace("-", "_")
    if not has_overloading:
        name += ("" if case.shape == "2d" else f"_{case.shape}") + ("_options" if case.options else "")
    derivative = "xy" if case.shape in ("2d", "array") else "xyz"
    swizzles = ("xy" if case.shape == "2d" else "xyz", derivative, derivative)
    lookups = [f"{fetch.replace('ROWS', str(index * case.size[1]))}.{swizzle}" for index, swizzle in enumerate(swizzles)]
    return f"{name}({', '.join([texture, *lookups, *(['options'] if case.options else [])])})"


def settings(case: Case, vector: str, declaration: str = "tf_options") -> str:
    lines = [f"{declaration} options = tf_defaults();"]
    for name, value in case.options.items():
        lines.append(f"options.{name} = {vector}({commas(value)});" if name == "region" else f"options.{name} = {value};")
    return " ".join(lines) + (" options.has_region = true;" if "region" in case.options else "")


def opengl(case: Case, language: str, version: str) -> str:
    return f"""#version {version}
{library(language, case)}
precision mediump float;
uniform mediump sampler{GLSL_SHAPES[case.shape]} image;
uniform highp sampler2D lookups;
out vec4 color;
void main() {{
    {settings(case, "vec4")}
    color = {call(case, "image", "texelFetch(lookups, ivec2(gl_FragCoord.xy) + ivec2(0, ROWS), 0)")};
}}"""


def vulkan(case: Case, language: str) -> str:
    return f"""#version 450
#extension GL_EXT_samplerless_texture_functions : require
{library(language, case)}
layout(binding = 0) uniform texture{GLSL_SHAPES[case.shape]} image;
layout(binding = 1) uniform sampler samp;
layout(binding = 2) uniform texture2D lookups;
layout(location = 0) out vec4 color;
void main() {{
    {settings(case, "vec4")}
    color = {call(case, "image, samp", "texelFetch(lookups, ivec2(gl_FragCoord.xy) + ivec2(0, ROWS), 0)")};
}}"""


def hlsl(case: Case, language: str) -> str:
    return f"""{library(language, case)}
[[vk::binding(0)]] Texture{GLSL_SHAPES[case.shape]} image;
[[vk::binding(1)]] SamplerState samp;
[[vk::binding(2)]] Texture2D lookups;
float4 main(float4 pixel : SV_Position) : SV_Target {{
    {settings(case, "float4")}
    return {call(case, "image, samp", "lookups.Load(int3(int2(pixel.xy) + int2(0, ROWS), 0))")};
}}"""


def wgsl(case: Case) -> str:
    return f"""{library("wgsl", case)}
@group(0) @binding(0) var image: texture_{"2d_array" if case.shape == "array" else case.shape}<f32>;
@group(0) @binding(1) var samp: sampler;
@group(0) @binding(2) var lookups: texture_2d<f32>;
@fragment fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {{
    {settings(case, "vec4f", "var")}
    return {call(case, "image, samp", "textureLoad(lookups, vec2i(pixel.xy) + vec2i(0, ROWS), 0)", has_overloading=False)};
}}"""


def godot(case: Case) -> str:
    return f"""shader_type canvas_item;
render_mode blend_disabled, unshaded;
{library("godot", case)}
uniform sampler{GLSL_SHAPES[case.shape]} image : filter_linear_mipmap, repeat_enable;
uniform sampler2D lookups : filter_nearest;
void fragment() {{
    {settings(case, "vec4")}
    ivec2 pixel = ivec2(UV * vec2(ivec2{case.size}));
    COLOR = {call(case, "image", "texelFetch(lookups, pixel + ivec2(0, ROWS), 0)", has_overloading=False)};
}}"""
