// tf_ewa and tf_ewa_fast on a cube.

// Two faces' planes do not give quite the same result at their common edge. So within a
// footprint of an edge both are filtered, and blended: the result is continuous everywhere.
vec4 tf_ewa_cube(samplerCube tex, vec3 direction, vec3 ddx, vec3 ddy, tf_options options,
                 tf_profile profile) {
    direction = tf_tame_direction(direction);
    vec3 size = abs(direction);
    float longest = max(size.x, max(size.y, size.z));
    vec3 span = tf_tame((abs(ddx) + abs(ddy)) / longest * exp2(options.lod_bias), 1.0, 1.0);
    float band = clamp(4.0 * options.sigma * max(span.x, max(span.y, span.z)), 1e-4, 0.3);
    vec3 shares = max((size / longest - 1.0) / band + 1.0, 0.0);
    shares /= shares.x + shares.y + shares.z;

    vec4 result = vec4(0.0);
    // Each lane takes its own faces in turn, so lanes on different faces still run together.
    int turn = 0;
    do {
        int axis = shares.x > 0.0 ? 0 : shares.y > 0.0 ? 1 : 2;
        vec3 taken = vec3(equal(ivec3(axis), ivec3(0, 1, 2)));
        vec3 at = direction, plane_ddx = ddx, plane_ddy = ddy;
        tf_project(tf_face_on_axis(direction, axis), at, plane_ddx, plane_ddy);
        float share = dot(shares, taken);
        if (share > 0.0) {
            result += share * tf_ewa_plane(tex, at, plane_ddx.xy, plane_ddy.xy, options, profile);
        }
        shares *= 1.0 - taken;
    } while (++turn < 3 && shares != vec3(0.0));
    return result;
}
