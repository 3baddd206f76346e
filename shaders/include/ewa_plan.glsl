// Where tf_ewa and tf_ewa_fast put their probes.
//
// A Gaussian in the plane is a Gaussian along one texel axis, times a Gaussian across it whose
// centre slides along a line. Each is sampled at texel centres, and a bilinear probe placed
// between two centres returns both texels at their weights. So one probe serves a 2x2 block.

// What tells tf_ewa from tf_ewa_fast. Variances are in texels of the level that is read.
struct tf_profile {
    // A level is left once the footprint's minor variance and its mean variance pass four
    // times these. A box mip aliases, and a round footprint shows that most.
    float minor_variance;
    float mean_variance;
    // How far the major axis counts as the minor one, which trades sharpness for probes; and how
    // much further past 8 to 1.
    vec2 thrift;
    // Scales the first two levels' ranges: level 0 has no box, so it is worth the most.
    float haste;
    // The part of each level's range that is blended with the next level.
    float band;
    // The variance that a coarse level's texels count as already holding.
    float level_variance;
    // The kernel's least radius in standard deviations along and across, and its largest.
    vec3 reach;
    // Scales the variance, since a kernel with a short tail looks wider than a Gaussian.
    float gain;
    // Up to this variance the kernel is linear interpolation: one probe.
    float lone_variance;
    // Across a slanted footprint, that variance grows by this for each texel of its half length:
    // its probes meet the texels at every phase, so their errors average out.
    float lone_growth;
    // The variance within one probe, which does not slide with the line.
    float probe_variance;
    // A probe cannot slant. This scales the urge to probe columns singly for that; 0 never does.
    float parting;
};

const tf_profile tf_ewa_profile = tf_profile(
    0.456, 2.37, vec2(0.12, 0.0), 1.0, 0.1, 0.2,
    vec3(2.91, 2.54, 3.28), 0.985, 0.168, 0.0, 0.0, 3.5);
const tf_profile tf_ewa_fast_profile = tf_profile(
    0.462, 0.93, vec2(0.06, 0.35), 1.25, 0.1, 0.166,
    vec3(2.23, 2.09, 3.28), 0.934, 0.18, 0.069, 0.083, 0.0);

// The variance of linear interpolation.
const float tf_tent_variance = 1.0 / 6.0;
// The range of variance over which linear interpolation hands over to the bell.
const float tf_handover = 0.07;

// A kernel along one axis: with u = 1 - (offset / radius)^2, it is bell * u^5 + tail * u, plus
// linear interpolation's tent. It ends at zero, so no texel enters with a jump.
struct tf_comb {
    float radius;
    // One over the squared radius.
    float falloff;
    float bell;
    float tail;
    float tent;
};

// `slack` is what the probes must cover beyond the radius.
tf_comb tf_comb_of(float variance, float lone_variance, float reach, float slack,
                   tf_profile profile) {
    float tent = clamp(1.0 - (variance - lone_variance) / tf_handover, 0.0, 1.0);
    tent *= tent;
    // The radius grows into whatever its count of probes can cover, by a ramp and not a step.
    float deviation = sqrt(variance), least = reach * deviation + slack;
    float covered = floor(least) + min(6.0 * fract(least), 1.0) - slack;
    float radius = tent < 1.0 ? min(covered, profile.reach.z * deviation) : 1.0;
    float falloff = 1.0 / (radius * radius);
    // Over the squared radius, u^5 has the variance 1/13 and u has 1/5. Their mix holds ours.
    float flatness = clamp((profile.gain * variance * falloff - 1.0 / 13.0) * 8.125, 0.0, 1.0);
    float area = (1.0 - tent) * radius * falloff;
    return tf_comb(radius, falloff, 1.3535 * area * (1.0 - flatness), 0.75 * area * flatness, tent);
}

// The weights of the texels at `offset` from the centre and after it.
vec2 tf_weights(tf_comb comb, float offset) {
    vec2 offsets = vec2(offset, offset + 1.0);
    vec2 inside = max(1.0 - offsets * offsets * comb.falloff, 0.0);
    vec2 squared = inside * inside;
    return inside * (comb.bell * squared * squared + comb.tail)
        + comb.tent * max(1.0 - abs(offsets), 0.0);
}

// The offset and the weight of the one probe that stands for both those texels.
vec2 tf_pair(tf_comb comb, float offset) {
    vec2 weights = tf_weights(comb, offset);
    float weight = weights.x + weights.y;
    return vec2(offset + weights.y / max(weight, 1e-20), weight);
}

struct tf_gaussian {
    // In texels of level 0, without the variance of interpolation.
    vec3 covariance;
    tf_mix levels;
};

tf_gaussian tf_gaussian_of(vec2 ddx, vec2 ddy, ivec3 size, int level_count, tf_options options,
                           tf_profile profile) {
    vec2 x = options.sigma * tf_in_texels(vec3(ddx, 0.0), size, options).xy;
    vec2 y = options.sigma * tf_in_texels(vec3(ddy, 0.0), size, options).xy;
    tf_ellipse ellipse = tf_footprint(x, y);
    float capped = ellipse.major / (options.max_aniso * options.max_aniso);
    ellipse = tf_widened(ellipse, max(capped, options.sigma * options.sigma * tf_least_axis(options)));
    // Interpolation and a texel's box add 1/6 and 1/12.
    float minor = log2(ellipse.minor + 0.25), major = log2(ellipse.major + 0.25);
    float widening = dot(profile.thrift, max(major - minor - vec2(0.0, 6.0), 0.0));
    float lod = 0.5 * min(minor + widening - log2(profile.minor_variance),
                          mix(minor, major, 0.5) - log2(profile.mean_variance));
    lod += (profile.haste - 1.0) * min(lod, 1.5);
    tf_mix levels = tf_mix_at(lod, profile.band, tf_top_level(size, level_count, options), options);
    return tf_gaussian(ellipse.matrix * levels.shrink, levels);
}

// The probes of one level: columns along the axis that the footprint follows most.
struct tf_walk {
    tf_comb along;
    tf_comb across;
    // The lookup's position along and across, from an even texel's centre.
    vec2 centre;
    float slope;
    // 0 for a probe to each two columns. Above 0 each has its own, and at 1 those are exact.
    float parted;
    // The counts depend on the footprint and not on the position, so that lanes stay together.
    float columns;
    float rows;
    // The texel that the first column starts with.
    float first;
    // One texel along and one across, in UV.
    vec2 step_along;
    vec2 step_across;
};

tf_walk tf_walk_of(vec2 uv, vec3 covariance, ivec3 size, tf_level level, tf_options options,
                   tf_profile profile) {
    vec2 texels = vec2(level.size.xy), scale = texels / vec2(size.xy);
    vec3 matrix = covariance * scale.xxy * scale.xyy;
    // The margin keeps rounding from turning a round footprint back and forth.
    bool upright = matrix.z > 1.02 * matrix.x;
    matrix.xz += tf_tent_variance - profile.level_variance * (1.0 - scale * scale);
    matrix = upright ? matrix.zyx : matrix;

    tf_walk walk;
    vec2 centre = 2.0 * fract(0.5 * uv * texels - 0.25);
    vec2 step_x = vec2(1.0 / texels.x, 0.0), step_y = vec2(0.0, 1.0 / texels.y);
    walk.centre = upright ? centre.yx : centre;
    walk.step_along = upright ? step_y : step_x;
    walk.step_across = upright ? step_x : step_y;
    walk.slope = matrix.y / max(matrix.x - profile.probe_variance, abs(matrix.y) + 1e-6);

    // The limits bound the loops where a side has stopped halving, or a footprint spans many tiles.
    float longest = min(2.0 * options.max_aniso + 4.0, 4.0 * max(texels.x, texels.y));
    float along = clamp(matrix.x, tf_tent_variance, longest * longest);
    float across = clamp(matrix.z - walk.slope * matrix.y, tf_tent_variance, 16.0);
    walk.along = tf_comb_of(along, profile.lone_variance, profile.reach.x, 0.5, profile);
    float lone_across = profile.lone_growth * clamp(walk.along.radius - 1.5, 0.0, 8.5)
        * min(4.0 * abs(walk.slope), 1.0);
    walk.across = tf_comb_of(across, profile.lone_variance + lone_across, profile.reach.y, 0.0, profile);
    walk.rows = ceil(walk.across.radius);

    // The error of an upright probe, over the cost of parting it.
    float slant = profile.parting * abs(walk.slope) * inversesqrt(along) / across;
    walk.parted = profile.parting > 0.0 ? clamp(4.0 * slant - 4.0, 0.0, 1.0) : 0.0;
    walk.first = floor(walk.centre.x - walk.along.radius) + 1.0;
    if (walk.parted > 0.0) {
        walk.columns = ceil(2.0 * walk.along.radius);
    } else if (walk.along.tent == 1.0) {
        walk.columns = 1.0;
    } else {
        // Columns pair up from even texels, so that no move or zoom regroups them.
        walk.first = 2.0 * floor(0.5 * walk.first);
        walk.columns = ceil(walk.along.radius + 0.5);
    }
    return walk;
}

// The offset along, and the weight, of a column of probes.
vec2 tf_column(tf_walk walk, float index) {
    float texel = walk.first + index;
    float pair = walk.parted > 0.0 ? 2.0 * floor(0.5 * texel) : texel + index;
    vec2 weights = tf_weights(walk.along, pair - walk.centre.x);
    float weight = weights.x + weights.y, joined = weights.y / max(weight, 1e-20);
    if (walk.parted > 0.0) {
        weight = texel == pair ? weights.x : weights.y;
        joined = mix(joined, texel - pair, walk.parted);
    }
    return vec2(pair - walk.centre.x + joined, weight);
}

// The offset across to the first texel of a column whose centre has slid so far.
float tf_first_row(tf_walk walk, float slide) {
    return 1.0 - walk.rows - fract(walk.centre.y + slide);
}
