/** `tf_ewa_crisp` in GLSL ES 3.00, for a `sampler2D` or a `sampler2DArray`, to put at the head of a shader of your own. */
export const glsl: string;
/** `tf_ewa_crisp` and `tf_ewa_crisp_array` in WGSL. */
export const wgsl: string;
