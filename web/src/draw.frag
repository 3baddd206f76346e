// The stage, the scores and the times all run this shader. LOOKUP is the filter's code, which sets `color`.
uniform sampler2D image;
// The grey behind a clear texture.
uniform float ground;
uniform bool is_panel;
uniform bool is_floor;
in vec3 projected;
out vec4 encoded;

// Four taps on a rotated grid, one level sharper, as engines for headsets draw text. They use a bias, since textureGrad is slow on many GPUs.
vec4 supersampled(vec2 uv) {
    vec2 a = 0.125 * dFdx(uv) + 0.375 * dFdy(uv);
    vec2 b = 0.375 * dFdx(uv) - 0.125 * dFdy(uv);
    return 0.25 * (texture(image, uv + a, -1.0) + texture(image, uv - a, -1.0) + texture(image, uv + b, -1.0) + texture(image, uv - b, -1.0));
}

vec3 over_backdrop(vec3 light, vec2 uv) {
    float w = projected.z;
    vec2 inside = clamp(min(uv, 1.0 - uv) / fwidth(uv) + 0.5, 0.0, 1.0);
    float coverage = is_panel ? inside.x * inside.y * float(w > 0.0) : clamp(w / fwidth(w) - 1.0, 0.0, 1.0);
    vec3 backdrop = is_panel ? vec3(0.012, 0.016, 0.025) : mix(vec3(0.012, 0.018, 0.04), vec3(0.1, 0.13, 0.2), exp(8.0 * min(w, 0.0)));
    return coverage > 0.0 ? mix(backdrop, light, coverage) : backdrop;
}

void main() {
    vec2 uv = projected.xy / max(projected.z, 1e-6);
    LOOKUP
    vec3 light = clamp(color.rgb + ground * (1.0 - clamp(color.a, 0.0, 1.0)), 0.0, 1.0);
    if (is_panel || is_floor) light = over_backdrop(light, uv);
    encoded = vec4(mix(12.92 * light, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light)), 1.0);
}
