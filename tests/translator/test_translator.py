"""Tests of tools/export. `.ci/languages` runs them, and also runs what the translator writes."""

import random
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

from glsl import Glsl, GlslEs, Godot
from hlsl import Hlsl
from layout import WIDTH, Line, laid_out
from metal import Metal
from printer import Printer
from program import Program
from syntax import parse, parse_text
from translation import adapt
from tree import TranslationError
from wgsl import Wgsl

UNLIKE_GLSL = (Hlsl, Wgsl, Metal)
TRANSLATED = (GlslEs, Godot, *UNLIKE_GLSL)
# Two lines.
PRELUDE = "struct pair { float a; float b; };\nfloat tf_component(vec2 v, int i) { return v.x; } float sum(pair p) { return p.a; }\n"


def translated(source: str, language: type[Printer]) -> str:
    """The last definition of `source`, on one line."""
    program = Program(parse_text(PRELUDE + source, "a.glsl"))
    adapt(program, program.definitions, language)
    return " ".join(line.text for line in language(program).definition(program.definitions[-1]))


def function(statements: str) -> str:
    """The statements are on line 5."""
    return f"float f(sampler2D tex, vec2 v, float x, int i,\n bool b) {{\n{statements}\nreturn x; }}"


class Refusals(unittest.TestCase):
    def assert_refused(self, source: str, reason: str, languages: tuple[type[Printer], ...], line: int = 5) -> None:
        for language in languages:
            with self.subTest(source=source, language=language.__name__):
                with self.assertRaises(TranslationError) as caught:
                    translated(source, language)
                self.assertRegex(str(caught.exception), rf"^a\.glsl:{line}: ")
                self.assertIn(reason, str(caught.exception))

    def test_what_is_not_known_is_refused_in_every_language(self) -> None:
        for statements, reason in {
            "x = mod(x, 2.0);": "`mod(float, float)`",
            "x = atan(v.y, v.x);": "`atan(float, float)`",
            "x = round(x);": "`round(float)`",
            "x = dFdx(x);": "`dFdx(float)`",
            "x = sum(v);": "`sum(vec2)`",
            "mat2 m = mat2(1.0);": "the type `mat2`",
            "v = mat2(1.0) * v;": "`mat2(float)`",
            "x = v.z;": "`.z` of a vec2",
            "v = v.ts;": "`.ts` of a vec2",
            "x = y;": "`y` is not declared",
            "if (b) { float y = x; } x = y;": "`y` is not declared",
            "while (b) continue;": "`continue`",
            "switch (i) { }": "`switch`",
            "x = 1.0f;": "found `1.0f`",
            "i = 010;": "found `010`",
            "i <<= 1;": "found `<<=`",
            "b = b ^^ b;": "found `^^`",
            "float y;": "expected `=`",
        }.items():
            self.assert_refused(function(statements), reason, (Glsl, *TRANSLATED))
        self.assert_refused("float g(float x,\n out float y) { return x; }", "`out`", (Glsl, *TRANSLATED), line=4)
        self.assert_refused("float counter = 0.0;", "must be const", (Glsl, *TRANSLATED), line=3)

    def test_what_only_glsl_has_is_refused_in_the_others(self) -> None:
        for statements, reason in {
            "v = mix(v, v, bvec2(b));": "one type of scalar",
            "x = roundEven(x);": "`roundEven(float)`",
            "x = texelFetch(tex, ivec2(0), 0).x;": "`texelFetch(",
            "i = textureSize(tex, i).x;": "only for level 0",
            "x = x * 2;": "mixes float and int",
            "float y = 1;": "int becomes float",
            "i = i % 3;": "`%` on signed",
            "v.yx = v;": "swizzle",
            "x = float(v);": "drops components",
            "v = vec2(i, x);": "converts its parts",
            "x = float(i++);": "inside an expression",
            "x = b ? textureLod(tex, v, 0.0).x : x;": "fetch on both sides",
            "pair p = b ? pair(x, x) : pair(x, x);": "use `if`",
            "const float y[] = float[](x, x);": "an array",
            "while (b) { return x; }": "early return",
            "if (b) { if (b) return x; }": "early return",
            "do { bool b = false; } while (b);": "rename one",
        }.items():
            translated(function(statements), Glsl)
            self.assert_refused(function(statements), reason, TRANSLATED)
        self.assert_refused("float g(inout float x) { return x; }", "`inout`", TRANSLATED, line=3)
        self.assert_refused("vec4 g(sampler2D map) { return vec4(0.0); }", "named `tex`", TRANSLATED, line=3)
        self.assert_refused("vec4 g(sampler2DArray tex, vec3 p) { return textureLod(tex, p, 0.0); }", "vec3(uv, layer)", TRANSLATED, line=3)

    def test_each_language_refuses_what_it_alone_lacks(self) -> None:
        self.assert_refused(function("b = v == v;"), "`==` on a vec2", UNLIKE_GLSL)
        self.assertIn("b = v == v;", translated(function("b = v == v;"), GlslEs))
        self.assert_refused(function("x = sum(pair(x, x));"), "declare it first", (Hlsl,))
        self.assert_refused(function("v[i] = x;"), "variable index", (GlslEs, Godot))
        self.assert_refused("float sum(float x) { return x; }", "overloaded", (Wgsl, Godot), line=2)

    def test_an_error_names_the_included_file_and_its_own_line(self) -> None:
        with TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "inner.glsl").write_text("#if 0\n" + "\n" * 20 + "#endif\nfloat f(float x) {\n    return WRAP(x);\n}\n")
            (folder / "outer.glsl").write_text('// Opening.\n#define WRAP(x) \\\n    mod(x, 1.0)\n#include "inner.glsl"\n')
            with self.assertRaisesRegex(TranslationError, r"^inner\.glsl:24: `mod"):
                Program(parse(folder / "outer.glsl", folder, []))

    def test_text_that_is_not_ascii_is_refused_in_any_encoding(self) -> None:
        for encoding in ("utf-8", "cp1252"):
            with TemporaryDirectory() as name, self.assertRaisesRegex(TranslationError, r"^a\.glsl:2: .* not ASCII"):
                path = Path(name) / "a.glsl"
                path.write_text("// A turn.\n// Of 90\N{DEGREE SIGN}.\nconst float turn = 90.0;\n", encoding)
                parse(path, path.parent, [])


class Translations(unittest.TestCase):
    def assert_prints(self, language: type[Printer], expected: dict[str, str]) -> None:
        for statements, text in expected.items():
            with self.subTest(statements):
                self.assertIn(text, translated(function(statements), language))

    def test_hlsl(self) -> None:
        expected = {
            "x = mix(x, fract(x), inversesqrt(x));": "x = lerp(x, frac(x), rsqrt(x));",
            "v = vec2(x + x).yx;": "v = ((float2)(x + x)).yx;",
            "x = sign(x) / sign(v.x);": "float(sign(x)) / float(sign(v.x))",
            "pair p = pair(x, x); p = pair(v.x, v.y);": "pair p = {x, x}; { pair made = {v.x, v.y}; p = made; }",
            "float line = x; float frac = line;": "float line_ = x; float frac_ = line_;",
            "x = textureLod(tex, v, x).a;": "tf_rgba(tex.SampleLevel(samp, v, x)).a",
        }
        self.assert_prints(Hlsl, expected)

    def test_wgsl(self) -> None:
        expected = {
            "float y = b ? x : 1.0; float z = y; z += y;": "let y = select(1.0, x, b); var z = y; z += y;",
            "x = x + 1.0;": "given_x: f32, i: i32, b: bool) -> f32 { var x = given_x; x = x + 1.0;",
            "v = clamp(v, 0.0, x);": "clamp(v, vec2f(0.0), vec2f(x))",
            "b = b && b || b;": "b = (b && b) || b;",
            "ivec2 n = ivec2(i) >> i + 1 & 1;": "(vec2i(i) >> vec2u(u32((i + 1)))) & vec2i(1)",
            "v = vec2(i);": "vec2f(f32(i))",
            "uvec2 bits = floatBitsToUint(v);": "bitcast<vec2u>(v)",
            "do { ++x; } while (x < 1.0);": "loop { x += 1.0; continuing { break if !(x < 1.0); } }",
            "float target = x;": "let target_ = x;",
        }
        self.assert_prints(Wgsl, expected)

    def test_metal(self) -> None:
        expected = {
            "x = sum(pair(x, x));": "sum(pair{x, x})",
            "uvec2 kernel = floatBitsToUint(v);": "uint2 kernel_ = as_type<uint2>(v);",
            "x = textureLod(tex, v, x).a;": "float4(tex.sample(samp, v, metal::level(x))).a",
        }
        self.assert_prints(Metal, expected)

    def test_what_angle_and_fxc_object_to_is_rewritten(self) -> None:
        expected = {
            "if (b) return 1.0; x += 1.0;": "{ highp float result; if (b) { result = 1.0; } else { x += 1.0; result = x; } return result; }",
            "float result = x; if (b) return result;": "if (b) { result_2 = result; } else { result_2 = x; } return result_2;",
            "x = v[i] + v[1];": "x = tf_component(v, i) + v[1];",
            "do { x += 1.0; } while (x < 1.0);": "while (true) { x += 1.0; if (!(x < 1.0)) { break; } }",
        }
        self.assert_prints(GlslEs, expected)

    def test_an_empty_branch_and_a_double_negation_keep_their_meaning(self) -> None:
        self.assert_prints(Glsl, {"if (b) ; x = - -x;": "if (b) { } x = -(-x);"})

    def test_a_comment_stays_above_its_statement(self) -> None:
        self.assert_prints(Glsl, {"// First.\nx = 1.0; // Second.\nx = 2.0;": "// First. // Second. x = 1.0; x = 2.0;"})

    def test_a_long_line_is_broken_and_loses_nothing(self) -> None:
        chance = random.Random(1)

        def expression(depth: int) -> str:
            if not depth:
                return "x" * chance.randint(1, 30)
            return chance.choice(["{} + {}", "{} * ({})", "f({}, {})", "b ? {} : {}"]).format(expression(depth - 1), expression(depth - 1))

        for _ in range(200):
            text = f"float y = {expression(chance.randint(1, 5))};"
            pieces = laid_out([Line(chance.randint(0, 8), text)])
            self.assertLessEqual(max(map(len, pieces)), WIDTH)
            self.assertEqual(" ".join(map(str.strip, pieces)), text)
