"""Draws an image on a floor with tf_ewa_crisp, through wgpu. The calls are the same in Rust and in a browser.

pip install wgpu numpy pillow
python floor.py photo.jpg floor.png
"""

import sys
from pathlib import Path

import numpy as np
import wgpu
from PIL import Image

HERE = Path(__file__).parent
SIZE = (640, 360)
# An sRGB format makes the sampler return linear light, and the target encode it again.
FORMAT = "rgba8unorm-srgb"


def upload(device: wgpu.GPUDevice, picture: Image.Image) -> wgpu.GPUTexture:
    """A full chain of box mips, averaged in linear light."""
    count = max(picture.size).bit_length()
    usage = wgpu.TextureUsage.TEXTURE_BINDING | wgpu.TextureUsage.COPY_DST
    texture = device.create_texture(size=(*picture.size, 1), mip_level_count=count, format=FORMAT, usage=usage)
    stored = np.asarray(picture.convert("RGB"), np.float32).transpose(2, 0, 1) / 255
    channels = [Image.fromarray(channel) for channel in np.where(stored > 0.04045, ((stored + 0.055) / 1.055) ** 2.4, stored / 12.92)]
    for level in range(count):
        width, height = (max(side >> level, 1) for side in picture.size)
        linear = np.dstack(
            [*(np.asarray(channel.resize((width, height), Image.Resampling.BOX)) for channel in channels), np.ones((height, width))]
        )
        texels = (255 * np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)).round().astype(np.uint8)
        device.queue.write_texture(
            {"texture": texture, "mip_level": level}, texels.tobytes(), {"bytes_per_row": 4 * width}, (width, height, 1)
        )
    return texture


def main(source: str, output: str) -> None:
    device = wgpu.gpu.request_adapter_sync().request_device_sync()
    # WGSL has no include, so the two files are joined.
    code = (HERE / "../../shaders/export/ewa_crisp.wgsl").read_text() + (HERE / "floor.wgsl").read_text()
    module = device.create_shader_module(code=code)
    texture = upload(device, Image.open(source))
    pipeline = device.create_render_pipeline(
        layout="auto",
        vertex={"module": module},
        fragment={"module": module, "targets": [{"format": FORMAT}], "constants": {"levels": texture.mip_level_count}},
    )

    sampler = device.create_sampler(
        min_filter="linear", mag_filter="linear", mipmap_filter="linear", address_mode_u="repeat", address_mode_v="repeat"
    )
    image = texture.create_view()
    bindings = device.create_bind_group(
        layout=pipeline.get_bind_group_layout(0), entries=[{"binding": 0, "resource": image}, {"binding": 1, "resource": sampler}]
    )

    target = device.create_texture(size=(*SIZE, 1), format=FORMAT, usage=wgpu.TextureUsage.RENDER_ATTACHMENT | wgpu.TextureUsage.COPY_SRC)
    encoder = device.create_command_encoder()
    commands = encoder.begin_render_pass(color_attachments=[{"view": target.create_view(), "load_op": "clear", "store_op": "store"}])
    commands.set_pipeline(pipeline)
    commands.set_bind_group(0, bindings)
    commands.draw(3)
    commands.end()
    device.queue.submit([encoder.finish()])
    pixels = device.queue.read_texture({"texture": target}, {"bytes_per_row": 4 * SIZE[0]}, target.size)
    Image.frombytes("RGBA", SIZE, bytes(pixels)).convert("RGB").save(output)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: floor.py IMAGE OUTPUT")
    main(sys.argv[1], sys.argv[2])
