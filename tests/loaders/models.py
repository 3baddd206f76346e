"""Bakes a model, and draws it beside the original in each engine. .ci/loaders runs it."""

import base64
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from in_chromium import files_in, run_godot, visit
from main import GODOT_FILES, PAGES, PROJECT
from PIL import Image, ImageDraw, ImageFont
from yard import yard

ENGINES = ("three", "babylon", "godot")
WIDTH, HEIGHT, SUPERSAMPLING = 300, 200, 6
# The reference is the original drawn large and then shrunk, so it shades before it filters.
SHOTS = [("original", 1), ("baked", 1), ("original", SUPERSAMPLING)]
VIEW = {"eye": [0, 4.5, 5], "target": [0, 0, -3.5], "fov": 45, "sun": [0, 0.55, -1]}


def draw(engine: str, folder: Path) -> Any:
    if engine == "godot":
        shutil.copy(PAGES / "model.gd", folder / "load.gd")
        return run_godot(folder, files_in(folder) | GODOT_FILES)
    shutil.copytree(PROJECT / "node_modules/three/examples/jsm/libs/basis", folder / "basis")
    bundle = ["node_modules/.bin/esbuild", f"pages/{engine}-model.js", "--bundle", "--format=esm", "--log-level=warning"]
    subprocess.run([*bundle, f"--outfile={folder}/page.js"], cwd=PROJECT, check=True)
    return visit(folder, PAGES / "page.html", ("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",))


def as_codes(png: str) -> Any:
    """At the size of the plain shots, averaged in light."""
    codes = np.asarray(Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), float)
    factor = len(codes) // HEIGHT
    return (codes**2.2).reshape(HEIGHT, factor, WIDTH, factor, 3).mean((1, 3)) ** (1 / 2.2)


def save_sheet(path: Path, pictures: list[Any]) -> None:
    sheet = Image.new("RGB", (3 * WIDTH + 16, HEIGHT + 30), "#14161c")
    for column, (label, codes) in enumerate(zip(("original", "baked", "original, supersampled"), pictures, strict=True)):
        left = 4 + column * (WIDTH + 4)
        sheet.paste(Image.fromarray(np.rint(codes).astype(np.uint8)), (left, 26))
        ImageDraw.Draw(sheet).text((left, 4), label, "#f2f2f2", ImageFont.load_default(15))
    sheet.save(path)


def check(engine: str, folder: Path) -> bool:
    shots = [{"file": f"{name}.glb", "size": [WIDTH * factor, HEIGHT * factor], **VIEW} for name, factor in SHOTS]
    (folder / "shots.json").write_text(json.dumps(shots))
    (folder / "original.glb").write_bytes(yard())
    subprocess.run([os.environ["TEXFILTER"], "mip", "original.glb", "-o", "baked.glb"], cwd=folder, check=True, capture_output=True)
    original, baked, reference = pictures = list(map(as_codes, draw(engine, folder)["pictures"]))
    save_sheet(PROJECT / f"{engine}-model.png", pictures)
    before, after = (float(np.sqrt(np.mean((codes - reference) ** 2))) for codes in (original, baked))
    # A bake that only compressed would leave the error as it was, and a wrong tag would raise it.
    passed = after < 0.8 * before
    print(f"{engine:8} model: RMS error {before:4.1f} as it came, {after:4.1f} baked", "" if passed else "FAILED", flush=True)
    return passed


def main() -> None:
    passed = []
    for engine in sys.argv[1:] or ENGINES:
        with TemporaryDirectory() as folder:
            passed.append(check(engine, Path(folder)))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
