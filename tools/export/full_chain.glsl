// The include, for languages that have no textureQueryLevels.

// How many levels a full chain has.
int tf_full_chain(ivec2 size) {
    return int(log2(float(max(size.x, size.y)) + 0.5)) + 1;
}

#define textureQueryLevels(tex) tf_full_chain(textureSize(tex, 0).xy)

#include "texfilter.glsl"
