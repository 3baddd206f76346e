// A loop that the texture units bound, or one that arithmetic does. `passes::rates` is the host's side.
//
// No compiler can fold it: its count and its steps are push constants, and every channel of every
// lookup reaches the result. Each lookup costs six additions, and a GPU has time for at least eight.

precision highp float;
precision highp int;

const int call_texture = 0;
const int call_lod = 1;
const int call_grad = 2;
const int arithmetic = 3;

layout(constant_id = 0) const int work = call_lod;
layout(constant_id = 1) const bool needs_highp = false;
layout(constant_id = 2) const bool is_random = false;

// The same texture twice. Mali filters at its full rate only through a mediump sampler.
layout(binding = 0) uniform mediump sampler2D narrow_texture;
layout(binding = 1) uniform highp sampler2D wide_texture;

// A tile is 8x8 pixels, and reads a square of as many texels. The squares lie on a helix that covers
// the repeating texture once, and each tile reads the `count` squares after those of the last tile.
layout(push_constant) uniform Walk {
    // Both in UV.
    vec2 per_pixel;
    vec2 per_square;
    float lod;
    // A multiple of four.
    uint count;
    // One less than the squares in the texture, which are a power of two.
    uint square_mask;
    uint first_tile;
    uvec2 tiles;
} walk;

#ifdef HAS_DERIVATIVES
#define IMPLICIT(tex, uv) texture(tex, uv)
#else
#define IMPLICIT(tex, uv) vec4(0.0)
#endif
#define LOOKUP(tex, uv) (work == call_texture ? IMPLICIT(tex, uv) \
    : work == call_lod ? textureLod(tex, uv, walk.lod) \
    : textureGrad(tex, uv, vec2(walk.per_pixel.x, 0.0), vec2(0.0, walk.per_pixel.y)))

vec4 lookup(inout vec2 uv, vec2 stride) {
    uv += stride;
    return needs_highp ? LOOKUP(wide_texture, uv) : LOOKUP(narrow_texture, uv);
}

// Advances `state`, and gives two numbers from 0 to 1.
vec2 random_pair(inout uint state) {
    state = (state ^ state >> 16) * 0x7feb352du;
    state = (state ^ state >> 15) * 0x846ca68bu;
    state ^= state >> 16;
    return vec2(state & 0xffffu, state >> 16) / 65536.0;
}

vec4 mean_of_lookups(uvec2 pixel, uint layer) {
    uint tile = walk.first_tile + (layer * walk.tiles.y + (pixel.y >> 3)) * walk.tiles.x + (pixel.x >> 3);
    vec2 stride = walk.per_square;
    // Off the texels' centres, where a sampler could skip the texels that have no weight.
    vec2 uv = fract(float(tile * walk.count & walk.square_mask) * stride) + (vec2(pixel & 7u) + 0.8) * walk.per_pixel;
    if (is_random) {
        uint state = tile << 6 | (pixel.y & 7u) << 3 | pixel.x & 7u;
        uv = random_pair(state);
        stride = random_pair(state) - 0.5;
    }
    vec4 sum = vec4(0.0);
    for (uint done = 0u; done < walk.count; done += 4u) {
        sum += lookup(uv, stride);
        sum += lookup(uv, stride);
        sum += lookup(uv, stride);
        sum += lookup(uv, stride);
    }
    return sum / float(walk.count);
}

// 16 multiply-adds, in eight chains that do not wait for each other. They have no closed form.
void multiply_and_add(inout mat4 values) {
    values[0] = fma(values[0], values[1], vec4(walk.lod));
    values[2] = fma(values[2], values[3], vec4(walk.lod));
    values[1] = fma(values[1], values[0], vec4(walk.lod));
    values[3] = fma(values[3], values[2], vec4(walk.lod));
}

// 32 multiply-adds for each of `count`, with `lod` as the term that is added.
vec4 result_of_arithmetic(uvec2 pixel) {
    mat4 values = outerProduct(vec4(0.1, 0.2, 0.3, 0.4), fract(vec4(pixel, pixel.yx) * vec4(0.11, 0.23, 0.37, 0.41)));
    for (uint done = 0u; done < walk.count; done += 4u) {
        multiply_and_add(values), multiply_and_add(values);
        multiply_and_add(values), multiply_and_add(values);
        multiply_and_add(values), multiply_and_add(values);
        multiply_and_add(values), multiply_and_add(values);
    }
    return 0.25 * (values[0] + values[1] + values[2] + values[3]);
}
