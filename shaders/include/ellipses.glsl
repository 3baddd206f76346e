// EWA texel by texel, for one type of sampler: tf_ewa_classic and tf_ewa_sharp.

// The kernel over the ellipse whose matrix, in texels of `level`, is `matrix`.
vec4 tf_ellipse_level(TF_SAMPLER tex, vec3 at, vec3 matrix, int kernel, tf_level level,
                      tf_options options) {
    vec2 centre = at.xy * level.size - 0.5, part = fract(centre);
    ivec3 origin = ivec3(floor(centre), roundEven(at.z));
    // Rows run along the longer extent: few and long, so that lanes stay together.
    bool upright = matrix.z > matrix.x;
    matrix = upright ? matrix.zyx : matrix;
    part = upright ? part.yx : part;
    origin.xy = upright ? origin.yx : origin.xy;
    tf_axis u = tf_axis_of(level, 0, options), v = tf_axis_of(level, 1, options);
    tf_axis along = tf_either_axis(upright, v, u), across = tf_either_axis(upright, u, v);
    // The clamp keeps columns where a float still counts in ones.
    float slope = clamp(matrix.y / matrix.z, -4096.0, 4096.0);
    // These bound the loops where a side has stopped halving, or a footprint spans many tiles.
    float longest = min(3.0 * options.max_aniso + 8.0, 4.0 * max(level.size.x, level.size.y));
    float height = min(matrix.z, longest * longest);
    float width = clamp(matrix.x - slope * matrix.y, 1.0, min(longest * longest, 4e5 / height));
    float radius = tf_radius(kernel), reach = radius * sqrt(height);
    float column_step = inversesqrt(width);

    vec4 sum = vec4(0.0);
    float total = 0.0;
    float row = ceil(part.y - reach);
    int y = tf_reduced(origin.y + int(row), across);
    do {
        // Distances are in the kernel's units, in which the ellipse is a circle.
        float rise = row - part.y, row_squared = rise * rise / height;
        float middle = part.x + slope * rise, end = sqrt(max(radius * radius - row_squared, 0.0));
        float column = ceil(middle - end * sqrt(width)), run = (column - middle) * column_step;
        int x = tf_reduced(origin.x + int(column), along);
        bool has_texels = run <= end;
        do {
            if (has_texels) {
                ivec2 texel = ivec2(tf_resolved(x, along), tf_resolved(y, across));
                vec4 value = tf_fetch(tex, ivec3(upright ? texel.yx : texel, origin.z), level);
                float squared = row_squared + run * run, weight = tf_radial(kernel, squared);
                bool is_border = tf_is_border(x, along) || tf_is_border(y, across);
                sum += weight * TF_WATCH_TEXEL(tf_as_averaged(is_border ? options.border : value, options), squared);
                total += weight;
            }
            x = tf_next_reduced(x, along);
            run += column_step;
        } while (run <= end);
        y = tf_next_reduced(y, across);
    } while (++row <= part.y + reach);
    return sum / total;
}

// Heckbert's filter as pbrt has it: the shorter derivative picks two levels, and each adds a
// unit of reconstruction.
vec4 tf_ewa_textbook(TF_SAMPLER tex, vec3 at, vec2 ddx, vec2 ddy, tf_options options) {
    ivec3 size = tf_size(tex);
    at = tf_finite_place(at);
    vec2 x = tf_in_texels(vec3(2.0 * options.sigma * ddx, 0.0), size, options).xy;
    vec2 y = tf_in_texels(vec3(2.0 * options.sigma * ddy, 0.0), size, options).xy;
    vec2 longer = dot(x, x) > dot(y, y) ? x : y, shorter = dot(x, x) > dot(y, y) ? y : x;
    float shorter_length = max(length(shorter), length(longer) / options.max_aniso);
    shorter *= shorter_length / max(length(shorter), 1e-10);
    float lod = max(log2(max(shorter_length, 1.0)), options.min_lod);
    tf_mix levels = tf_mix_at(lod, 1.0, tf_top_fetched_level(size.xy, textureQueryLevels(tex), options), options);
    vec3 matrix = tf_ellipse_of(longer, shorter).matrix * levels.shrink;

    vec4 result = vec4(0.0);
    int which = 0;
    do {
        tf_level level = tf_level_at(size.xy, levels.first + float(which), options);
        vec2 scale = level.size / vec2(size.xy);
        vec3 on_level = matrix * scale.xxy * scale.xyy + vec3(1.0, 0.0, 1.0);
        float share = tf_share(levels, which);
        if (share > 0.0) {
            result += share * tf_ellipse_level(tex, at, on_level, tf_kernel_heckbert, level, options);
        }
    } while (++which < tf_count(levels));
    return result;
}

// The axes are clamped up to one texel. On a mip level the minor axis keeps `least_radius` texels,
// each of which already has the blur of `blur` of the kernel's unit.
vec4 tf_sharp_levels(TF_SAMPLER tex, vec3 at, vec2 ddx, vec2 ddy, float least_radius, float blur, tf_options options) {
    ivec3 size = tf_size(tex);
    at = tf_finite_place(at);
    tf_ellipse ellipse = tf_ellipse_of(tf_in_texels(vec3(ddx, 0.0), size, options).xy,
                                      tf_in_texels(vec3(ddy, 0.0), size, options).xy);
    float capped = ellipse.major / (options.max_aniso * options.max_aniso);
    ellipse = tf_at_least(ellipse, max(max(capped, 1.0), tf_least_axis(options)));
    // The second term bounds the work under a cap above 64.
    float area = sqrt(ellipse.major) * sqrt(ellipse.minor);
    float lod = 0.5 * log2(max(ellipse.minor / (least_radius * least_radius), area / 150.0));
    tf_mix levels = tf_mix_at(lod, 0.1, tf_top_fetched_level(size.xy, textureQueryLevels(tex), options), options);

    vec4 result = vec4(0.0);
    int which = 0;
    do {
        tf_level level = tf_level_at(size.xy, levels.first + float(which), options);
        vec2 scale = level.size / vec2(size.xy);
        vec3 on_level = ellipse.matrix * levels.shrink * scale.xxy * scale.xyy;
        on_level.xz -= blur * (1.0 - scale * scale);
        on_level.xz = max(on_level.xz, 1.0);
        float share = tf_share(levels, which);
        if (share > 0.0) {
            result += share * tf_ellipse_level(tex, at, on_level, options.kernel, level, options);
        }
    } while (++which < tf_count(levels));
    return result;
}

// Box mips come in once the minor axis spans three texels.
vec4 tf_ewa_clamped(TF_SAMPLER tex, vec3 at, vec2 ddx, vec2 ddy, tf_options options) {
    return tf_sharp_levels(tex, at, ddx, ddy, 1.5, 0.3, options);
}
