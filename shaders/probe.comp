#version 450
// Hands lookups to the sampler exactly as they come, one a lane, so that no quirk is hidden.

layout(local_size_x = 64) in;
layout(constant_id = 0) const bool EXPLICIT_LOD = false;

struct Query {
    vec4 coord_and_lod;
    vec4 ddx_and_ddy;
};

#ifdef CUBE
layout(binding = 0) uniform samplerCube tex;
#else
layout(binding = 0) uniform sampler2D tex;
#endif
layout(binding = 1) readonly buffer Queries { Query queries[]; };
layout(binding = 2) writeonly buffer Answers { float answers[]; };

void main() {
    Query query = queries[gl_GlobalInvocationID.x];
    vec4 at = query.coord_and_lod;
#ifdef CUBE
    vec4 value = textureLod(tex, at.xyz, at.w);
#else
    vec4 value = EXPLICIT_LOD ? textureLod(tex, at.xy, at.w)
                              : textureGrad(tex, at.xy, query.ddx_and_ddy.xy, query.ddx_and_ddy.zw);
#endif
    answers[gl_GlobalInvocationID.x] = value.r;
}
