"""Runs desktop GLSL in an OpenGL context with no display."""

import ctypes
import functools
from typing import Any

import moderngl
import numpy as np
from cases import Bytes, Case

TRIANGLE = "void main() { gl_Position = vec4(float(gl_VertexID & 1) * 4.0 - 1.0, float(gl_VertexID & 2) * 2.0 - 1.0, 0.0, 1.0); }"
TARGETS = {"2d": 0x0DE1, "array": 0x8C1A, "cube": 0x8513, "3d": 0x806F}
CUBE_POSITIVE_X, CUBE_SEAMLESS, MIN_FILTER, RGBA, RGBA8, UNSIGNED_BYTE = 0x8515, 0x884F, 0x2801, 0x1908, 0x8058, 0x1401


@functools.cache
def open_context() -> Any:
    settings: dict[str, Any] = {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}
    return moderngl.create_context(require=430, standalone=True, **settings)


def upload(case: Case) -> None:
    """Binds the case's texture to unit 0. moderngl cannot write the levels of every shape."""
    gl, name, target = ctypes.CDLL("libGL.so.1"), ctypes.c_uint(), TARGETS[case.shape]
    gl.glEnable(CUBE_SEAMLESS)
    gl.glGenTextures(1, ctypes.byref(name))
    gl.glActiveTexture(0x84C0)
    gl.glBindTexture(target, name)
    gl.glTexParameteri(target, MIN_FILTER, moderngl.LINEAR_MIPMAP_LINEAR if len(case.levels) > 1 else moderngl.LINEAR)
    if len(case.levels) == 1:
        max_level = 0x813D
        gl.glTexParameteri(target, max_level, 0)
    for index, level in enumerate(case.levels):
        depth, height, width, _ = level.shape
        if case.shape in ("array", "3d"):
            gl.glTexImage3D(target, index, RGBA8, width, height, depth, 0, RGBA, UNSIGNED_BYTE, level.tobytes())
            continue
        for face, image in enumerate(level):
            part = CUBE_POSITIVE_X + face if case.shape == "cube" else target
            gl.glTexImage2D(part, index, RGBA8, width, height, 0, RGBA, UNSIGNED_BYTE, image.tobytes())


def draw(case: Case, source: str) -> Bytes:
    context, (width, height) = open_context(), case.size
    program = context.program(vertex_shader="#version 330\n" + TRIANGLE, fragment_shader=source)
    program["lookups"] = 1
    context.texture((width, 3 * height), 4, case.lookups.tobytes(), dtype="f4").use(1)
    upload(case)
    target = context.simple_framebuffer(case.size)
    target.use()
    context.vertex_array(program, []).render(vertices=3)
    return np.frombuffer(target.read(components=4), np.uint8).reshape(height, width, 4)
