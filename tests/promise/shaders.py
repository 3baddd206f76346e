"""Checks that today's shader files keep all that a release promised: shaders.py RELEASE_FOLDER.

A promise is an entry point with its types, a field of tf_options with its type, or a constant for one with its value.
"""

import re
import subprocess
import sys
from pathlib import Path

from manual import blocks

ROOT = Path(__file__).parents[2]
FILTERS = "ewa ewa_fast ewa_crisp aniso feline ewa_classic ewa_sharp stochastic bicubic bspline trilinear"
ENTRY_POINT = rf"tf_(?:defaults|(?:{FILTERS.replace(' ', '|')})ENDING)"
# Only a language with no overloading has these on its entry points.
ENDINGS = dict.fromkeys((".wgsl", ".gdshaderinc"), "(?:_array|_cube)?(?:_options)?")
FRAGMENT = """#version 450
{directives}
#include "ewa_crisp.glsl"
layout(binding = 0) uniform sampler2D albedo;
layout(binding = 1) uniform sampler2D panel;
layout(binding = 2) uniform texture2D images[4];
layout(binding = 3) uniform sampler samp;
layout(location = 0) in vec2 uv;
layout(location = 1) flat in int index;
void main() {{
vec2 ddx = dFdx(uv), ddy = dFdy(uv);
{statements}
}}
"""


def code_of(path: Path) -> str:
    """On one line, without comments, macros or precisions."""
    text = path.read_text().replace("#include <metal_stdlib>", "")
    command = ["cpp", "-x", "c", "-P", "-undef", "-nostdinc", "-DVULKAN", "-Dhighp=", "-I", str(path.parent), "-"]
    return " ".join(subprocess.run(command, input=text, check=True, stdout=subprocess.PIPE, text=True).stdout.split())


def promises_in(path: Path) -> set[str]:
    code, found = code_of(path), set()
    entry_point = ENTRY_POINT.replace("ENDING", ENDINGS.get(path.suffix, ""))
    for before, name, parameters, result in re.findall(rf"(\w+) ({entry_point}) ?\(([^()]*)\) (-> \w+ )?{{", code):
        types = [part.split(":")[1] if ":" in part else part.rsplit(" ", 1)[0] for part in parameters.split(",")]
        found.add(f"{before} {name}({', '.join(map(str.strip, types))}) {result}".strip())
    (fields,) = re.findall(r"struct tf_options {(.*?)}", code)
    found |= {f"tf_options: {field.strip()}" for field in re.split("[;,]", fields) if field.strip()}
    constants = re.findall(r"(tf_(?:wrap|kernel|mips|magnify)_\w+)(?:: \w+)? = (\d+);", code)
    return found | {f"{name} = {value}" for name, value in constants}


def check_exports(release: Path) -> None:
    exports = sorted(path for path in release.glob("shaders/export/*") if path.suffix not in (".txt", ".sha256"))
    count, broken = 0, []
    for released in exports:
        promised, name = promises_in(released), released.relative_to(release)
        assert any(" tf_ewa_" in promise for promise in promised), f"no entry point was found in {name}"
        broken += [f"{name} has lost {promise}" for promise in sorted(promised - promises_in(ROOT / name))]
        count += len(promised)
    if broken:
        sys.exit("\n".join(broken))
    print(f"All {count} entry points, options and constants remain, in {len(exports)} shader files")


def check_calls(release: Path) -> None:
    calls = [block.splitlines() for block in blocks(release, "glsl") if "vec4 color = tf_" in block]
    for lines in calls:
        directives, statements = ("\n".join(line for line in lines if line.startswith("#") == wanted) for wanted in (True, False))
        glslc = ["glslc", "-Werror", "-fshader-stage=fragment", "-I", str(ROOT / "shaders/export"), "-o", "/dev/null", "-"]
        subprocess.run(glslc, input=FRAGMENT.format(directives=directives, statements=statements), check=True, text=True)
    print(f"The manual's {len(calls)} calls in GLSL compile")


if __name__ == "__main__":
    check_exports(Path(sys.argv[1]))
    check_calls(Path(sys.argv[1]))
