// Which maps are left to the sampler, in any engine, and the words in which `report` says why.

/** @import { Options } from "./types/options.js" */

export const NOT_UPGRADED = "the material is not upgraded";
export const OWN_SHADER = 'the material has no maps of the engine\'s own; call tf_ewa_crisp from "texfilter/shaders"';
export const NOT_2D = "it is not a 2D texture";
export const DISTANCE_FIELD = "it seems to be a distance field; name it in maps to filter it";

/** @param {Options} options */
export function notChosen(options) {
  return options.maps ? "it is not in maps" : "it is no colour or emissive map; name it in maps to filter it";
}

/**
 * Whether shader code of the user's cuts a shape out of a value, as one does with a distance field.
 * @param {string} code
 */
export function cutsAtThreshold(code) {
  return /\b(fwidth|median)\s*\(|step\s*\([^;]*(color|alpha|albedo|dist)/i.test(code);
}

/** @param {unknown[]} names Of the material, the texture and its file. */
export function namesDistanceField(...names) {
  return names.some((name) => typeof name === "string" && !name.startsWith("data:") && /(?<![a-z])m?t?sdf(?![a-z])/i.test(name));
}

/**
 * Why filtering a map could make it look worse, unless the options ask for it.
 * @param {Options} options
 * @param {boolean} isNearest
 * @param {boolean} isDistanceField
 * @param {boolean} wouldBleed It has no mips, so the sampler reads no further than half a texel, and has unknown cells.
 */
export function harmOfFiltering(options, isNearest, isDistanceField, wouldBleed) {
  if (isNearest && !options.magnify) return 'it is set to nearest; pass magnify: "pixel" to filter it';
  if (options.maps) return undefined;
  if (isDistanceField) return DISTANCE_FIELD;
  if (wouldBleed && !options.region) return "it has no mips, and its coordinates pick cells that would bleed; pass region, or name it in maps";
  return undefined;
}
