"""Runs the command lines of a release's manual with today's binary: commands.py RELEASE_FOLDER."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from manual import blocks, text_of

# These take minutes, or a window. Each is given a device that is not there, so only its arguments are checked.
SLOW = ("bench", "render", "view", "check", "probe")
COULD_NOT_DO_IT = 1
PICTURES = "photo.jpg page.jpg sky.exr depth.exr textures/a.png"
PNGS = "sprite ui leaf wall tiles ship bumps orm in small"


def lines_of(release: Path) -> list[str]:
    in_blocks = "".join(blocks(release, "sh")).replace("\\\n", " ").splitlines()
    in_tables = re.findall(r"\| `(texfilter [^`]*(?: -o | --out-dir | --junit )[^`]*)` \|", text_of(release))
    return list(dict.fromkeys(line for line in in_blocks + in_tables if line.startswith("texfilter ")))


def run(folder: Path, arguments: list[str]) -> subprocess.CompletedProcess[str]:
    no_display = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    return subprocess.run([os.environ["TEXFILTER"], *arguments], cwd=folder, env=no_display, capture_output=True, text=True, check=False)


def write_inputs(release: Path, folder: Path) -> None:
    (folder / "textures").mkdir()
    for name in [*PICTURES.split(), *(f"{stem}.png" for stem in PNGS.split())]:
        run(folder, ["warp", "builtin:bricks:64x32", "-o", name]).check_returncode()
    run(folder, ["mip", "sky.exr", "-o", "sky.ktx2", "--layout", "cube"]).check_returncode()
    run(folder, ["mip", "wall.png", "-o", "wall.ktx2"]).check_returncode()
    (folder / "mine.glsl").write_text(next(block for block in blocks(release, "glsl") if "tf_filter" in block))


def main(release: Path, folder: Path) -> None:
    write_inputs(release, folder)
    lines, broken = lines_of(release), []
    for line in lines:
        arguments = shlex.split(line, comments=True)[1:]
        is_slow = arguments[0] in SLOW
        if is_slow and "--device" in arguments:
            del arguments[arguments.index("--device") : arguments.index("--device") + 2]
        finished = run(folder, [*arguments, *(["--device", "no-such-device"] if is_slow else [])])
        if finished.returncode != (COULD_NOT_DO_IT if is_slow else 0):
            broken.append(f"{line}\n  gives status {finished.returncode}: {finished.stderr}")
    if broken:
        sys.exit("\n".join(broken))
    print(f"All {len(lines)} command lines of the release's manual are still taken")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
