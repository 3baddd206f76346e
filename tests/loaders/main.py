"""Bakes a sprite and a normal map, and compares what each engine draws of the files with their levels. .ci/loaders runs it."""

import base64
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from in_chromium import ROOT, files_in, run_godot, visit
from PIL import Image

PAGES = Path(__file__).parent / "pages"
PROJECT = ROOT / "target/loaders"
# Babylon's loader of DDS takes only powers of two.
WIDTH, HEIGHT = 64, 32
LEVELS = (0, 2)
GODOT_FILES = {
    "project.godot": b'config_version=5\n[application]\nrun/main_scene="res://load.tscn"\n'
    b'[rendering]\nrenderer/rendering_method="gl_compatibility"\n',
    "load.tscn": b'[gd_scene format=3]\n[ext_resource type="Script" path="res://load.gd" id="1"]\n'
    b'[node name="Load" type="Node"]\nscript = ExtResource("1")\n',
}


@dataclass(frozen=True)
class Recipe:
    extension: str
    format: str = ""
    # The one family of blocks that the GPU is said to have, as on a desktop or a phone.
    gpu: str = ""
    kinds: tuple[str, ...] = ("color", "normal")

    @property
    def tolerance(self) -> float:
        """The RMS error in codes that compression explains. A wrong curve or order of channels gives far more."""
        is_coarse = self.format in ("bc3", "etc1s") or self.gpu == "etc2"
        return 12 if is_coarse else 6 if self.format else 1


DDS = [Recipe("dds"), Recipe("dds", "bc3")]
RECIPES = {
    "three": [
        *DDS,
        *(Recipe("ktx2", format) for format in ("", "bc7", "astc_4x4")),
        *(Recipe("ktx2", "uastc", gpu) for gpu in ("bptc", "astc", "etc2")),
        Recipe("ktx2", "etc1s", "etc2"),
    ],
    # Babylon fetches its decoder of KTX2 from the network, which no test may. In RGBA8 it takes blue for alpha.
    "babylon": [Recipe("dds", "bc3")],
    # Godot 4.6 decodes the sRGB of a KTX2 file twice.
    "godot": [*DDS, Recipe("dds", "bc7"), Recipe("ktx2", "uastc", kinds=("normal",))],
}


def save_sources(folder: Path) -> None:
    """Neither picture is symmetric. The sprite's stripes are far darker if their codes are averaged, and not their light."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    stripes = np.where(y % 2 == 0, 0.65, 0.0)
    alpha = np.clip(14 - np.hypot(x - 28, y - 17), 0, 1)
    sprite = np.dstack([stripes + 0.3, stripes + 0.1 + x / 400, stripes, alpha])
    vectors = np.dstack([0.3 * np.sin(x / 14), 0.2 * np.cos(y / 11), np.ones_like(alpha)])
    normals = vectors / np.linalg.norm(vectors, axis=2, keepdims=True) / 2 + 0.5
    for name, values in (("color", sprite), ("normal", normals)):
        Image.fromarray(np.rint(values * 255).astype(np.uint8)).save(folder / f"{name}.png")


def bake(folder: Path, kind: str, output: str, format: str = "") -> None:
    flags = ["--kind", kind, "--method", "cpu", *(["--format", format] if format else [])]
    subprocess.run([os.environ["TEXFILTER"], "mip", f"{kind}.png", "-o", output, *flags], cwd=folder, check=True, capture_output=True)


def draw(engine: str, folder: Path) -> Any:
    if engine == "godot":
        shutil.copy(PAGES / "load.gd", folder)
        return run_godot(folder, files_in(folder) | GODOT_FILES)
    shutil.copytree(PROJECT / "node_modules/three/examples/jsm/libs/basis", folder / "basis")
    bundle = ["node_modules/.bin/esbuild", f"pages/{engine}.js", "--bundle", "--format=esm", "--log-level=warning"]
    subprocess.run([*bundle, f"--outfile={folder}/page.js"], cwd=PROJECT, check=True)
    return visit(folder, PAGES / "page.html")


def check(engine: str, folder: Path) -> list[bool]:
    """Also leaves a sheet, with a column for each case: the levels that were made, each above what was drawn."""
    save_sources(folder)
    sizes = [(WIDTH >> level, HEIGHT >> level) for level in LEVELS]
    cases = [(kind, recipe) for recipe in RECIPES[engine] for kind in recipe.kinds]
    described = []
    for number, (kind, recipe) in enumerate(cases):
        name, file = f"{kind} {recipe.extension} {recipe.format} {recipe.gpu}", f"{number}.{recipe.extension}"
        bake(folder, kind, file, recipe.format)
        described.append({"name": name, "file": file, "gpu": recipe.gpu, "is_color": kind == "color", "sizes": sizes})
    for kind in ("color", "normal"):
        bake(folder, kind, kind + "-{level}.png")
    (folder / "cases.json").write_text(json.dumps(described))

    pictures = iter(draw(engine, folder)["pictures"])
    sheet, passed = Image.new("RGBA", (WIDTH * len(cases), HEIGHT * 2 * len(LEVELS))), []
    for column, (kind, recipe) in enumerate(cases):
        errors = []
        for row, (level, size) in enumerate(zip(LEVELS, sizes, strict=True)):
            made = Image.open(folder / f"{kind}-{level}.png").convert("RGBA")
            drawn = Image.frombytes("RGBA", size, base64.b64decode(next(pictures)))
            errors.append(float(np.sqrt(np.mean((np.asarray(made, float) - np.asarray(drawn, float)) ** 2))))
            for place, picture in enumerate((made, drawn), 2 * row):
                sheet.paste(picture.resize((WIDTH, HEIGHT), Image.Resampling.NEAREST), (column * WIDTH, place * HEIGHT))
        passed.append(max(errors) <= recipe.tolerance)
        print(f"{engine:8} {described[column]['name']:28} RMS error {max(errors):4.1f}", "" if passed[-1] else "FAILED", flush=True)
    sheet.save(PROJECT / f"{engine}.png")
    return passed


def main() -> None:
    if unknown := set(sys.argv[1:]) - set(RECIPES):
        sys.exit(f"There is no engine {', '.join(unknown)}; choose from {', '.join(RECIPES)}")
    passed = []
    for engine in sys.argv[1:] or RECIPES:
        with TemporaryDirectory() as folder:
            passed += check(engine, Path(folder))
    print(f"{sum(passed)} passed, {passed.count(False)} failed")
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
