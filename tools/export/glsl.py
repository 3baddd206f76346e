"""GLSL's dialects."""

from dataclasses import replace
from typing import ClassVar

from known import BUILT_INS, SHAPES, is_numeric, scalar_of
from layout import Line
from printer import Printer, SeparateSampler
from program import Program
from tree import Definition, Expression, Statement, Variable

BINDLESS = """
// Define TF_BINDLESS where the texture differs from lane to lane. A compiler drops nonuniformEXT in a call.
#ifdef TF_BINDLESS
#define TF_MARKED(tex) nonuniformEXT(tex)
#else
#define TF_MARKED(tex) tex
#endif"""
PRECISION = """
// The precision of samplers and colours. For 32-bit data on a phone, define it as highp before this file.
#ifndef TF_COLOR
#ifdef GL_ES
#define TF_COLOR mediump
#else
#define TF_COLOR
#endif
#endif"""


class Glsl(Printer):
    def before_textures(self) -> list[str]:
        return BINDLESS.split("\n")

    def combined(self, sampler_type: str) -> str:
        return "TF_MARKED(tex)"

    def texture_call(self, call: Expression, arguments: list[str]) -> str:
        return f"{call.text}({', '.join([self.combined(call.parts[0].type), *arguments])})"


class VulkanGlsl(SeparateSampler, Glsl):
    is_glsl_dialect = True
    images: ClassVar = {"sampler2D": "texture2D", "sampler2DArray": "texture2DArray", "samplerCube": "textureCube"}

    def vector(self, name: str) -> str:
        return name

    def combined(self, sampler_type: str) -> str:
        return f"TF_MARKED({sampler_type}(tex, samp))"


class GlslEs(Printer):
    """Every declaration has its precision, so the file needs no default and sets none."""

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        # In what tf_ewa_crisp uses, a vec4 outside a struct is a colour. The other filters' sums could overflow a half float.
        used = program.used_by(program.named("tf_ewa_crisp"))
        self.with_colours = {definition for definition in used if definition.kind == "function"}
        self.has_colours = False

    def opening(self) -> list[str]:
        return super().opening() + PRECISION.split("\n")

    def definition(self, definition: Definition) -> list[Line]:
        self.has_colours = definition in self.with_colours
        return super().definition(definition)

    def with_precision(self, declared_type: str) -> str:
        *qualifiers, name = declared_type.split()
        if name in SHAPES or (name == "vec4" and self.has_colours):
            qualifiers.append("TF_COLOR")
        elif is_numeric(name) and scalar_of(name) != "bool":
            qualifiers.append("highp")
        return " ".join([*qualifiers, name])

    def variable(self, variable: Variable) -> str:
        return f"{self.with_precision(variable.type)} {self.name(variable.name)}"

    def result(self, function: Definition) -> str:
        return self.with_precision(function.type)


class Godot(Printer):
    has_overloading = False
    reserved = frozenset({*BUILT_INS, "global", "instance", "varying", "render_mode", "shader_type"})

    def statement(self, statement: Statement, depth: int) -> list[Line]:
        # The condition of a for loop must be a comparison.
        if statement.kind == "for" and self.value(statement) == "true":
            start = statement.other[0]
            assert start.value
            counter = Expression("name", start.name, start.place)
            statement = replace(statement, value=Expression("binary", ">=", start.place, [counter, start.value]))
        return super().statement(statement, depth)
