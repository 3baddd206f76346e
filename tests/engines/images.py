"""The textures of the scenes."""

import io
import struct

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageDraw, ImageFont

SIDE = 512
# The corners of one cell, with V upward.
CELL = (0.25, 0.5, 0.5, 0.75)
# For each map of a lit material: its plain value, and the value of its stripes. Each is striped in a band of its own.
BANDS = {
    "color": ((150, 150, 150), (40, 40, 40)),
    "normal": ((128, 128, 255), (20, 128, 196)),
    "emissive": ((0, 0, 0), (160, 160, 160)),
    "roughness": ((255, 255, 255), (255, 90, 255)),
    "ao": ((255, 255, 255), (0, 0, 0)),
}


def picture(values: ArrayLike) -> Image.Image:
    return Image.fromarray(np.clip(values, 0, 255).astype(np.uint8))


def black_and_white(parities: NDArray[np.int64]) -> Image.Image:
    return picture(parities % 2 * 255).convert("RGB")


def banded(role: str) -> Image.Image:
    plain, stripe = BANDS[role]
    texels = np.full((SIDE, SIDE, 3), plain)
    np.array_split(texels, len(BANDS))[list(BANDS).index(role)][:, ::2] = stripe
    return picture(texels)


def text() -> Image.Image:
    panel = Image.new("RGB", (1024, 640), (18, 24, 38))
    pen = ImageDraw.Draw(panel)
    for row in range(13):
        size = 44 - 2 * row
        line = f"Gate {row + 11}   {7 + row:02}:{row * 17 % 60:02}   Quick jigs vex the wizard   {row * 7919 % 10000:04}.5 kPa"
        pen.text((24, 14 + 48 * row), line, (255, 205, 90) if row % 3 == 0 else "white", ImageFont.load_default(size))
        pen.line((16, 58 + 48 * row, 1008, 58 + 48 * row), (110, 140, 190))
    return panel


def white_text() -> Image.Image:
    panel = Image.new("RGB", (SIDE, SIDE))
    for row in range(SIDE // 20):
        ImageDraw.Draw(panel).text((2, 20 * row), "Quick jigs vex the wizard, 0123456789. " * 2, "white", ImageFont.load_default(19))
    return panel


def atlas() -> Image.Image:
    """Red cells of 16 texels, but for a green one at CELL."""
    image = Image.new("RGB", (64, 64), (255, 0, 0))
    image.paste((0, 255, 0), (16, 16, 32, 32))
    return image


def charts() -> Image.Image:
    """A lightmap: a flat chart at CELL, with two texels of padding."""
    image = Image.new("RGB", (64, 64))
    image.paste((204, 204, 204), (14, 14, 34, 34))
    return image


def cut_out() -> Image.Image:
    """White where it covers, and black where it does not, as a canvas is. Over white, nothing should show."""
    image = Image.new("RGBA", (64, 64))
    ImageDraw.Draw(image).ellipse((12, 12, 52, 52), "white")
    return image


def tiles() -> dict[str, Image.Image]:
    y, x = np.mgrid[:256, :256]
    across = (x + y // 32 % 2 * 32) % 64
    height = np.clip(np.minimum(np.minimum(across, 63 - across), np.minimum(y % 32, 31 - y % 32)) / 3, 0, 1)
    random = np.random.default_rng(1)
    shade = random.uniform(0.6, 1.1, (8, 4))[y // 32, (x + y // 32 % 2 * 32) // 64 % 4] + random.normal(0, 0.08, x.shape)
    color = np.where(height[..., None] > 0.4, shade[..., None] * (190, 95, 60), (225, 220, 205))
    slope_y, slope_x = np.gradient(height)
    normal = np.dstack([-slope_x, slope_y, np.ones_like(height)])
    normal /= np.linalg.norm(normal, axis=2, keepdims=True)
    orm = np.dstack([120 + 135 * height, 240 - 130 * height, 90 * height])
    return {"tiles_color": picture(color), "tiles_normal": picture(128 + 127 * normal), "tiles_orm": picture(orm)}


def as_bc1(image: Image.Image) -> bytes:
    """A DDS file with a full chain. Pillow writes one level, so its header is amended."""
    files = []
    for level in range(image.width.bit_length()):
        image.reduce(1 << level).save(file := io.BytesIO(), "DDS", pixel_format="DXT1")
        files.append(file.getvalue())
    header = bytearray(files[0][:128])
    has_mips = 0x20000
    struct.pack_into("<I", header, 8, struct.unpack_from("<I", header, 8)[0] | has_mips)
    struct.pack_into("<I", header, 20, len(files[0]) - 128)
    struct.pack_into("<I", header, 28, len(files))
    # Babylon.js would step from level to level by this count of bits.
    struct.pack_into("<I", header, 88, 0)
    return bytes(header) + b"".join(file[128:] for file in files)


def all_images() -> dict[str, Image.Image]:
    named = {
        "stripes": black_and_white(np.indices((SIDE, SIDE))[1]),
        "noise": black_and_white(np.random.default_rng(2).integers(2, size=(SIDE, SIDE))),
        "squares": black_and_white(np.indices((8, 8)).sum(axis=0)),
        "text": text(),
        "white_text": white_text(),
        "white": Image.new("RGB", (4, 4), "white"),
        "halves": picture(np.repeat([[(255, 0, 0)] * 256, [(0, 255, 0)] * 256], 128, axis=0)),
        "atlas": atlas(),
        "charts": charts(),
        "cut_out": cut_out(),
    }
    return named | tiles() | {f"banded_{role}": banded(role) for role in BANDS}
