// Each instance covers one horizontal band of the viewport, under a view of its own.
uniform mat3 to_uv[8];
uniform int bands;
uniform vec2 size;
out vec3 projected;

void main() {
    int band = gl_InstanceID % bands;
    vec2 corner = vec2(gl_VertexID & 1, band + (gl_VertexID >> 1)) / vec2(1, bands);
    projected = to_uv[band] * vec3(corner * size, 1.0);
    gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
}
