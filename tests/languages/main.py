"""Runs the exported filters in each language, and compares them with the binary's. Arguments name the runs to keep."""

import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import callers
import in_chromium
import in_opengl
import in_wgpu
import numpy as np
from cases import Bytes, Case, all_cases

import examples

LEAST_DB = 50.0
# In steps of 8 bits, for any channel of any pixel.
MOST_ERROR = 4.0
IN_EVERY_LANGUAGE = ("ewa-crisp", "ewa", "ewa-fast")
ONE_BY_ONE: dict[str, Callable[[Case], Bytes]] = {
    "glsl": lambda case: in_opengl.draw(case, callers.opengl(case, "glsl", "430")),
    "glsl-330": lambda case: in_opengl.draw(case, callers.opengl(case, "glsl-es", "330")),
    "glsl-vulkan": lambda case: in_wgpu.draw(case, in_wgpu.glslc(callers.vulkan(case, "glsl"), "glsl")),
    "hlsl": lambda case: in_wgpu.draw(case, in_wgpu.glslc(callers.hlsl(case, "hlsl"), "hlsl")),
    "slang": lambda case: in_wgpu.draw(case, in_wgpu.slangc(callers.hlsl(case, "slang"))),
    "wgsl": lambda case: in_wgpu.draw(case, callers.wgsl(case)),
}
RUNS = [*ONE_BY_ONE, "webgl2", "godot"]


def draw(run: str, cases: list[Case], folder: Path) -> list[Bytes]:
    if run == "webgl2":
        return in_chromium.draw_in_webgl2(folder, cases, [callers.opengl(case, "glsl-es", "300 es") for case in cases])
    if run == "godot":
        pictures, example = in_chromium.draw_in_godot(folder, cases, list(map(callers.godot, cases)))
        examples.check_godot(example)
        return pictures
    return list(map(ONE_BY_ONE[run], cases))


def main(folder: Path, wanted: list[str]) -> None:
    if unknown := set(wanted) - {*RUNS, "examples"}:
        sys.exit(f"There is no run {unknown.pop()}; choose from {', '.join(RUNS)}, examples")
    every_case = all_cases(folder) if wanted != ["examples"] else []
    failures = []
    for run in (run for run in RUNS if run in wanted):
        cases = [case for case in every_case if case.filter in IN_EVERY_LANGUAGE or run == "glsl"]
        errors = [case.errors(picture) for case, picture in zip(cases, draw(run, cases, folder), strict=True)]
        scores = [10 * np.log10(255**2 / (np.mean(error**2) + 1e-9)) for error in errors]
        worst = [error.max() for error in errors]
        print(f"{run:15} {len(cases)} cases, the worst at {min(scores):.1f} dB, the worst pixel off by {max(worst):.1f}", flush=True)
        for case, score, error in zip(cases, scores, worst, strict=True):
            if not (score >= LEAST_DB and error <= MOST_ERROR):
                failures.append(f"{run}: {case.name}: {score:.1f} dB, a pixel off by {error:.1f}")
    if "examples" in wanted:
        examples.check_wgpu()
    if failures:
        sys.exit("\n".join([f"Under {LEAST_DB} dB, or with a pixel off by more than {MOST_ERROR} of 255:", *failures]))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1:] or [*RUNS, "examples"])
