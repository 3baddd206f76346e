"""Shaders that call the committed files as a user's would, by name."""

from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
Shaders = dict[str, str]

# The file, filter and shape of every entry point.
CALLS = [
    ("ewa_crisp", "tf_ewa_crisp", "2d"),
    ("texfilter", "tf_ewa_crisp", "array"),
    *(("ewa_fast", "tf_ewa_fast", shape) for shape in ("2d", "array", "cube")),
    *(("texfilter", "tf_ewa", shape) for shape in ("2d", "array", "cube")),
]
TYPE_ENDINGS = {"2d": "2D", "array": "2DArray", "cube": "Cube"}
ARGUMENTS = {"2d": "p.xy, p.yz, p.zx", "array": "p, p.yz, p.zx", "cube": "p, p.yzx, p.zxy"}
# Compilers warn of different things as constants remove different code. `p` is not constant.
SETTINGS = {
    "cubic": "options.magnify = tf_magnify_cubic; options.levels = 1;",
    "pixel": "options.magnify = tf_magnify_pixel; options.straight_alpha = true;",
    "varying": "options.sigma = p.x; options.max_aniso = p.y; options.min_lod = p.z; options.levels = int(p.x); "
    "options.mips = int(p.y); options.has_region = true; options.region.x = p.z;",
}
VERTEX_ES = "#version 300 es\nin vec3 corner; out vec3 position; void main() { position = corner; gl_Position = corner.xyzz; }"


def exported(name: str) -> str:
    return (ROOT / "shaders/export" / name).read_text()


def bodies() -> list[tuple[str, str, str, str]]:
    """For a language like C: each shader's name, file and shape, and statements that end in a call on IMAGE."""
    found = [(f"{name}-{shape}", file, shape, f"return {name}(IMAGE, {ARGUMENTS[shape]});") for file, name, shape in CALLS]
    for name, settings in SETTINGS.items():
        body = f"tf_options options = tf_defaults(); {settings} return tf_ewa_crisp(IMAGE, {ARGUMENTS['2d']}, options);"
        found.append((name, "ewa_crisp", "2d", body))
    return found


def hlsl(has_templates: bool) -> Shaders:
    def shader(library: str, declarations: str, body: str) -> str:
        return f"{library}{declarations} SamplerState samp;\nfloat4 main(float3 p : TEXCOORD0) : SV_Target {{ {body} }}\n"

    shaders = {
        name: shader(exported(f"{file}.hlsl"), f"Texture{TYPE_ENDINGS[shape]} image;", body.replace("IMAGE", "image, samp"))
        for name, file, shape, body in bodies()
    }
    # Several types of texel in one shader, after the file has been included twice.
    library, texels = exported("ewa_crisp.hlsl"), ["float4", "half4", "float", "half"]
    more = "" if has_templates else "".join(f"#define TF_TEXEL {texel}\n{library}" for texel in texels[1:])
    images = "".join(f"Texture2D<{texel}> of_{texel};" for texel in texels)
    calls = " + ".join(f"tf_ewa_crisp(of_{texel}, samp, {ARGUMENTS['2d']})" for texel in texels)
    return shaders | {"texels": shader(library + library + more, images, f"return {calls};")}


def glsl_es() -> Shaders:
    return {
        name: f"#version 300 es\n{exported(file + '.es.glsl')}precision highp float;\nuniform mediump sampler{TYPE_ENDINGS[shape]} image;\n"
        f"in vec3 position; out vec4 pixel;\nvec4 read(vec3 p) {{ {body.replace('IMAGE', 'image')} }}\n"
        "void main() { pixel = read(position); }\n"
        for name, file, shape, body in bodies()
    }


def metal() -> Shaders:
    images = {"2d": "texture2d", "array": "texture2d_array", "cube": "texturecube"}
    return {
        name: exported(f"{file}.metal")
        + "".join(
            f"float4 read({images[shape]}<{texel}> image, sampler samp, float3 p) {{ {body.replace('IMAGE', 'image, samp')} }}\n"
            for texel in ("float", "half")
        )
        for name, file, shape, body in bodies()
    }


def wgsl() -> Shaders:
    """Tint checks every function, used or not. The branch checks that a call needs no uniform control flow."""
    return {
        file: f"""{exported(file + ".wgsl")}
@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var samp: sampler;
@fragment fn main(@location(0) p: vec3f) -> @location(0) vec4f {{
    if (p.x > 0.0) {{ return {name}(image, samp, {ARGUMENTS["2d"]}); }}
    return vec4f(0.0);
}}"""
        for file, name, shape in CALLS
        if shape == "2d"
    }
