/** @import { Options } from "./types/options.js" */
import { MAGNIFY } from "./lookup.js";

const NAMES = ["maps", "magnify", "region", "sigma", "straightAlpha"];

/**
 * A value as an error message shows it.
 * @param {unknown} value
 */
export function shown(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value ? `an instance of ${value.constructor?.name ?? "Object"}` : String(value);
}

/**
 * @param {string} what
 * @param {unknown} value
 * @param {readonly unknown[]} choices
 */
function checkChoice(what, value, choices) {
  if (!choices.includes(value)) {
    throw new RangeError(`texfilter: ${shown(value)} is not ${what}; use one of ${choices.join(", ")}`);
  }
}

/** @param {unknown} value */
function isRegion(value) {
  if (!Array.isArray(value) || value.length !== 4) return false;
  return value.every((bound) => typeof bound === "number" && bound >= 0 && bound <= 1) && value[0] < value[2] && value[1] < value[3];
}

/**
 * Returns a copy, so that a later edit of the caller's object changes nothing.
 * @param {Options} options
 * @param {readonly string[]} mapNames
 * @returns {Options}
 */
export function checkedOptions(options, mapNames) {
  if (typeof options !== "object" || options === null || options instanceof Array) {
    throw new TypeError(`texfilter: the options are ${shown(options)}; pass an object, such as { sigma: 0.6 }`);
  }
  for (const name of Object.keys(options)) checkChoice("an option", name, NAMES);
  const { maps, magnify, region, sigma, straightAlpha } = options;
  if (maps !== undefined && !Array.isArray(maps)) {
    throw new TypeError(`texfilter: maps is ${shown(maps)}; pass an array, such as ["${mapNames[0]}"]`);
  }
  for (const name of maps ?? []) checkChoice("a map", name, mapNames);
  if (magnify !== undefined) checkChoice("a way to magnify", magnify, MAGNIFY);
  if (straightAlpha !== undefined) checkChoice("a value of straightAlpha", straightAlpha, [true, false]);
  if (sigma !== undefined && !(typeof sigma === "number" && sigma >= 0.1 && sigma <= 4)) {
    throw new RangeError(`texfilter: sigma is ${shown(sigma)}; pass a number from 0.1 to 4`);
  }
  if (region !== undefined && !isRegion(region)) {
    const given = Array.isArray(region) ? `[${region.map(shown).join(", ")}]` : shown(region);
    throw new RangeError(`texfilter: region is ${given}; pass [u0, v0, u1, v1] from 0 to 1, with the lesser corner first`);
  }
  return { maps: maps && [...maps], magnify, region: region && [...region], sigma, straightAlpha };
}
