"""Draws the scenes in each engine, checks them, and leaves a sheet for each in target/engines. .ci/engines runs it."""

import base64
import io
import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from expectations import Pictures
from images import all_images, as_bc1
from in_chromium import ROOT, addon_files, files_in, run_godot, visit
from PIL import Image
from scenes import RUNS, SCENES, Scene

PAGES = Path(__file__).parent / "pages"
# The project in which the package is installed.
PROJECT = ROOT / "target/engines"
WEBGPU = ("--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-features=Vulkan", "--use-vulkan=swiftshader")
IMAGES = all_images()
GODOT_FILES = {
    "project.godot": """config_version=5
[application]
run/main_scene="res://scenes.tscn"
[rendering]
renderer/rendering_method="gl_compatibility"
textures/default_filters/anisotropic_filtering_level=4
""",
    "scenes.tscn": """[gd_scene format=3]
[ext_resource type="Script" path="res://scenes.gd" id="1"]
[node name="Scenes" type="Node"]
script = ExtResource("1")
""",
}


def described(scene: Scene) -> dict[str, Any]:
    fields = asdict(scene)
    del fields["check"]
    return {**fields.pop("view"), **fields}


def draw(run: str, scenes: list[Scene], folder: Path) -> Any:
    engine, _, backend = run.partition("-")
    (folder / "scenes.json").write_text(json.dumps({"backend": backend, "scenes": list(map(described, scenes))}))
    for name, image in IMAGES.items():
        image.copy().save(folder / f"{name}.png", compress_level=1)
    (folder / "noise.dds").write_bytes(as_bc1(IMAGES["noise"]))
    if engine == "godot":
        shutil.copy(PAGES / "scenes.gd", folder)
        shutil.copy(PAGES / "checks.gd", folder)
        return run_godot(folder, files_in(folder) | addon_files() | {name: text.encode() for name, text in GODOT_FILES.items()})
    shutil.copy(PAGES / "squares.ktx2", folder)
    return run_page(engine, backend, folder)


def run_page(script: str, backend: str, folder: Path) -> Any:
    bundle = [
        "node_modules/.bin/esbuild",
        f"pages/{script}.js",
        "--bundle",
        "--format=esm",
        "--log-level=warning",
        f"--outfile={folder}/page.js",
    ]
    subprocess.run(bundle, cwd=PROJECT, check=True)
    return visit(folder, PAGES / "page.html", WEBGPU if backend == "webgpu" else ())


def save_sheet(path: Path, pairs: list[list[Image.Image]]) -> None:
    """A row for each scene, with the sampler on the left."""
    column = max(pair[0].width for pair in pairs) + 4
    sheet = Image.new("RGB", (2 * column, sum(pair[0].height + 4 for pair in pairs)), "teal")
    top = 2
    for sampler, ours, *_ in pairs:
        sheet.paste(sampler, (2, top))
        sheet.paste(ours, (2 + column, top))
        top += sampler.height + 4
    sheet.save(path)


def check(names: set[str], run: str) -> list[bool]:
    scenes = [scene for scene in SCENES if run in scene.runs and scene.name in names]
    if not scenes:
        return []
    with TemporaryDirectory() as folder:
        answer = draw(run, scenes, Path(folder))
    drawn = [[Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB") for png in answer[scene.name]] for scene in scenes]
    save_sheet(PROJECT / f"{run}.png", drawn)
    passed = []
    for scene, images in zip(scenes, drawn, strict=True):
        try:
            finding = scene.check(Pictures(*(np.asarray(image, np.float32) for image in images)))
            passed.append(True)
        except AssertionError as fault:
            finding = f"FAILED: {fault}"
            passed.append(False)
        print(f"{run:15} {scene.name:20} {finding}", flush=True)
    return passed


def main() -> None:
    chosen, names = set(sys.argv[1:]), {scene.name for scene in SCENES}
    if unknown := chosen - set(RUNS) - names:
        sys.exit(f"There is no run or scene {', '.join(unknown)}; the runs are {', '.join(RUNS)}")
    runs = [run for run in RUNS if run in chosen] or RUNS
    # Most of a run is the compiling of shaders, which keeps one core busy.
    with ThreadPoolExecutor(2) as pool:
        passed = [result for results in pool.map(partial(check, names & chosen or names), runs) for result in results]
    print(f"{sum(passed)} passed, {passed.count(False)} failed")
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
