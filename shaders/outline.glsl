// Where the source's edges cross the output. An outline has a bit each for the edges at a U of 0 and 1
// and a V of 0 and 1, and a fifth if only alpha falls there.

// The share of a pixel's square on which u and v are positive, from their values at its centre.
vec2 positive_shares(vec2 value, vec2 per_column, vec2 per_row) {
    vec2 steep = max(max(abs(per_column), abs(per_row)), 1e-30);
    vec2 slant = min(abs(per_column), abs(per_row)) / steep;
    vec2 depth = max(0.5 + 0.5 * slant - abs(value) / steep, 0.0);
    vec2 cut = mix(depth - 0.5 * slant, 0.5 * depth * depth / max(slant, 1e-30), lessThan(depth, slant));
    return mix(cut, 1.0 - cut, greaterThan(value, vec2(0.0)));
}

// The share of a pixel that the source covers, from its homogeneous UV and that UV's steps.
float source_coverage(uint outline, vec3 point, vec3 per_column, vec3 per_row) {
    const float snap = 0.0025;
    vec2 start = positive_shares(point.xy, per_column.xy, per_row.xy);
    vec2 end = positive_shares(point.xy - point.z, per_column.xy - per_column.z, per_row.xy - per_row.z);
    bvec4 edges = bvec4(uvec4(outline) & uvec4(1u, 2u, 4u, 8u));
    vec2 between = mix(vec2(1.0), start, edges.xz) - mix(vec2(0.0), end, edges.yw);
    return clamp((between.x * between.y - snap) / (1.0 - 2.0 * snap), 0.0, 1.0);
}

vec4 over_border(uint outline, vec4 value, float coverage, vec4 border) {
    if ((outline & 16u) != 0u && coverage > 0.0) return vec4(value.rgb, value.a * coverage);
    return value * coverage + border * (1.0 - coverage);
}
