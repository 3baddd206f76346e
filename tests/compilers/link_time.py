"""A benchmark, which checks nothing: how long ANGLE on Direct3D takes to link a three.js material with three maps."""

import json
import re
import subprocess
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import in_chromium
import in_wine

from shaders import HERE, ROOT, Shaders, exported

TURNS = 5
RELEASED = "tf_ewa_crisp of f9a1e0e"


def shaders_of_three() -> Shaders:
    version = json.loads((ROOT / "tests/engines/package.json").read_text())["devDependencies"]["three"]
    flags = ["--silent", "--no-save", "--no-audit", "--no-fund", "--ignore-scripts"]
    subprocess.run(["npm", "install", *flags, "--prefix", in_wine.FOLDER, f"three@{version}"], check=True)
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "three").symlink_to(in_wine.FOLDER / "node_modules/three")
        (folder / "js").symlink_to(ROOT / "js")
        return dict(in_chromium.visit(folder, HERE / "three.html"))


def filtered(material: str, library: str, function: str, setting: str = "") -> str:
    """The material, with a filter in place of the lookups of its three maps."""
    body = f"tf_options options = tf_defaults(); {setting} return {function}(tex, uv, dFdx(uv), dFdy(uv), options);"
    head, opening, main = material.partition("void main()")
    main, count = re.subn(r"texture2D(?=\( (map|normalMap|roughnessMap),)", "read_map", main)
    assert count >= 3, "three.js reads its maps in another way"
    return f"{head}{library}vec4 read_map(sampler2D tex, vec2 uv) {{ {body} }}\n{opening}{main}"


def measure() -> None:
    three = shaders_of_three()
    released = subprocess.check_output(["git", "show", "f9a1e0e:shaders/export/ewa_crisp.es.glsl"], cwd=ROOT, text=True)
    plain, fast, crisp = three["plain"], exported("ewa_fast.es.glsl"), exported("ewa_crisp.es.glsl")
    materials = {
        "texture()": plain,
        RELEASED: filtered(plain, released, "tf_ewa_crisp", "options.levels = 9;"),
        "tf_ewa_fast": filtered(plain, fast, "tf_ewa_fast"),
        "tf_ewa_crisp": filtered(plain, crisp, "tf_ewa_crisp", "options.levels = 9;"),
        "tf_ewa_crisp, with no mips": filtered(plain, crisp, "tf_ewa_crisp", "options.levels = 1;"),
        "tf_ewa_crisp, straight alpha": filtered(plain, crisp, "tf_ewa_crisp", "options.straight_alpha = true;"),
        "upgrade(material)": three["upgraded"],
    }
    # Each turn is a process of its own, since ANGLE remembers what it has linked. A ratio is taken within a turn.
    turns = [in_wine.link(three["vertex"], materials) for _ in range(TURNS)]
    for name in materials:
        if any(in_wine.NOT_LINKED in turn[name].log for turn in turns):
            raise RuntimeError(f"{name}:\n{turns[0][name].log}")
        seconds = median(turn[name].seconds for turn in turns)
        ratio = median(turn[name].seconds / turn[RELEASED].seconds for turn in turns)
        print(f"{name:30} {seconds:5.2f} CPU seconds, {ratio:.2f} of the release's")
