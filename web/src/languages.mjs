// The shader languages, and each filter's file and call in them.

/**
 * @typedef {object} Language
 * @property {string} label
 * @property {string} ending Of its files' names.
 * @property {string} use
 * @property {string} declaration What stands before a variable for the colour.
 * @property {string} lookup The filter's arguments.
 * @property {boolean} [hasNoOverloads]
 */
/** @typedef {keyof typeof SHADERS} ShaderName */

export const SHADERS = {
  "ewa-crisp": { file: "ewa_crisp", entry: "tf_ewa_crisp" },
  "ewa-fast": { file: "ewa_fast", entry: "tf_ewa_fast" },
  ewa: { file: "texfilter", entry: "tf_ewa" },
};

const GLSL_CALL = { declaration: "vec4", lookup: "image, uv, dFdx(uv), dFdy(uv)" };
const HLSL_CALL = { declaration: "float4", lookup: "image, samp, uv, ddx(uv), ddy(uv)" };

/** @type {Language} */
export const WEBGL = { label: "WebGL2", ending: "es.glsl", use: "WebGL2, OpenGL ES 3.0 and OpenGL 3.3", ...GLSL_CALL };

/** @type {Language[]} */
export const LANGUAGES = [
  { label: "GLSL", ending: "glsl", use: "Vulkan and OpenGL 4.3", ...GLSL_CALL },
  WEBGL,
  { label: "HLSL", ending: "hlsl", use: "Direct3D and Vulkan", ...HLSL_CALL },
  { label: "WGSL", ending: "wgsl", use: "WebGPU and wgpu", declaration: "let", lookup: "image, samp, uv, dpdx(uv), dpdy(uv)", hasNoOverloads: true },
  {
    label: "Metal",
    ending: "metal",
    use: "Metal. No Metal compiler has seen this file.",
    declaration: "float4",
    lookup: "image, samp, uv, dfdx(uv), dfdy(uv)",
  },
  { label: "Slang", ending: "slang", use: "Slang", ...HLSL_CALL },
  {
    label: "Godot",
    ending: "gdshaderinc",
    use: "Godot 4. Include it above your uniforms.",
    declaration: "vec4",
    lookup: "image, UV, dFdx(UV), dFdy(UV)",
    hasNoOverloads: true,
  },
];

/** @param {Language} language @param {ShaderName} shader */
export function fileOf({ ending }, shader) {
  return `${SHADERS[shader].file}.${ending}`;
}

/**
 * @param {Language} language
 * @param {ShaderName} shader
 * @param {{ hasMips: boolean, isPixelArt: boolean }} texture
 */
export function callOf({ declaration, lookup, hasNoOverloads }, shader, { hasMips, isPixelArt }) {
  const { entry } = SHADERS[shader];
  const settings = [
    ...(hasMips ? [] : ["options.levels = 1; // no mips"]),
    ...(isPixelArt && shader === "ewa-crisp" ? ["options.magnify = tf_magnify_pixel;"] : []),
  ];
  if (!settings.length) return `${declaration} color = ${entry}(${lookup});`;
  return [
    `${declaration === "let" ? "var" : "tf_options"} options = tf_defaults();`,
    ...settings,
    `${declaration} color = ${entry}${hasNoOverloads ? "_options" : ""}(${lookup}, options);`,
  ].join("\n");
}

/** What a shader file's opening comment says of the sampler. @param {string} source */
export function samplerAdviceOf(source) {
  return source.match(/^\/\/ Sampler +(.*(\n\/\/ {2,}.*)*)/m)?.[1].replace(/\n\/\/ +/g, " ") ?? "";
}
