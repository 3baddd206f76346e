// The filters that the page compares.

import { WEBGL, callOf, fileOf } from "./languages.mjs";

/** @import { ShaderName } from "./languages.mjs" */
/**
 * @typedef {object} Filter
 * @property {string} label
 * @property {"anisotropic" | "trilinear" | "bilinear" | "nearest"} sampler
 * @property {ShaderName} [shader] Which of ours it is.
 * @property {string} [lookup] Otherwise, a GLSL expression.
 * @property {boolean} [isForPixelArt]
 */

/**
 * @param {number} anisotropy The most that the browser's sampler takes.
 * @returns {Record<string, Filter>}
 */
export function filtersOf(anisotropy) {
  const lookup = "texture(image, uv)";
  return {
    sampler: { label: anisotropy > 1 ? `Anisotropic ${anisotropy}×` : "Best sampler", sampler: "anisotropic", lookup },
    supersampling: { label: "Supersampling", sampler: "anisotropic", lookup: "supersampled(uv)" },
    crisp: { label: "ewa-crisp", sampler: "trilinear", shader: "ewa-crisp" },
    fast: { label: "ewa-fast", sampler: "bilinear", shader: "ewa-fast" },
    ewa: { label: "ewa", sampler: "bilinear", shader: "ewa" },
    trilinear: { label: "Trilinear", sampler: "trilinear", lookup },
    nearest: { label: "Nearest", sampler: "nearest", lookup, isForPixelArt: true },
    pixel: { label: "ewa-crisp, pixel art", sampler: "trilinear", shader: "ewa-crisp", isForPixelArt: true },
  };
}

/**
 * The file that a filter needs, and GLSL that sets `color`. For ours, these are what the page offers to take.
 * @param {Filter} filter
 * @param {boolean} hasMips
 */
export function glslOf({ shader, lookup, isForPixelArt = false }, hasMips) {
  if (!shader) return { file: null, call: `vec4 color = ${lookup};` };
  return { file: fileOf(WEBGL, shader), call: callOf(WEBGL, shader, { hasMips, isPixelArt: isForPixelArt }) };
}

/** @param {string} label */
export function isCrisp(label) {
  return label.startsWith("ewa-crisp");
}
