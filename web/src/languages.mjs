// The shader languages, and the call in each.

/**
 * @typedef {object} Language
 * @property {string} label
 * @property {string} ending Of its file's name.
 * @property {string} use
 * @property {string} sampler
 * @property {string} declaration What stands before a variable for the colour.
 * @property {string} lookup The filter's arguments.
 * @property {boolean} [hasNoOverloads]
 */

const GLSL_CALL = { declaration: "vec4", lookup: "image, uv, dFdx(uv), dFdy(uv)" };
const HLSL_CALL = { declaration: "float4", lookup: "image, samp, uv, ddx(uv), ddy(uv)" };
const LINEAR = "Linear filters, with no anisotropy and no LOD bias.";

/** @type {Language[]} */
export const LANGUAGES = [
  { label: "GLSL", ending: "glsl", use: "Vulkan and OpenGL 4.3", sampler: LINEAR, ...GLSL_CALL },
  {
    label: "WebGL2",
    ending: "es.glsl",
    use: "WebGL2, OpenGL ES 3.0 and OpenGL 3.3",
    sampler: "LINEAR_MIPMAP_NEAREST, or LINEAR with no mips, and no anisotropy.",
    ...GLSL_CALL,
  },
  { label: "HLSL", ending: "hlsl", use: "Direct3D and Vulkan", sampler: "MIN_MAG_LINEAR_MIP_POINT, with no LOD bias.", ...HLSL_CALL },
  {
    label: "WGSL",
    ending: "wgsl",
    use: "WebGPU and wgpu",
    sampler: 'minFilter and magFilter "linear", and maxAnisotropy 1.',
    declaration: "let",
    lookup: "image, samp, uv, dpdx(uv), dpdy(uv)",
    hasNoOverloads: true,
  },
  {
    label: "Metal",
    ending: "metal",
    use: "Metal. No Metal compiler has seen this file.",
    sampler: "filter::linear and mip_filter::nearest, with no max_anisotropy.",
    declaration: "float4",
    lookup: "image, samp, uv, dfdx(uv), dfdy(uv)",
  },
  { label: "Slang", ending: "slang", use: "Slang", sampler: LINEAR, ...HLSL_CALL },
  {
    label: "Godot",
    ending: "gdshaderinc",
    use: "Godot 4. Include it above your uniforms.",
    sampler: "filter_linear_mipmap, with source_color for sRGB colour.",
    declaration: "vec4",
    lookup: "image, UV, dFdx(UV), dFdy(UV)",
    hasNoOverloads: true,
  },
];

/** @param {Language} language @param {{ hasMips: boolean, isPixelArt: boolean }} texture */
export function callOf({ declaration, lookup, hasNoOverloads }, { hasMips, isPixelArt }) {
  const settings = [
    ...(hasMips ? [] : ["options.levels = 1; // no mips"]),
    ...(isPixelArt ? ["options.magnify = tf_magnify_pixel;"] : []),
  ];
  if (!settings.length) return `${declaration} color = tf_ewa_crisp(${lookup});`;
  return [
    `${declaration === "let" ? "var" : "tf_options"} options = tf_defaults();`,
    ...settings,
    `${declaration} color = tf_ewa_crisp${hasNoOverloads ? "_options" : ""}(${lookup}, options);`,
  ].join("\n");
}
