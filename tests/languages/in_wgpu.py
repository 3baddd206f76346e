"""Runs WGSL, and whatever compiles to SPIR-V, in wgpu."""

import ctypes
import functools
import importlib.metadata
import struct
import subprocess
from ctypes import c_char_p, c_size_t, c_void_p
from typing import Any

import numpy as np
import wgpu
from cases import Bytes, Case

TRIANGLE = """@vertex fn main(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}"""


def glslc(source: str, language: str) -> bytes:
    command = ["glslc", "-Werror", "-O", "-x", language, "-fshader-stage=fragment", "-o", "-", "-"]
    return subprocess.run(command, input=source.encode(), check=True, stdout=subprocess.PIPE).stdout


@functools.cache
def slang_session() -> tuple[ctypes.CDLL, c_void_p]:
    """PyPI's slangpy holds Slang's compiler as a library, with no command."""
    path = next(file for file in importlib.metadata.files("slangpy") or [] if "libslang-compiler.so" in file.name)
    slang = ctypes.CDLL(str(path.locate()))
    for function in (slang.spCreateSession, slang.spCreateCompileRequest, slang.spGetEntryPointCode):
        function.restype = c_void_p
    slang.spGetDiagnosticOutput.restype = c_char_p
    return slang, c_void_p(slang.spCreateSession(None))


def slangc(source: str) -> bytes:
    slang, session = slang_session()
    # SLANG_SPIRV, SLANG_SOURCE_LANGUAGE_SLANG and SLANG_STAGE_FRAGMENT in slang.h.
    spirv, language, fragment = 6, 1, 5
    request = c_void_p(slang.spCreateCompileRequest(session))
    slang.spSetCodeGenTarget(request, spirv)
    unit = slang.spAddTranslationUnit(request, language, b"caller")
    slang.spAddTranslationUnitSourceString(request, unit, b"caller.slang", source.encode())
    entry = slang.spAddEntryPoint(request, unit, b"main", fragment)
    if slang.spCompile(request) < 0 or slang.spGetDiagnosticOutput(request):
        raise RuntimeError(slang.spGetDiagnosticOutput(request).decode())
    size = c_size_t()
    code = ctypes.string_at(slang.spGetEntryPointCode(request, entry, ctypes.byref(size)), size.value)
    # Debian's spirv-val is older than Slang's number in OpSource, a mere note, so that becomes "unknown".
    op_source = 0x30003
    return code.replace(struct.pack("<2I", op_source, 11), struct.pack("<2I", op_source, 0), 1)


@functools.cache
def open_device() -> Any:
    return wgpu.gpu.request_adapter_sync().request_device_sync(required_features=["float32-filterable"])


def upload(levels: list[Any], texel_format: str, dimension: str) -> Any:
    device, usage = open_device(), wgpu.TextureUsage.TEXTURE_BINDING | wgpu.TextureUsage.COPY_DST
    texture = device.create_texture(size=levels[0].shape[2::-1], mip_level_count=len(levels), format=texel_format, usage=usage)
    for index, level in enumerate(levels):
        rows = {"bytes_per_row": level[0, 0].nbytes, "rows_per_image": level.shape[1]}
        device.queue.write_texture({"texture": texture, "mip_level": index}, level.tobytes(), rows, level.shape[2::-1])
    return texture.create_view(dimension=dimension)


def draw(case: Case, code: str | bytes) -> Bytes:
    if isinstance(code, bytes):
        subprocess.run(["spirv-val", "-"], input=code, check=True)
    device, (width, height) = open_device(), case.size
    pipeline = device.create_render_pipeline(
        layout="auto",
        vertex={"module": device.create_shader_module(code=TRIANGLE)},
        fragment={"module": device.create_shader_module(code=code), "entry_point": "main", "targets": [{"format": "rgba8unorm"}]},
    )
    resources = [
        upload(case.levels, "rgba8unorm", "2d-array" if case.shape == "array" else case.shape),
        device.create_sampler(
            address_mode_u="repeat", address_mode_v="repeat", min_filter="linear", mag_filter="linear", mipmap_filter="linear"
        ),
        upload([case.lookups.reshape(1, -1, width, 4)], "rgba32float", "2d"),
    ]
    entries = [{"binding": binding, "resource": resource} for binding, resource in enumerate(resources)]
    usage = wgpu.TextureUsage.RENDER_ATTACHMENT | wgpu.TextureUsage.COPY_SRC
    target = device.create_texture(size=(width, height, 1), format="rgba8unorm", usage=usage)
    encoder = device.create_command_encoder()
    commands = encoder.begin_render_pass(color_attachments=[{"view": target.create_view(), "load_op": "clear", "store_op": "store"}])
    commands.set_pipeline(pipeline)
    commands.set_bind_group(0, device.create_bind_group(layout=pipeline.get_bind_group_layout(0), entries=entries))
    commands.draw(3)
    commands.end()
    device.queue.submit([encoder.finish()])
    pixels = device.queue.read_texture({"texture": target}, {"bytes_per_row": 4 * width}, target.size)
    return np.frombuffer(pixels, np.uint8).reshape(height, width, 4)
