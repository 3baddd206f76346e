"""The lookups that every language must filter, with what `warp` and `sample` make of them."""

import json
import os
import struct
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Bytes = NDArray[np.uint8]
Floats = NDArray[np.float32]
# A string is the name of a constant.
Options = dict[str, float | str | tuple[float, ...]]

WIDTH, HEIGHT = 64, 48
# A banked floor, from pixels to texels of a texture 64 wide: magnified at the bottom, over 16 to 1 at the top.
FLOOR = np.array([[0.55, 0.2, -9.0], [-0.12, 0.1, 24.0], [0.0006, 0.03, 0.05]])


@dataclass
class Case:
    filter: str
    # 2d, array, cube or 3d.
    shape: str
    # Each level has the axes (layer, face or slice; row; column; channel).
    levels: list[Bytes]
    # The coordinates, then ddx, then ddy, each with the axes (row, column, component).
    lookups: Floats
    expected: Floats
    options: Options = field(default_factory=dict)

    @property
    def name(self) -> str:
        notes = [f"{name} {value}" for name, value in self.options.items()] + ["no mips"] * (len(self.levels) == 1)
        return ", ".join([self.filter, self.shape, *notes])

    def errors(self, found: Bytes) -> Floats:
        """In steps of 8 bits. Straight colour counts by its alpha, and cannot pass 1."""
        if "straight_alpha" in self.options:
            differences = premultiplied(found) - 255 * np.minimum(self.expected, self.expected[..., 3:])
        else:
            differences = found - 255 * self.expected
        return np.asarray(np.abs(differences), np.float32)

    @property
    def size(self) -> tuple[int, int]:
        return self.expected.shape[1], self.expected.shape[0]


def texfilter(*arguments: object) -> str:
    command = [os.environ["TEXFILTER"], *map(str, arguments)]
    # Its warnings are dropped: the cases with straight alpha have levels that no kernel made.
    done = subprocess.run(command, check=False, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)}\n{done.stderr}")
    return done.stdout


def psnr(found: Bytes, expected: Floats) -> float:
    return float(-10 * np.log10(np.mean((found / 255 - expected) ** 2) + 1e-12))


def noise(shape: tuple[int, int, int], is_volume: bool = False) -> list[Bytes]:
    """Squares of two texels in random colours, with a full chain of box mips."""
    depth, height, width = shape
    coarse = np.random.default_rng(1).integers(0, 256, (depth, height // 2, width // 2, 4))
    level = np.roll(coarse.repeat(2, 1).repeat(2, 2), 1, (1, 2)).astype(float)
    levels = [level]
    while max(level.shape[1:3]) > 1:
        for axis in range(0 if is_volume else 1, 3):
            if level.shape[axis] > 1:
                level = (np.delete(level, np.s_[::2], axis) + np.delete(level, np.s_[1::2], axis)) / 2
        levels.append(level)
    return [level.round().astype(np.uint8) for level in levels]


def premultiplied(texels: Bytes) -> Floats:
    result = texels.astype(np.float32)
    result[..., :3] *= result[..., 3:] / 255
    return result


def for_the_binary(levels: list[Bytes], options: Options) -> list[Bytes]:
    """With straight alpha, this makes many of the texels clear or opaque, and the binary gets them premultiplied."""
    if "straight_alpha" not in options:
        return levels
    for level in levels:
        level[..., 3] = np.clip(3 * level[..., 3].astype(int) - 255, 0, 255)
    return [premultiplied(level).round().astype(np.uint8) for level in levels]


def write_dds(path: Path, levels: list[Bytes], shape: str) -> Path:
    """RGBA8 with a DX10 header, so that the binary reads the very levels that the shaders do."""
    depth, height, width, _ = levels[0].shape
    is_volume, is_cube = shape == "3d", shape == "cube"
    flags, caps = 0x21007 | is_volume << 23, 0x200000 * is_volume | 0xFE00 * is_cube
    header = struct.pack("<4s7I44x", b"DDS ", 124, flags, height, width, 0, depth if is_volume else 1, len(levels))
    header += struct.pack("<2I4s20x2I12x", 32, 4, b"DX10", 0x401008, caps)
    header += struct.pack("<5I", 28, 4 if is_volume else 3, 4 * is_cube, 1, 0)
    images = levels if is_volume else [level[face] for face in range(depth) for level in levels]
    path.write_bytes(header + b"".join(image.tobytes() for image in images))
    return path


def commas(values: object) -> str:
    return ",".join(map(str, np.ravel(np.array(values))))


def flags_of(options: Options) -> list[str]:
    """What makes the binary do as a shader does with these options."""
    settings = {name: value for name, value in options.items() if name not in ("straight_alpha", "levels", "magnify")}
    if isinstance(levels := options.get("levels"), int):
        settings["max_lod"] = levels - 1
    if "magnify" in options:
        settings["mag_filter"] = {"tf_magnify_cubic": "bicubic", "tf_magnify_pixel": "pixel"}[str(options["magnify"])]
    return [f"--{name.replace('_', '-')}={commas(value)}" for name, value in settings.items()]


def floor_case(folder: Path, name: str, shape: str, options: Options, has_mips: bool = True, meant: Options | None = None) -> Case:
    """A picture by `warp`, with the options that are `meant` if those differ. An array's lookups go to its last layer."""
    levels = noise((3 if shape == "array" else 1, 32, 64))
    source, picture = write_dds(folder / "floor.dds", [level[-1:] for level in for_the_binary(levels, options)], "2d"), folder / "floor.png"
    flags = [f"--size={WIDTH}x{HEIGHT}", f"--inverse-matrix={commas(FLOOR)}", "--wrap=repeat", "--kind=data"]
    texfilter("warp", source, "-o", picture, "--filter", name, *flags, *flags_of(meant or options))

    y, x = np.mgrid[:HEIGHT, :WIDTH] + 0.5
    projected = np.dstack([x, y, np.ones_like(x)]) @ FLOOR.T
    uv, w = projected[..., :2] / projected[..., 2:], projected[..., 2:]
    lookups = np.zeros((3, HEIGHT, WIDTH, 4), np.float32)
    lookups[..., :2] = np.array([uv, *((FLOOR[:2, axis] - uv * FLOOR[2, axis]) / w for axis in (0, 1))]) / (64, 32)
    lookups[0, ..., 2] = len(levels[0]) - 1
    expected = np.asarray(Image.open(picture).convert("RGBA"), np.float32) / np.float32(255)
    return Case(name, shape, levels if has_mips else levels[:1], lookups, expected, options)


def sampled_case(folder: Path, name: str, shape: str, options: Options) -> Case:
    """Lookups by `sample`. On a cube they meet every face, an edge and a corner."""
    levels = noise((6, 32, 32)) if shape == "cube" else noise((16, 16, 16), is_volume=True)
    source = write_dds(folder / "sampled.dds", for_the_binary(levels, options), shape)
    random = np.random.default_rng(2)
    places = np.array([*np.eye(3), *-np.eye(3), (1, 0.98, 0.2), (-1, 0.97, 0.99)])
    places[:6] += random.uniform(-0.6, 0.6, (6, 3)) * (places[:6] == 0)
    lookups = np.zeros((3, 2, 4, 4), np.float32)
    lookups[..., :3] = np.reshape([places, random.normal(0, 0.15, (8, 3)), random.normal(0, 0.03, (8, 3))], (3, 2, 4, 3))
    expected = []
    for place, ddx, ddy in zip(*lookups[..., :3].reshape(3, 8, 3), strict=True):
        flags = flags_of({"direction" if shape == "cube" else "uv": place, "ddx": ddx, "ddy": ddy, **options})
        expected.append(json.loads(texfilter("sample", source, "--filter", name, "--kind=data", "--json", *flags))["rgba"])
    return Case(name, shape, levels, lookups, np.array(expected, np.float32).reshape(2, 4, 4), options)


def all_cases(folder: Path) -> list[Case]:
    straight: Options = {"straight_alpha": "true"}
    return [
        floor_case(folder, "ewa-crisp", "2d", {}),
        floor_case(folder, "ewa-crisp", "2d", {"levels": 1}, has_mips=False),
        floor_case(folder, "ewa-crisp", "2d", {"magnify": "tf_magnify_cubic"}),
        floor_case(folder, "ewa-crisp", "2d", {"magnify": "tf_magnify_pixel", "levels": 3}),
        floor_case(folder, "ewa-crisp", "2d", straight),
        floor_case(folder, "ewa-crisp", "array", {"sigma": 0.6, "region": (0.25, 0.0, 1.0, 0.75)}),
        floor_case(folder, "ewa-crisp", "array", {"magnify": "tf_magnify_cubic", "levels": 3}),
        floor_case(folder, "ewa-crisp", "array", {"magnify": "tf_magnify_pixel", "levels": 1}, has_mips=False),
        floor_case(folder, "ewa-fast", "2d", {}),
        floor_case(folder, "ewa-fast", "2d", {"levels": 1}, has_mips=False),
        floor_case(folder, "ewa-fast", "2d", {"levels": 3, "max_aniso": -4.0, "mips": 7}, meant={"levels": 3, "max_aniso": 1.0}),
        floor_case(folder, "ewa-fast", "array", {"sigma": 0.7, "max_aniso": 4.0, "min_lod": 0.5, "max_lod": 3.0}),
        sampled_case(folder, "ewa-fast", "cube", {}),
        sampled_case(folder, "ewa-fast", "cube", straight),
        floor_case(folder, "ewa", "2d", {}),
        floor_case(folder, "ewa", "2d", straight | {"levels": 1}, has_mips=False),
        floor_case(folder, "ewa", "array", {"region": (0.25, 0.0, 1.0, 0.75)}),
        sampled_case(folder, "ewa", "cube", {"lod_bias": 0.5}),
        sampled_case(folder, "aniso", "3d", {}),
        sampled_case(folder, "aniso", "3d", straight),
        floor_case(folder, "feline", "2d", straight),
        floor_case(folder, "trilinear", "2d", straight | {"levels": 3}),
        floor_case(folder, "ewa-classic", "2d", straight),
    ]
