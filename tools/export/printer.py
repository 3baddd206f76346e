"""Prints a program as GLSL. Each other language overrides what it spells differently."""

from typing import ClassVar

from known import SHAPES, is_vector, scalar_of, width_of
from layout import Line, comment
from program import Program, sampler_of
from tree import Definition, Expression, Statement, Variable


class Printer:
    has_overloading = True
    is_glsl_dialect = True
    # Built-in functions that have another name.
    renamed: ClassVar[dict[str, str]] = {}
    # Names that GLSL allows and this language does not. They get an underscore.
    reserved: ClassVar[frozenset[str]] = frozenset()

    def __init__(self, program: Program) -> None:
        self.program = program

    def opening(self) -> list[str]:
        """The lines before any definition."""
        return ["", "#ifndef TF_INCLUDED", "#define TF_INCLUDED"]

    def before_textures(self) -> list[str]:
        """The lines before the first function that takes a texture."""
        return []

    def before_sampler(self, sampler: str) -> list[str]:
        """What the functions of one type of sampler rely on."""
        return []

    def closing(self) -> list[str]:
        return ["", "#endif"]

    def type(self, name: str) -> str:
        return name

    def name(self, name: str) -> str:
        return name + "_" if name in self.reserved or name in self.renamed.values() else name

    def function_name(self, function: Definition) -> str:
        if self.has_overloading or not sampler_of(function):
            return function.name
        overloads = [other for other in self.program.named(function.name) if sampler_of(other)]
        same_shape = [other for other in overloads if sampler_of(other) == sampler_of(function)]
        shape = SHAPES[sampler_of(function)]
        suffix = f"_{shape}" if len(same_shape) < len(overloads) and shape != "2d" else ""
        has_options = any(len(other.variables) < len(function.variables) for other in same_shape)
        return function.name + suffix + ("_options" if has_options else "")

    def variable(self, variable: Variable) -> str:
        return f"{self.type(variable.type)} {self.name(variable.name)}"

    def result(self, function: Definition) -> str:
        return self.type(function.type)

    def field(self, variable: Variable) -> str:
        return self.variable(variable) + ";"

    def struct_end(self) -> str:
        return "};"

    def constant(self, declaration: Statement) -> str:
        return f"const {self.declaration(declaration)};"

    def parameters(self, function: Definition) -> str:
        return ", ".join(map(self.variable, function.variables))

    def signature(self, function: Definition) -> str:
        return f"{self.result(function)} {self.function_name(function)}({self.parameters(function)})"

    def definition(self, definition: Definition) -> list[Line]:
        if definition.kind == "constant":
            return [Line(0, self.constant(definition.body[0]))]
        if definition.kind == "function":
            return self.braced(self.signature(definition), definition.body, 0)
        fields = [line for found in definition.variables for line in (*comment(found.comments, 1), Line(1, self.field(found)))]
        return [Line(0, f"struct {definition.name} {{"), *fields, Line(0, self.struct_end())]

    def block(self, body: list[Statement], depth: int) -> list[Line]:
        return [line for found in body for line in (*comment(found.comments, depth), *self.statement(found, depth))]

    def braced(self, opening: str, body: list[Statement], depth: int, closing: str = "}") -> list[Line]:
        return [Line(depth, opening + " {"), *self.block(body, depth + 1), Line(depth, closing)]

    def statement(self, statement: Statement, depth: int) -> list[Line]:
        match statement.kind:
            case "do":
                return self.braced("do", statement.body, depth, f"}} while ({self.value(statement)});")
            case "for":
                start, step = map(self.simple, statement.other)
                return self.braced(f"for ({start}; {self.value(statement)}; {step})", statement.body, depth)
            case "while":
                return self.braced(f"while ({self.value(statement)})", statement.body, depth)
            case "if":
                return self.branches("if", statement, depth)
        return [Line(depth, self.simple(statement) + ";")]

    def branches(self, keyword: str, statement: Statement, depth: int) -> list[Line]:
        lines = self.braced(f"{keyword} ({self.value(statement)})", statement.body, depth)
        match statement.other:
            case []:
                return lines
            case [Statement(kind="if", comments=[]) as chained]:
                return lines[:-1] + self.branches("} else if", chained, depth)
        return lines[:-1] + self.braced("} else", statement.other, depth)

    def simple(self, statement: Statement) -> str:
        if statement.kind == "declare":
            return self.declaration(statement)
        if statement.kind == "return":
            return f"return {self.value(statement)}"
        return self.value(statement) if statement.value else statement.kind

    def declaration(self, statement: Statement) -> str:
        variable = self.variable(Variable(statement.type, statement.name))
        return f"{variable} = {self.value(statement)}" if statement.value else variable

    def value(self, statement: Statement) -> str:
        assert statement.value
        return self.expression(statement.value)

    def expression(self, expression: Expression) -> str:
        text, parts = expression.text, [self.expression(part) for part in expression.parts]
        match expression.kind:
            case "call":
                return self.call(expression, parts)
            case "member":
                return f"{parts[0]}.{self.name(text)}"
            case "index":
                return f"{parts[0]}[{parts[1]}]"
            case "unary":
                return f"{text}({parts[0]})" if expression.parts[0].kind == "unary" else text + parts[0]
            case "postfix":
                return parts[0] + text
            case "binary":
                return f"{parts[0]} {text} {parts[1]}"
            case "ternary":
                return f"{parts[0]} ? {parts[1]} : {parts[2]}"
            case "group":
                return f"({parts[0]})"
        return self.name(text)

    def call(self, call: Expression, arguments: list[str]) -> str:
        if call.callee:
            return f"{self.function_name(call.callee)}({', '.join(arguments)})"
        if call.text.startswith("tex"):
            return self.texture_call(call, arguments[1:])
        if call.text == call.type:
            return self.construction(call, arguments)
        return self.built_in(call, arguments)

    def built_in(self, call: Expression, arguments: list[str]) -> str:
        return f"{self.renamed.get(call.text, call.text)}({', '.join(arguments)})"

    def construction(self, call: Expression, arguments: list[str]) -> str:
        return f"{self.type(call.type)}({', '.join(arguments)})"

    def texture_call(self, call: Expression, arguments: list[str]) -> str:
        """A built-in function of the texture `tex`, with its other arguments."""
        return f"{call.text}({', '.join(['tex', *arguments])})"


class SeparateSampler(Printer):
    """A language in which a texture is the image `tex` and the sampler `samp`."""

    is_glsl_dialect = False
    images: ClassVar[dict[str, str]] = {}
    sampler = "sampler"

    def type(self, name: str) -> str:
        return self.images.get(name) or (self.vector(name) if is_vector(name) else name)

    def vector(self, name: str) -> str:
        return f"{scalar_of(name)}{width_of(name)}"

    def parameters(self, function: Definition) -> str:
        variables = list(function.variables)
        if sampler_of(function):
            variables.insert(1, Variable(self.sampler, "samp"))
        return ", ".join(map(self.variable, variables))

    def expression(self, expression: Expression) -> str:
        # The size of every shape is two numbers in these languages.
        if (
            expression.kind == "member"
            and expression.text == "xy"
            and expression.parts[0].text == "textureSize"
            and not self.is_glsl_dialect
        ):
            return self.expression(expression.parts[0])
        return "tex, samp" if expression.type in SHAPES else super().expression(expression)

    def splatted(self, call: Expression, arguments: list[str]) -> list[str]:
        """The arguments of a call that takes no mix of scalars and vectors."""
        pairs = zip(call.parts, arguments, strict=True)
        return [text if part.type == call.type else f"{self.type(call.type)}({text})" for part, text in pairs]

    def coordinate_and_layer(self, call: Expression) -> list[str]:
        """The two halves of the `vec3(uv, layer)` that an array is sampled at."""
        return [self.expression(part) for part in call.parts[1].parts]
