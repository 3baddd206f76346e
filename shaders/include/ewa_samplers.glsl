// tf_ewa_crisp, tf_ewa and tf_ewa_fast on GLSL's combined samplers.

#define TF_SHAPED(name) name##_2d
#define TF_TEXTURE_PARAMETERS sampler2D tex
#define TF_TEXTURE tex
#define TF_SIZE textureSize(tex, 0)
#define TF_LEVEL_COUNT textureQueryLevels(tex)
#define TF_SAMPLE(uv, layer, lod) textureLod(tex, uv, lod)
#include "ewa_shape.glsl"

// FXC compiles every branch inside a loop, even one that constant options rule out. So a file for ANGLE has the 2D
// filters a second time, with none of the options that act on a tap, and TF_TRY_PLAIN chooses before any loop.
#ifdef TF_WITH_PLAIN_TAPS
#define TF_SHAPED(name) name##_plain
#define TF_TEXTURE_PARAMETERS sampler2D tex
#define TF_TEXTURE tex
#define TF_SIZE textureSize(tex, 0)
#define TF_LEVEL_COUNT textureQueryLevels(tex)
#define TF_SAMPLE(uv, layer, lod) textureLod(tex, uv, lod)
#define TF_IS_PLAIN
#include "ewa_shape.glsl"

#define TF_TRY_PLAIN(name) if (tf_has_plain_taps(options)) return name##_plain(tex, uv, 0.0, ddx, ddy, tf_checked(options))
#else
#define TF_TRY_PLAIN(name)
#endif

#define TF_SHAPED(name) name##_array
#define TF_TEXTURE_PARAMETERS sampler2DArray tex
#define TF_TEXTURE tex
#define TF_SIZE textureSize(tex, 0).xy
#define TF_LEVEL_COUNT textureQueryLevels(tex)
#define TF_SAMPLE(uv, layer, lod) textureLod(tex, vec3(uv, layer), lod)
#include "ewa_shape.glsl"

#define TF_SHAPED(name) name##_cube
#define TF_TEXTURE_PARAMETERS samplerCube tex
#define TF_TEXTURE tex
#define TF_SIZE textureSize(tex, 0)
#define TF_LEVEL_COUNT textureQueryLevels(tex)
#define TF_SAMPLE(direction, lod) textureLod(tex, direction, lod)
#define TF_IS_CUBE
#include "ewa_shape.glsl"
