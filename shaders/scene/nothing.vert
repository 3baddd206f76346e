#version 450
// A triangle with no area, for a draw that only has to happen.

layout(location = 0) flat out uint triangle;

void main() {
    triangle = 0u;
    gl_Position = vec4(0.0, 0.0, 0.0, 1.0);
}
