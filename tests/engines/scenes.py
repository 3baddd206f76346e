"""The scenes that each engine draws twice: with its own 16x sampler, and upgraded. Each is a quad, or a grid of them, before a camera."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import expectations as expect
from images import BANDS, CELL, SIDE

# Half the height of the view at a distance of 1, for the pages' field of view of 30 degrees.
HALF_HEIGHT = math.tan(math.radians(15))
THREE = ("three-webgl", "three-webgpu", "three-fallback")
IN_JAVASCRIPT = (*THREE, "babylon-webgl", "babylon-webgpu")
IN_EVERY_ENGINE = (*IN_JAVASCRIPT, "godot")
# Babylon.js as on an old phone: with mediump, and no uniform buffers.
MODEST = "babylon-modest"
RUNS = (*IN_EVERY_ENGINE, MODEST)
# A lit material is slow to compile. The fallback has WebGPU's nodes and WebGL's shader, so one such scene is enough there.
NO_FALLBACK = tuple(run for run in IN_EVERY_ENGINE if run != "three-fallback")


@dataclass(frozen=True)
class Map:
    image: str
    # "image" has mips. So have "pixels", which is set to nearest, "late", which loads after the first draw, and
    # "compressed", which is BC1. A "canvas", "video" and render "target" have none. In three.js, a "bitmap" is closed
    # once it is uploaded, "copied" is filled on the GPU, and "ktx2" is a file that `texfilter mip` wrote.
    kind: str = "image"


@dataclass(frozen=True)
class View:
    size: tuple[int, int]
    # Four for each quad, anticlockwise from the bottom left, in the camera's space.
    corners: list[tuple[float, float, float]]
    uvs: list[tuple[float, float]]


@dataclass(frozen=True)
class Scene:
    name: str
    view: View
    maps: dict[str, Map]
    check: Callable[[expect.Pictures], str]
    runs: tuple[str, ...] = IN_EVERY_ENGINE
    lit: bool = False
    transparent: bool = False
    supersampling: int = 0
    # The colour map with which the material is first upgraded and drawn.
    first_color: Map | None = None
    # Something more that the page does to the material.
    step: str = ""
    options: dict[str, object] = field(default_factory=dict)
    # Whether the options name every map.
    every_map: bool = False
    # The colour map's transform, as the corners that it gives the unit square.
    window: tuple[float, float, float, float] | None = None


def uvs(u: float, v: float) -> list[tuple[float, float]]:
    return [(0, 0), (u, 0), (u, v), (0, v)]


def facing(width: int, height: int, u: float = 1, v: float = 1) -> View:
    x, y = HALF_HEIGHT * width / height, HALF_HEIGHT
    return View((width, height), [(-x, -y, -1), (x, -y, -1), (x, y, -1), (-x, y, -1)], uvs(u, v))


def tile_map(side: int, count: int, inset: float = 0, lean: float = 0) -> View:
    """A grid whose every tile shows CELL, less an inset in texels. It fills the view, and may lean away as a floor does."""
    u0, v0, u1, v1 = (bound + sign * inset / 64 for bound, sign in zip(CELL, (1, 1, -1, -1), strict=True))
    steps = [(2 * (x + dx) / count - 1, 2 * (y + dy) / count - 1) for x in range(count) for y in range(count) for dx, dy in uvs(1, 1)]
    corners = [(x * HALF_HEIGHT * depth, y * HALF_HEIGHT * depth, -depth) for x, y in steps for depth in [1 / (1 - lean * y)]]
    return View((side, side), corners, [(u0, v0), (u1, v0), (u1, v1), (u0, v1)] * count**2)


SHRUNK = facing(150, 150)
FAR = facing(64, 64, 41 * 64 / SIDE, 41 * 64 / SIDE)
SLANTED = facing(64, 64, 2, 0.3)
FLOOR = View((400, 260), [(-30, -1.2, -2), (9, -1.2, 4), (21, 8, -60), (-18, 8, -66)], uvs(20, 32))
PANEL = View((400, 260), [(-0.36, -0.25, -1), (0.56, -0.2, -1.45), (0.53, 0.3, -1.45), (-0.39, 0.25, -1)], uvs(1, 1))
TILES = {role: Map(f"tiles_{role}") for role in ("color", "normal", "orm")}
BANDED = {role: Map(f"banded_{role}", "canvas") for role in BANDS}
STRIPES = {"color": Map("stripes", "canvas")}
IN_TARGET = {"color": Map("stripes", "target")}
ONE_TO_ONE = facing(64, 64, 0.25, 0.25)
PIXELS = {"color": Map("squares", "pixels")}
ATLAS = {"color": Map("atlas")}
NEAREST_ATLAS = {"color": Map("atlas", "pixels")}
AS_PIXELS: dict[str, object] = {"magnify": "pixel"}
FAR_BETTER = partial(expect.near_supersampling, 0.8)

SCENES = [
    Scene("floor", FLOOR, TILES, partial(expect.near_supersampling, 1.15), NO_FALLBACK, lit=True, supersampling=3),
    Scene("panel", PANEL, {"color": Map("text", "canvas")}, FAR_BETTER, IN_JAVASCRIPT, supersampling=4),
    Scene("panel", PANEL, {"color": Map("text", "target")}, FAR_BETTER, ("godot",), supersampling=4),
    Scene("lit at 1:1", facing(128, 128, 0.5, 0.5), TILES, expect.same, NO_FALLBACK, lit=True),
    Scene("rarer features", facing(128, 128, 0.5, 0.5), TILES, expect.same, NO_FALLBACK, lit=True, step="features", every_map=True),
    Scene("video at 1:1", facing(128, 128, 0.5, 0.5), {"color": Map("tiles_color", "video")}, expect.same, IN_JAVASCRIPT),
    Scene("every map", SHRUNK, BANDED, partial(expect.no_moire_in_bands, BANDS), NO_FALLBACK, lit=True, every_map=True),
    Scene("default maps", SHRUNK, BANDED, partial(expect.no_moire_in_bands, ("color", "emissive")), lit=True),
    Scene("video", SHRUNK, {"color": Map("stripes", "video")}, expect.no_moire, IN_JAVASCRIPT),
    Scene("render target", SHRUNK, IN_TARGET, expect.no_moire),
    Scene("panel.tres", SHRUNK, IN_TARGET, expect.no_moire, ("godot",), step="resource"),
    Scene("straight alpha", facing(150, 150), {"color": Map("cut_out")}, expect.no_outline, transparent=True),
    Scene("clear viewport", facing(150, 150), {"color": Map("cut_out", "target")}, expect.no_outline, ("godot",), transparent=True),
    Scene("nearest", facing(100, 100), PIXELS, expect.untouched),
    Scene("pixel art", facing(100, 100), PIXELS, expect.soft_squares, options=AS_PIXELS),
    Scene("shared 16x", SLANTED, {"color": Map("tiles_color")}, expect.untouched, step="shared"),
    Scene("shared nearest", facing(100, 100), PIXELS, expect.untouched, step="shared", options=AS_PIXELS),
    Scene("closed bitmap", ONE_TO_ONE, {"color": Map("tiles_color", "bitmap")}, expect.same, THREE, step="drawn"),
    Scene("copied on the GPU", ONE_TO_ONE, {"color": Map("tiles_color", "copied")}, expect.same, THREE, step="drawn"),
    Scene("tile map", tile_map(50, 7), NEAREST_ATLAS, expect.no_red),
    Scene("tiled floor", tile_map(50, 7, lean=0.7), NEAREST_ATLAS, expect.no_red),
    Scene("bilinear tile map", tile_map(50, 8, inset=0.5), {"color": Map("atlas", "canvas")}, expect.no_red),
    Scene("nearest sprite", facing(7, 7), NEAREST_ATLAS, expect.no_red, THREE, step="sprite", window=CELL),
    Scene("sprite", facing(7, 7), ATLAS, expect.only_the_cell, THREE, step="sprite", window=CELL),
    Scene("cell", facing(7, 7), ATLAS, expect.only_the_cell, RUNS, window=CELL),
    Scene("enlarged cell", facing(50, 50), ATLAS, expect.only_the_cell, window=CELL),
    Scene("cell a turn away", facing(7, 7), ATLAS, expect.only_the_cell, window=(1.5, 0.5, 1.25, 0.75)),
    Scene("next cell", facing(7, 7), ATLAS, expect.only_the_cell, IN_JAVASCRIPT, step="cell", window=(0, 0, 0.25, 0.25)),
    Scene("cell chosen late", facing(7, 7), ATLAS, expect.only_the_cell, IN_JAVASCRIPT, step="cell"),
    Scene("pixel art cell", facing(7, 7), NEAREST_ATLAS, expect.no_red, window=CELL, options=AS_PIXELS),
    Scene("region", tile_map(50, 8), ATLAS, expect.only_the_cell, options={"region": CELL}),
    Scene("scaled, not a cell", facing(64, 64, 2, 2), {"color": Map("squares")}, expect.same, step="second frame", window=CELL),
    Scene("opposite edge", facing(40, 40), {"color": Map("halves", "canvas")}, expect.clean_edges),
    Scene("lightmap", tile_map(32, 8), {"color": Map("white"), "light": Map("charts", "canvas")}, expect.flat_charts, IN_JAVASCRIPT),
    Scene("text in a video", facing(64, 64), {"color": Map("white_text", "video")}, expect.keeps_light, IN_JAVASCRIPT),
    Scene("text on a canvas", facing(64, 64), {"color": Map("white_text", "canvas")}, expect.keeps_light),
    Scene("text in a viewport", facing(64, 64), {"color": Map("white_text", "target")}, expect.keeps_light, ("godot",)),
    Scene("mediump", ONE_TO_ONE, TILES, expect.same, ("three-webgl", MODEST), lit=True, step="mediump"),
    Scene("our KTX2", facing(100, 100), {"color": Map("squares", "ktx2")}, expect.smooth, THREE),
    Scene("array", SHRUNK, STRIPES, expect.no_moire, ("three-webgl",), step="array"),
    Scene("no maps chosen", SHRUNK, STRIPES, expect.untouched, options={"maps": []}),
    Scene("restored", SLANTED, {"color": Map("tiles_color")}, expect.untouched, step="restore"),
    Scene("restored pixels", facing(100, 100), PIXELS, expect.untouched, step="restore", options=AS_PIXELS),
    Scene("upgraded again", SHRUNK, STRIPES, expect.no_moire, step="again"),
    Scene("atlas at 1:1", facing(64, 64), {"color": Map("tiles_color")}, expect.same, step="atlas"),
    Scene("loaded late", FAR, {"color": Map("noise", "late")}, expect.grey, IN_JAVASCRIPT),
    Scene("compressed", FAR, {"color": Map("noise", "compressed")}, expect.grey),
    Scene("mips taken away", SHRUNK, STRIPES, expect.no_moire, IN_JAVASCRIPT, first_color=Map("noise")),
    Scene("mips brought in", FAR, {"color": Map("noise")}, expect.grey, IN_JAVASCRIPT, first_color=Map("noise", "canvas")),
    Scene("already drawn", SHRUNK, STRIPES, expect.no_moire, IN_JAVASCRIPT, step="drawn", options={"sigma": 1}),
    Scene("clone", SHRUNK, STRIPES, expect.no_moire, IN_JAVASCRIPT, step="clone"),
    Scene("dispose", SHRUNK, STRIPES, expect.no_moire, IN_JAVASCRIPT, step="dispose"),
    Scene("own hooks", SHRUNK, STRIPES, expect.hooked, ("three-webgl",), step="hooks"),
    Scene("own nodes", SHRUNK, STRIPES, expect.no_moire, ("three-webgpu", "three-fallback"), step="nodes"),
]
