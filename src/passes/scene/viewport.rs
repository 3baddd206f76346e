//! A mesh on the device, and one camera's view of it: the host's side of `shaders/scene/frame.glsl`.

use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags, ImageUsageFlags};
use bytemuck::{Pod, Zeroable};
use glam::{Affine2, Mat3, Mat4, UVec2, Vec2, Vec4};

use crate::error::Result;
use crate::gpu::Area;
use crate::gpu::{
    Binding, Buffer, Device, Image, ImageDesc, Location, Recorder, SamplerDesc, Slot, Usage, View,
    VkSampler,
};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::mesh::Mesh;

/// Vertices, then triangles. Clones are the same buffers.
#[derive(Clone)]
pub(crate) struct Geometry([Buffer; 2]);

impl Geometry {
    /// The buffers, and the commands that fill them.
    pub fn new(device: &Arc<Device>, mesh: &Mesh) -> Result<(Self, impl FnOnce(&mut Recorder))> {
        let pair = |name, bytes: &[u8]| -> Result<_> {
            let usage = BufferUsageFlags::STORAGE_BUFFER | BufferUsageFlags::TRANSFER_DST;
            let buffer = Buffer::new(device, name, bytes.len(), usage, Location::Device)?;
            let usage = BufferUsageFlags::TRANSFER_SRC;
            let staging = Buffer::new(device, "mesh upload", bytes.len(), usage, Location::Upload)?;
            staging.write(bytes).map(|()| (staging, buffer))
        };
        let pairs = [
            pair("vertex buffer", bytemuck::cast_slice(&mesh.vertices))?,
            pair("triangle buffer", bytemuck::cast_slice(&mesh.triangles))?,
        ];
        let geometry = Self(pairs.clone().map(|(_, buffer)| buffer));
        Ok((geometry, move |recorder: &mut Recorder| {
            let drawing =
                vk::PipelineStageFlags::VERTEX_SHADER | vk::PipelineStageFlags::FRAGMENT_SHADER;
            let read = Usage::STORAGE_READ.or(Usage { stage: drawing, ..Usage::STORAGE_READ });
            for (staging, buffer) in &pairs {
                recorder.copy_buffer(staging, buffer);
                recorder.buffer_barrier(buffer, Usage::COPY_TARGET, read);
            }
        }))
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FrameUniforms {
    rays: [Vec4; 3],
    to_clip: [Vec4; 3],
    axes: [Vec4; 3],
    to_texture: Mat4,
    eye_and_near: Vec4,
    horizon: Vec4,
    zenith: Vec4,
}

pub(crate) struct Viewport {
    pub size: [u32; 2],
    /// Each pixel's triangle, counted from 1. Once drawn, it rests in [`Usage::SAMPLED`].
    pub visibility: View,
    /// The same for what shows through blended surfaces, from the nearest to the farthest.
    behind: Vec<View>,
    pub(super) nearest: VkSampler,
    /// For the texture bindings that a shader does not read. Lavapipe crashes on an empty one.
    pub(super) unread: [Binding; 2],
    geometry: Geometry,
    uniforms: Buffer,
}

impl Viewport {
    pub(super) const FORMAT: vk::Format = vk::Format::R32_UINT;
    /// Bindings 2 to 4.
    pub(super) const SLOTS: [Slot; 3] =
        [Slot::UniformBuffer, Slot::StorageBuffer, Slot::StorageBuffer];

    /// The most surfaces that show in one pixel.
    const BLENDED_LAYERS: usize = 5;

    /// `blank` is any 2D texture.
    pub fn new(
        device: &Arc<Device>,
        geometry: &Geometry,
        blank: Binding,
        size: [u32; 2],
        has_blending: bool,
    ) -> Result<Self> {
        let usage = ImageUsageFlags::COLOR_ATTACHMENT
            | ImageUsageFlags::SAMPLED
            | ImageUsageFlags::TRANSFER_SRC;
        let desc = ImageDesc::flat(Self::FORMAT, size, usage);
        let layer = || Image::new(device, "visibility buffer", desc)?.sampled_view();
        let layers = if has_blending { Self::BLENDED_LAYERS } else { 1 };
        let usage = BufferUsageFlags::UNIFORM_BUFFER;
        Ok(Self {
            size,
            visibility: layer()?,
            behind: (1..layers).map(|_| layer()).collect::<Result<_>>()?,
            nearest: VkSampler::new(device, &SamplerDesc::NEAREST)?,
            unread: [blank.clone(), blank],
            geometry: geometry.clone(),
            uniforms: Buffer::new(
                device,
                "camera",
                size_of::<FrameUniforms>(),
                usage,
                Location::Upload,
            )?,
        })
    }

    /// Sets the camera, between submissions. Gives the pixels where each part may show.
    pub fn aim(&self, scene: &Scene, camera: Camera, shift: Vec2) -> Result<Vec<Area>> {
        let columns = |matrix: Mat3| [0, 1, 2].map(|index| matrix.col(index).extend(0.0));
        let rays = camera.rays(self.size, shift);
        let half = UVec2::from(self.size).as_vec2() / 2.0;
        let clip_to_pixel = Mat3::from(Affine2::from_scale_angle_translation(half, 0.0, half));
        self.uniforms.write(&[FrameUniforms {
            rays: columns(rays),
            to_clip: columns((rays * clip_to_pixel).inverse()),
            axes: columns(camera.axes()),
            to_texture: scene.object_to_texture.into(),
            eye_and_near: camera.eye.extend(camera.near),
            horizon: scene.sky.horizon.extend(0.0),
            zenith: scene.sky.zenith.extend(0.0),
        }])?;
        let parts = scene.parts.iter();
        Ok(parts.map(|part| camera.screen_bounds(part.bounds, self.size, shift)).collect())
    }

    pub(super) fn bindings(&self) -> [Binding; 3] {
        let [vertices, triangles] = self.geometry.0.clone();
        [self.uniforms.clone(), vertices, triangles].map(Binding::Buffer)
    }

    pub(super) fn layer_count(&self) -> usize {
        1 + self.behind.len()
    }

    pub(super) fn layer(&self, layer: usize) -> &View {
        layer.checked_sub(1).map_or(&self.visibility, |behind| &self.behind[behind])
    }

    pub(super) fn layer_binding(&self, layer: usize) -> Binding {
        Binding::Sampled(self.layer(layer).clone(), self.nearest.clone(), Usage::SAMPLED)
    }
}
