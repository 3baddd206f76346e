// texfilter: texture filters for fragment and compute shaders. Needs GLSL 4.30.
//
//     vec4 color = tf_ewa_crisp(tex, uv, dFdx(uv), dFdy(uv));
//
// Each call mirrors textureGrad: the derivatives are in UV per pixel. Nothing here takes an
// implicit derivative, so calls are safe in any control flow. It declares no bindings, and every
// name starts with tf_ or TF_.
//
// The contract
//   Sampler  An ordinary trilinear one, with or without anisotropy, and with no LOD clamp. If it has
//            a LOD bias, set tf_options.sampler_lod_bias. Under point mips, tf_ewa_crisp changes
//            from level to level in one step.
//   Mips     Averaged in linear light. The first three filters allow for the blur of box mips,
//            which most tools make, or of tent mips if tf_options.mips says so. On other levels
//            they come out a little sharper or softer. With no mips, tf_ewa_crisp works well to a
//            shrink of 8, and tf_ewa and tf_ewa_fast to about 4. Past that they alias.
//   Colour   Texels are averaged as the sampler returns them, so use an sRGB format for sRGB
//            colour, and the result is linear. Where you cannot, set tf_options.decode_srgb.
//   Alpha    Each channel is averaged alone. Store colour premultiplied by alpha, or set
//            tf_options.straight_alpha, or hidden colour bleeds in. The result is as stored.
//   Wrap     The first three filters, tf_aniso and tf_feline wrap as the sampler does. The rest
//            fetch texels, and wrap by tf_options.wrap: repeat unless you change it.
//   Work     Bounded for any input and options. Footprints longer than max_aniso times their width
//            are widened; NaN or infinite derivatives count as huge.
//   Bindless Where the texture differs from lane to lane, enable GL_EXT_nonuniform_qualifier and
//            define TF_BINDLESS before this file. Without that, nonuniformEXT is lost in the call.
//
// The filters, each with and without a last tf_options argument
//   tf_ewa_crisp    Sharper than the 16x sampler, with far less shimmer. sampler2D, sampler2DArray.
//   tf_ewa          The closest to a Gaussian pixel, which is soft. Those samplers, and samplerCube.
//   tf_ewa_fast     Nearly that picture, for half the taps. The same samplers.
//                   Under Vulkan these also take an image and a sampler: tf_ewa(image, sampler, ...).
//   tf_aniso        Equal taps along the longer derivative. sampler2D, sampler3D.
//   tf_feline, tf_ewa_classic, tf_ewa_sharp, tf_stochastic, tf_bicubic, tf_bspline, tf_trilinear
//                   As `texfilter info` describes them. sampler2D.
//
// Unless max_aniso is set, it is 16 for tf_aniso and tf_feline, 8 for tf_ewa_classic, and else 64.

#ifndef TF_INCLUDED
#define TF_INCLUDED

#include "bindless.glsl"
#include "shared.glsl"

#define TF_SAMPLER sampler2D
#include "stochastic.glsl"
#include "modes.glsl"
#include "cubics.glsl"
#include "lines.glsl"
#include "ellipses.glsl"
#undef TF_SAMPLER

#define TF_SAMPLER sampler3D
#include "lines.glsl"
#undef TF_SAMPLER

#include "entry_points.glsl"

#ifdef VULKAN
#include "ewa_separate.glsl"
#endif

#ifdef TF_BINDLESS
#undef textureLod
#undef texelFetch
#undef textureSize
#undef textureQueryLevels
#endif

#endif
