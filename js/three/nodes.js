// WebGPURenderer, on either of its backends: makes the builder of one material's shader write our lookups.

/** @import { BufferGeometry, Material, Texture } from "three" */
/** @import { Maps } from "./maps.js" */
/** @import { Slot } from "./slots.js" */
import { HalfFloatType, LinearFilter, UnsignedByteType, Vector4 } from "three";
import { ENCODED, FULL_CHAIN, GLSL, IN_CELL, libraryFor, NEAREST, WGSL } from "../lookup.js";
import { levelsOf, readCell } from "./textures.js";

/**
 * The slot of the texture node that is being built.
 * @param {any} builder
 * @param {Maps} maps
 */
function currentSlot(builder, maps) {
  const node = builder.currentNode;
  // All materials share one node for each map, so its texture does not tell which map it is.
  const references = [...builder.nodes].filter((each) => each.isMaterialReferenceNode && each.node === (node.referenceNode ?? node));
  return maps.filtered.find((slot) => slot.holder === node || references.some(({ property }) => property === slot.name));
}

/**
 * Unlike WebGLRenderer, the WebGL2 backend lets LinearFilter reach the levels that a texture brings along.
 * @param {Texture} texture
 */
function fallbackLevelsOf(texture) {
  return (texture.minFilter === LinearFilter && texture.mipmaps?.length) || levelsOf(texture);
}

/**
 * The WebGL2 backend turns these textures over in the shader.
 * @param {Texture & { isFramebufferTexture?: boolean }} texture
 */
function isFlipped(texture) {
  return texture.isRenderTargetTexture || texture.isFramebufferTexture || (texture.flipY && texture.image instanceof ImageBitmap);
}

/**
 * @param {any} builder A NodeBuilder, whose methods for writing code have no published types.
 * @param {Maps} maps
 * @param {(material: Material, geometry: BufferGeometry) => Maps | undefined} watchedMapsOf
 */
export function filterLookups(builder, maps, watchedMapsOf) {
  const { generateTexture, getCodes, isUnfilterable } = builder;
  const isWgsl = builder.renderer.backend?.isWebGPUBackend === true;
  const filtered = maps.filtered;
  let isUsed = false;

  /**
   * Materials with one key share a shader and its nodes, so a uniform asks the material that is drawn. The renderer
   * updates it only when the object or its material has changed, which is also when a new map must be noticed.
   * @template Value
   * @param {Slot} slot
   * @param {string} type
   * @param {Value} first
   * @param {(texture: Texture, drawn: Maps) => Value} valueOf
   */
  function uniformOf(slot, type, first, valueOf) {
    const index = maps.slots.indexOf(slot);
    const UniformNode = Object.getPrototypeOf(builder.currentNode.constructor);
    const node = new UniformNode(first, type).onObjectUpdate((/** @type {any} */ { material, object }) => {
      const drawn = watchedMapsOf(material, object.geometry);
      const texture = drawn?.slots[index]?.texture;
      return drawn && texture ? valueOf(texture, drawn) : undefined;
    });
    return node.build(builder, type);
  }

  /** @param {Slot} slot */
  function cellOf(slot) {
    if (!(slot.settings & IN_CELL)) return isWgsl ? "vec4f()" : "vec4( 0.0 )";
    const cell = new Vector4();
    return uniformOf(slot, "vec4", cell, (texture, { options }) => {
      if (options.region) cell.set(...options.region);
      else readCell(texture, cell);
      return !isWgsl && isFlipped(texture) ? cell.set(cell.x, 1 - cell.w, cell.z, 1 - cell.y) : cell;
    });
  }

  // The WGSL builder would bind no sampler for a nearest texture.
  if (isUnfilterable) {
    builder.isUnfilterable = (/** @type {Texture} */ texture) => {
      const isOurs = filtered.some((slot) => slot.settings & NEAREST && slot.texture === texture);
      return !(isOurs && (texture.type === UnsignedByteType || texture.type === HalfFloatType)) && isUnfilterable.call(builder, texture);
    };
  }

  builder.generateTexture = (/** @type {[Texture, string, string, ...unknown[]]} */ ...parameters) => {
    const [texture, name, uv, layer, offset] = parameters;
    const isPlain = builder.shaderStage === "fragment" && !layer && !offset && !builder.isUnfilterable?.(texture);
    const slot = isPlain && currentSlot(builder, maps);
    if (!slot) return generateTexture.apply(builder, parameters);
    isUsed = true;
    // On WebGPU, the GPU decodes a video, and the shader can count the levels.
    const settings = builder.needsToWorkingColorSpace(slot.texture) ? slot.settings : slot.settings & ~ENCODED;
    const count = uniformOf(slot, "float", slot.levels, (drawn) => (isWgsl ? FULL_CHAIN : fallbackLevelsOf(drawn)));
    // An integer uniform does not arrive whole in r170's WebGL2 backend.
    const levels = builder.format(count, "float", "int");
    return `tf_lookup( ${isWgsl ? `${name}, ${name}_sampler` : name}, ${uv}, ${settings}, ${levels}, ${maps.sigma}, ${cellOf(slot)} )`;
  };

  builder.getCodes = (/** @type {string} */ stage) => {
    const codes = getCodes.call(builder, stage);
    return isUsed && stage === "fragment" ? libraryFor(isWgsl ? WGSL : GLSL, filtered, codes) + codes : codes;
  };
}
