"""The Metal Shading Language."""

from typing import ClassVar

from layout import Line
from printer import SeparateSampler
from program import sampler_of
from tree import Definition, Expression, Statement


class Metal(SeparateSampler):
    images: ClassVar = {"sampler2D": "texture2d<Texel>", "sampler2DArray": "texture2d_array<Texel>", "samplerCube": "texturecube<Texel>"}
    renamed: ClassVar = {"inversesqrt": "rsqrt"}
    reserved = frozenset({"auto", "constant", "delete", "device", "fragment", "kernel", "new", "operator", "signed", "thread", "vertex"})

    def opening(self) -> list[str]:
        return [*super().opening(), "", "#include <metal_stdlib>", "using namespace metal;"]

    def constant(self, declaration: Statement) -> str:
        # Clang warns of a constant that only a template uses, in a shader that does not call the template.
        return f"__attribute__((unused)) constant {self.declaration(declaration)};"

    def signature(self, function: Definition) -> str:
        return "inline " + super().signature(function)

    def definition(self, definition: Definition) -> list[Line]:
        return [Line(0, "template <typename Texel>")] * bool(sampler_of(definition)) + super().definition(definition)

    def construction(self, call: Expression, arguments: list[str]) -> str:
        if self.program.is_struct(call.type):
            return f"{call.type}{{{', '.join(arguments)}}}"
        return super().construction(call, arguments)

    def built_in(self, call: Expression, arguments: list[str]) -> str:
        if call.text == "floatBitsToUint":
            return f"as_type<{self.type(call.type)}>({arguments[0]})"
        return super().built_in(call, arguments)

    def texture_call(self, call: Expression, arguments: list[str]) -> str:
        if call.text == "textureSize":
            return "int2(tex.get_width(), tex.get_height())"
        if call.text == "textureQueryLevels":
            return "int(tex.get_num_mip_levels())"
        place, lod = arguments
        if call.parts[0].type == "sampler2DArray":
            uv, layer = self.coordinate_and_layer(call)
            place = f"{uv}, min(uint(max(rint({layer}), 0.0)), tex.get_array_size() - 1u)"
        return f"float4(tex.sample(samp, {place}, metal::level({lod})))"
