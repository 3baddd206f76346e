// WebGLRenderer: rewrites the lookups in a material's GLSL.

/** @import { Maps } from "./maps.js" */
/** @import { Slot } from "./slots.js" */
// Not a named import, since an import map may point "three" at the WebGPU build, which has no ShaderChunk.
import * as THREE from "three";
import { GLSL, IN_CELL, LAST_ARGUMENT, libraryFor, regionOf } from "../lookup.js";
import { cutsAtThreshold, DISTANCE_FIELD } from "../reasons.js";

const LOOKUP = new RegExp(String.raw`\btexture(?:2D)?\s*\(\s*(\w+)\s*,(${LAST_ARGUMENT})\)`, "g");
const MAIN = /\bvoid\s+main\s*\(\s*\)\s*\{/;
const OWN_COORDINATE = "your shader reads it at a coordinate of its own; name it in maps to filter it";

const chunks = () => /** @type {Record<string, string>} */ (THREE.ShaderChunk);

/**
 * @param {string} source
 * @returns {string}
 */
function withChunks(source) {
  return source.replace(/^[ \t]*#include +<([\w./]+)>/gm, (line, name) => (name in chunks() ? withChunks(chunks()[name]) : line));
}

/** @type {Set<string> | undefined} */
let stockLines;

/** @param {string} source */
function usersCodeIn(source) {
  const linesOf = (/** @type {string} */ text) => text.split("\n").map((line) => line.trim());
  const stock = (stockLines ??= new Set(Object.values(chunks()).flatMap(linesOf)));
  return linesOf(source).filter((line) => !stock.has(line)).join("\n");
}

/** @param {Slot} slot */
function varyingOf({ name }) {
  return `v${name[0].toUpperCase()}${name.slice(1)}Uv`;
}

/**
 * glTF packs occlusion, roughness and metalness into one texture. Filtering it once saves two copies of the filter.
 * @param {string} source
 * @param {Slot[]} slots
 */
function packedSlots(source, slots) {
  // Where the source names a varying, the user's code may be moving it.
  const candidates = slots.filter((slot) => /^(ao|roughness|metalness)Map$/.test(slot.name) && !source.includes(varyingOf(slot)));
  const packed = candidates.filter((slot) => slot.texture === candidates.at(-1)?.texture);
  return packed.length > 1 && MAIN.test(source) ? packed : [];
}

/**
 * A cell comes from the uniform that three.js already sends to the vertex shader, so a sprite's next frame costs nothing.
 * @param {Slot} slot
 * @param {Maps} maps
 */
function transformOf(slot, maps) {
  return slot.settings & IN_CELL && !maps.options.region ? `${slot.name}Transform` : undefined;
}

/**
 * @param {Slot} slot
 * @param {string} uv
 * @param {Maps} maps
 */
function callOf(slot, uv, maps) {
  const matrix = transformOf(slot, maps);
  const cell = matrix ? `tf_cell_of( ${matrix}[0].xy, ${matrix}[1].xy, ${matrix}[2].xy )` : `vec4( ${regionOf(maps.options)} )`;
  return `tf_lookup( ${slot.name}, ${uv}, ${slot.settings}, ${slot.levels}, ${maps.sigma}, ${cell} )`;
}

/**
 * @param {string} source A fragment shader, as the user's onBeforeCompile left it.
 * @param {Maps} maps
 */
export function withFilteredLookups(source, maps) {
  const { filtered: slots, leftByShader } = maps;
  const isAsked = Boolean(maps.options.maps);
  leftByShader.clear();
  if (slots.length === 0) return source;
  if (!isAsked && cutsAtThreshold(usersCodeIn(source))) {
    for (const { name } of slots) leftByShader.set(name, DISTANCE_FIELD);
    return source;
  }

  const packed = packedSlots(source, slots);
  const expanded = withChunks(source);
  let packedCall = "";
  let patched = expanded.replace(LOOKUP, (lookup, sampler, argument) => {
    const slot = slots.find(({ name }) => name === sampler);
    if (!slot) return lookup;
    const uv = argument.trim();
    if (!isAsked && uv !== ("isPointsMaterial" in maps.material ? "uv" : varyingOf(slot))) {
      leftByShader.set(slot.name, OWN_COORDINATE);
      return lookup;
    }
    if (!packed.includes(slot) || uv !== varyingOf(slot)) return callOf(slot, uv, maps);
    packedCall = callOf(slot, uv, maps);
    return "tf_packed_maps";
  });
  if (patched === expanded) return source;

  const matrices = slots.map((slot) => transformOf(slot, maps));
  const undeclared = matrices.filter((matrix) => matrix && !new RegExp(String.raw`\bmat3\s+${matrix}\b`).test(expanded));
  let declarations = undeclared.map((matrix) => `uniform mat3 ${matrix};\n`).join("");
  if (packedCall) {
    declarations += "vec4 tf_packed_maps;\n";
    patched = patched.replace(MAIN, `$&\n\ttf_packed_maps = ${packedCall};`);
  }
  return libraryFor(GLSL, slots, expanded) + declarations + patched;
}
