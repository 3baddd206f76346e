"""The filters and languages that are exported, and what the head of a file says of each."""

from dataclasses import dataclass

from glsl import Glsl, GlslEs, Godot
from hlsl import Hlsl
from metal import Metal
from printer import Printer
from wgsl import Wgsl

FILTERS = {
    "ewa-crisp": "Sharp, with little shimmer, and exact at 1:1. Start with this one.",
    "ewa": "The closest to a Gaussian ground truth, which is soft.",
    "ewa-fast": "Much the same soft picture, for a few bilinear taps.",
}
# Only GLSL 4.30 has these.
OTHER_FILTERS = {
    "aniso": "Equal taps along the longer derivative. Without options, max_aniso is 16.",
    "feline": "Gaussian-weighted taps along the major axis. Without options, max_aniso is 16.",
    "ewa-classic": "Heckbert's EWA. It wraps by tf_options.wrap. Without options, max_aniso is 8.",
    "ewa-sharp": "EWA with a sharp kernel. It wraps by tf_options.wrap.",
    "stochastic": "Texels drawn from the pixel's Gaussian. It wraps by tf_options.wrap.",
    "bicubic": "Catmull-Rom on two levels. It wraps by tf_options.wrap.",
    "bspline": "The cubic B-spline on two levels. It wraps by tf_options.wrap.",
    "trilinear": "Linear interpolation on two levels. It wraps by tf_options.wrap.",
}


@dataclass(frozen=True)
class Note:
    """A paragraph of the head."""

    key: str
    text: str
    # It stands only in a file with one of these filters, and with this shape. Nothing means any.
    filters: tuple[str, ...] = ()
    shape: str = ""


@dataclass(frozen=True)
class Target:
    title: str
    # What follows the stem in its files' names.
    ending: str
    printer: type[Printer]
    # A call of the filter NAME.
    call: str
    sampler: str
    srgb: str
    own_notes: tuple[Note, ...] = ()

    @property
    def is_for_webgl(self) -> bool:
        """Such a language cannot count a texture's levels, and on Windows it runs through ANGLE."""
        return self.printer in (GlslEs, Godot)

    def notes(self) -> list[Note]:
        def named(suffix: str) -> str:
            return "" if self.printer.has_overloading else f" Add {suffix} to the function's name."

        uncounted = Note("Levels", "Set tf_options.levels unless the chain is full: 1 with no mips. This language cannot ask.")
        return [
            Note("Options", "Change the fields of tf_defaults(), and pass that last." + named("_options")),
            Note("Arrays", "The layer is uv.z, and the derivatives have two components." + named("_array"), shape="array"),
            Note("Cubes", "Pass a direction and its derivatives." + named("_cube"), shape="cube"),
            Note("Volumes", "tf_aniso takes a sampler3D, with UVW and its derivatives.", shape="3d"),
            Note("Sampler", self.sampler + ", with or without anisotropy. Taps wrap as the sampler does."),
            Note("Mips", "Best with a full chain, averaged in linear light. With fewer levels, distant texture aliases."),
            *([uncounted] if self.is_for_webgl else []),
            Note("Colour", self.srgb),
            Note("Alpha", "Store colour premultiplied by alpha, or set tf_options.straight_alpha. The result is as stored."),
            *self.own_notes,
        ]


def function_of(filter_name: str) -> str:
    return "tf_" + filter_name.replace("-", "_")


GLSL = Target(
    "GLSL 4.30 and Vulkan",
    ".glsl",
    Glsl,
    "vec4 color = NAME(tex, uv, dFdx(uv), dFdy(uv));",
    "Linear min, mag and mip filters",
    "Use an sRGB format for sRGB colour. The result is linear.",
    (
        Note("Vulkan", "A call of the form above may also start with an image and a sampler.", tuple(FILTERS)),
        Note("Bindless", "Enable GL_EXT_nonuniform_qualifier, and define TF_BINDLESS before this file."),
    ),
)
GLSL_ES = Target(
    "GLSL ES 3.00, WebGL2 and GLSL 3.30",
    ".es.glsl",
    GlslEs,
    GLSL.call,
    "LINEAR_MIPMAP_LINEAR (LINEAR with no mips) and LINEAR",
    "Use SRGB8_ALPHA8 for sRGB colour. The result is linear.",
    (Note("ES", "Pass highp coordinates. Your shader keeps its own default precision."),),
)
GODOT = Target(
    "Godot 4",
    ".gdshaderinc",
    Godot,
    "vec4 color = NAME(tex, UV, dFdx(UV), dFdy(UV));",
    "The same filter and repeat hints on every texture that one shader filters: filter_linear_mipmap",
    "Hint sRGB colour as source_color, and treat the result as texture()'s.",
    (Note("Include", "Put it above your uniforms, since Godot lets no parameter share a uniform's name."),),
)
HLSL = Target(
    "HLSL",
    ".hlsl",
    Hlsl,
    "float4 color = NAME(image, samp, uv, ddx(uv), ddy(uv));",
    "MIN_MAG_MIP_LINEAR",
    "Use a _UNORM_SRGB format for sRGB colour. The result is linear.",
    (
        Note(
            "Texels",
            "HLSL 2021 takes any Texture2D<T>. With FXC or an older HLSL, T is float4: for another, such as half4 or "
            "float, define TF_TEXEL as that and include this file again. The result is always a float4.",
        ),
    ),
)
SLANG = Target(
    "Slang",
    ".slang",
    Hlsl,
    HLSL.call,
    GLSL.sampler,
    GLSL.srgb,
    (Note("Texels", "For texels other than float4, define TF_TEXEL as their type and include this file again."),),
)
WGSL = Target(
    "WGSL",
    ".wgsl",
    Wgsl,
    "let color = NAME(image, samp, uv, dpdx(uv), dpdy(uv));",
    'minFilter, magFilter and mipmapFilter "linear"',
    "Use an -srgb format for sRGB colour. The result is linear.",
)
METAL = Target(
    "Metal",
    ".metal",
    Metal,
    "float4 color = NAME(image, samp, uv, dfdx(uv), dfdy(uv));",
    "filter::linear and mip_filter::linear (the default, none, reads no mips)",
    "Use an _sRGB pixel format for sRGB colour. The result is linear.",
    (
        Note("Texels", "A texture may be of float or of half. The result is always a float4."),
        Note("Untested", "No Metal compiler has seen this file. Clang has checked it as C++, with a stand-in for metal_stdlib."),
    ),
)
TARGETS = (GLSL, GLSL_ES, GODOT, HLSL, SLANG, WGSL, METAL)
