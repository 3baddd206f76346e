// tf_ewa_crisp, tf_ewa and tf_ewa_fast for one shape of texture. Define these first; this file undefines them.
//
//   TF_SHAPED(name)             The name of a function for this shape.
//   TF_TEXTURE_PARAMETERS       The parameters that hold the texture and its sampler,
//   TF_TEXTURE                  and the same as arguments.
//   TF_SIZE, TF_LEVEL_COUNT     An ivec2 and an int. Where levels cannot be counted, the chain is taken to be full.
//   TF_SAMPLE(uv, layer, lod)   One textureLod. For a cube, TF_SAMPLE(direction, lod).
//   TF_IS_CUBE                  Only for a cube.
//   TF_IS_PLAIN                 Only where a tap is to heed no option.

#include "bilinear.glsl"
#include "ewa_fast.glsl"
#include "ewa.glsl"

#ifdef TF_IS_CUBE
#define TF_ON_CUBE TF_SHAPED(tf_fast_faces)
#define TF_ON_PLANE TF_SHAPED(tf_fast_plane)
#include "ewa_cube.glsl"
#define TF_ON_CUBE TF_SHAPED(tf_full_faces)
#define TF_ON_PLANE TF_SHAPED(tf_full_plane)
#include "ewa_cube.glsl"
#else
#include "ewa_crisp.glsl"
#endif

#undef TF_SHAPED
#undef TF_TEXTURE_PARAMETERS
#undef TF_TEXTURE
#undef TF_SIZE
#undef TF_LEVEL_COUNT
#undef TF_SAMPLE
#undef TF_IS_CUBE
#undef TF_IS_PLAIN
