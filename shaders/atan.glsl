// Angles.

const float tf_pi = 3.14159265;

// The built-in may be off by 4096 units in the last place: whole texels of a large panorama.
float tf_atan(float y, float x) {
    float small = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-30);
    // Halving the angle twice leaves a tangent under 0.2, where four terms of the series do.
    float t = small / (1.0 + sqrt(1.0 + small * small));
    t /= 1.0 + sqrt(1.0 + t * t);
    float angle = 4.0 * t * (1.0 - t * t * (1.0 / 3.0 - t * t * (0.2 - t * t / 7.0)));
    angle = abs(y) > abs(x) ? 0.5 * tf_pi - angle : angle;
    angle = x < 0.0 ? tf_pi - angle : angle;
    return y < 0.0 ? -angle : angle;
}
