// texfilter: texture filters for fragment and compute shaders. Needs GLSL 4.30.
//
//     vec4 color = tf_ewa(tex, uv, dFdx(uv), dFdy(uv));
//
// Each call mirrors textureGrad: the derivatives are in UV per pixel. Nothing here takes an
// implicit derivative, so calls are safe in any control flow. It declares no bindings, and every
// name starts with tf_ or TF_.
//
// The contract
//   Sampler  Linear min and mag filters. Any mip mode; nearest is the cheapest. No anisotropy,
//            no LOD bias, no LOD clamp, normalised coordinates.
//   Mips     A full chain of box-filtered levels, averaged in linear light, as `texfilter mip`
//            makes by default. tf_ewa subtracts the blur that a box leaves; on other levels it
//            comes out a little sharper or softer. On a short chain the footprint shrinks to fit.
//   Colour   Texels are averaged as the sampler returns them, so use an sRGB format for sRGB
//            colour. The result is linear.
//   Alpha    Each channel is averaged alone. Store colour premultiplied by alpha, or hidden
//            colour bleeds in; the result is then premultiplied too.
//   Wrap     tf_ewa, tf_ewa_fast, tf_aniso and tf_feline wrap as the sampler does. The rest fetch
//            texels, and wrap by tf_options.wrap: repeat unless you change it.
//   Work     Bounded for any input. Footprints longer than max_aniso times their width are
//            widened; NaN or infinite derivatives count as huge.
//
// The filters, each with and without a last tf_options argument
//   tf_ewa          The closest to the ground truth. sampler2D, sampler2DArray, samplerCube.
//   tf_ewa_fast     The best picture for a few bilinear fetches. The same samplers.
//   tf_aniso        Equal probes along the longer derivative. sampler2D, sampler3D.
//   tf_feline, tf_ewa_classic, tf_ewa_sharp, tf_stochastic, tf_bicubic, tf_bspline, tf_trilinear
//                   As `texfilter info` describes them. sampler2D.

#ifndef TF_INCLUDED
#define TF_INCLUDED

#include "options.glsl"
#include "footprint.glsl"
#include "kernels.glsl"
#include "access.glsl"
#include "cube_faces.glsl"
#include "ewa_plan.glsl"

#define TF_SAMPLER sampler2D
#include "ewa.glsl"
#include "stochastic.glsl"
#include "modes.glsl"
#include "cubics.glsl"
#include "lines.glsl"
#include "ellipses.glsl"
#undef TF_SAMPLER

#define TF_SAMPLER sampler2DArray
#include "ewa.glsl"
#undef TF_SAMPLER

#define TF_SAMPLER samplerCube
#include "ewa.glsl"
#include "ewa_cube.glsl"
#undef TF_SAMPLER

#define TF_SAMPLER sampler3D
#include "lines.glsl"
#undef TF_SAMPLER

#include "entry_points.glsl"

#endif
