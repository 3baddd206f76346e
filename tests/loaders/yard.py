"""A small model with what a bake must get right: thin needles under an alpha test, and glossy bumps."""

import io
import json
import struct
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

FLOAT, CLAMP = 5126, 33071


def fir() -> Image.Image:
    """Its sides are no multiple of 4."""
    image, random = Image.new("RGBA", (126, 190), (40, 110, 45, 0)), np.random.default_rng(1)
    pen = ImageDraw.Draw(image)
    pen.line([63, 10, 63, 190], fill=(90, 60, 35, 255), width=3)
    for y in range(6, 160, 11):
        for side in (-1, 1):
            reach, green = 0.35 * y * random.uniform(0.85, 1) + 4, int(random.uniform(95, 150))
            for along in np.arange(0, reach, 4):
                x, top = 63 + side * along, y + 0.25 * along
                pen.line([x, top, x + side * random.uniform(2, 6), top + random.uniform(7, 13)], fill=(35, green, 45, 255), width=2)
    return image


def paving() -> list[Image.Image]:
    """Colour, normals, and occlusion with roughness and metalness."""
    y, x = np.mgrid[:128, :128]
    is_joint = ((x + y // 32 * 32) % 64 < 3) | (y % 32 < 3)
    color = np.where(is_joint[..., None], (0.3, 0.28, 0.26), (0.55, 0.33, 0.24))
    wave = 2 * np.pi / 8
    vectors = np.dstack([0.3 * np.sin(x * wave + np.sin(y * wave / 4)), 0.3 * np.sin(y * wave + np.sin(x * wave / 2)), np.ones_like(x)])
    normals = vectors / np.linalg.norm(vectors, axis=2, keepdims=True) / 2 + 0.5
    packed = np.where(is_joint[..., None], (0.6, 0.8, 0), (1, 0.3, 0))
    return [Image.fromarray(np.rint(values * 255).astype(np.uint8)) for values in (color, normals, packed)]


def yard() -> bytes:
    """A GLB file."""
    binary, views, accessors = bytearray(), [], list[dict[str, Any]]()

    def view(data: bytes) -> int:
        views.append({"buffer": 0, "byteOffset": len(binary), "byteLength": len(data)})
        binary.extend(data + bytes(-len(data) % 4))
        return len(views) - 1

    def accessor(rows: Any) -> int:
        values = np.array(rows, np.float32)
        bounds = {"min": values.min(0).tolist(), "max": values.max(0).tolist()}
        accessors.append({"bufferView": view(values.tobytes()), "componentType": FLOAT, "count": 6, "type": f"VEC{len(rows[0])}", **bounds})
        return len(accessors) - 1

    def quad(corner: list[float], right: list[float], down: list[float], tiles: float, material: int) -> dict[str, Any]:
        uv = np.array([[0, 0], [0, 1], [1, 0], [1, 0], [0, 1], [1, 1]])
        normal = np.cross(down, right) / np.linalg.norm(np.cross(down, right))
        rows = {"POSITION": corner + uv @ [right, down], "NORMAL": [normal] * 6, "TANGENT": [[1, 0, 0, 1]] * 6, "TEXCOORD_0": uv * tiles}
        return {"primitives": [{"attributes": {name: accessor(it) for name, it in rows.items()}, "material": material}]}

    def image(name: str, picture: Image.Image) -> dict[str, Any]:
        picture.save(png := io.BytesIO(), "PNG")
        return {"name": name, "mimeType": "image/png", "bufferView": view(png.getvalue())}

    trees = [{"mesh": 1, "translation": [side * (2 + 1.3 * row), 0, -2.6 * row]} for row in range(7) for side in (-1, 1)]
    gltf = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": list(range(1 + len(trees)))}],
        "nodes": [{"mesh": 0}, *trees],
        "meshes": [quad([-18, 0, -30], [36, 0, 0], [0, 0, 36], 24, 0), quad([-0.8, 2.4, 0], [1.6, 0, 0], [0, -2.4, 0], 1, 1)],
        "materials": [
            {
                "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 2}},
                "normalTexture": {"index": 1},
                "occlusionTexture": {"index": 2},
            },
            {
                "pbrMetallicRoughness": {"baseColorTexture": {"index": 3}, "metallicFactor": 0},
                "alphaMode": "MASK",
                "alphaCutoff": 0.7,
                "doubleSided": True,
            },
        ],
        "samplers": [{"minFilter": 9987}, {"minFilter": 9987, "wrapS": CLAMP, "wrapT": CLAMP}],
        "textures": [{"source": at, "sampler": at // 3} for at in range(4)],
        "images": list(map(image, ("paving", "bumps", "orm", "fir"), [*paving(), fir()])),
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": len(binary)}],
    }
    text = json.dumps(gltf).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary
    return struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks)) + chunks
