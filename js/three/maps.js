/** @import { BufferGeometry, Material, Texture } from "three" */
/** @import { Options } from "../types/options.js" */
/** @import { Finding, MapName } from "../types/three.js" */
/** @import { Slot } from "./slots.js" */
import {
  DEFAULT_SIGMA, ENCODED, IN_CELL, NEAREST, packedSettings, regionOf, REPEATS, STRAIGHT_ALPHA, UNFILTERED,
} from "../lookup.js";
import { harmOfFiltering, namesDistanceField, notChosen } from "../reasons.js";
import { COLOUR_MAPS, DEFAULT_MAPS, MAP_NAMES, slotsOf } from "./slots.js";
import { isEncodedVideo, isNearest, isNearestByLoader, layoutOf, levelsOf, needsCell, obstacleIn, repeats, showsCell } from "./textures.js";

/** @param {Texture} texture */
function stateOf(texture) {
  return levelsOf(texture) * 4 + (isNearest(texture) ? 2 : 0) + (showsCell(texture) ? 1 : 0);
}

/**
 * A video or a render target is one picture, whatever part of it a mesh shows.
 * @param {Texture & { isVideoTexture?: boolean }} texture
 */
function mayBeTightAtlas(texture) {
  return levelsOf(texture) === 1 && !texture.isVideoTexture && !texture.isRenderTargetTexture;
}

/** The maps of one material, and the settings with which the shader reads each. */
export class Maps {
  /** @type {Slot[]} */
  slots = [];
  /** @type {Slot[]} */
  #filled = [];
  /** Differs between any two states that need different shaders. */
  key = "";
  /**
   * Why the user's shader code kept a map from the filter, as learnt when it was compiled.
   * @type {Map<string, string>}
   */
  leftByShader = new Map();
  #dependsOnMesh = false;
  #lastGeometryId = -1;
  #someMeshTiles = false;
  #someMeshPicksCells = false;

  /**
   * @param {Material} material
   * @param {Options} options
   */
  constructor(material, options) {
    this.material = material;
    this.options = options;
    this.sigma = (options.sigma ?? DEFAULT_SIGMA).toFixed(4);
    this.findSlots();
  }

  get filtered() {
    return this.slots.filter((slot) => slot.settings !== UNFILTERED);
  }

  findSlots() {
    const names = /** @type {readonly MapName[]} */ (this.options.maps ?? DEFAULT_MAPS);
    this.slots = names.flatMap((name) => slotsOf(this.material, name));
    this.#filled = [];
    this.key = "";
    this.refresh();
  }

  /**
   * three.js lets a map be swapped, loaded or transformed with no word to its material. So this runs for a draw, and
   * only compares. It returns whether the shader must change.
   * @param {BufferGeometry} geometry
   */
  hasChangedFor(geometry) {
    let isStale = this.#dependsOnMesh && geometry.id !== this.#lastGeometryId && this.noteMesh(geometry);
    for (const slot of this.#filled) {
      const { current } = slot;
      isStale ||= !current || current !== slot.texture || stateOf(current) !== slot.state;
    }
    if (!isStale) return false;
    this.noteMesh(geometry);
    return this.refresh();
  }

  /**
   * Returns whether the mesh tells anything new.
   * @param {BufferGeometry | undefined} geometry
   */
  noteMesh(geometry) {
    const [tiled, picked] = [this.#someMeshTiles, this.#someMeshPicksCells];
    this.#lastGeometryId = geometry?.id ?? -1;
    for (const { current } of this.slots) {
      if (!current?.isTexture) continue;
      if (needsCell(current)) this.#someMeshTiles ||= Boolean(layoutOf(geometry, current)?.tiles);
      if (mayBeTightAtlas(current) && !isNearest(current)) this.#someMeshPicksCells ||= Boolean(layoutOf(geometry, current)?.picksCells);
    }
    return tiled !== this.#someMeshTiles || picked !== this.#someMeshPicksCells;
  }

  /** Looks at the maps again, and returns whether the shader must change. */
  refresh() {
    let hasChanged = false;
    this.#dependsOnMesh = false;
    for (const slot of this.slots) {
      const { texture, settings, levels } = slot;
      this.#examine(slot);
      hasChanged ||= texture !== slot.texture || settings !== slot.settings || levels !== slot.levels;
    }
    if (!hasChanged) return false;
    const { key, slots, options } = this;
    const firstUse = (/** @type {Slot} */ slot) => slots.findIndex((other) => other.texture === slot.texture);
    const maps = this.filtered.map((slot) => `|${slots.indexOf(slot)} ${slot.name} ${firstUse(slot)} ${slot.settings} ${slot.levels}`);
    this.key = maps.length > 0 ? `${maps.join("")} ${this.sigma} ${regionOf(options)} ${Boolean(options.maps)}` : "";
    this.#filled = slots.filter((slot) => slot.texture);
    return this.key !== key;
  }

  /** @returns {Finding[]} */
  findings() {
    const { material, options } = this;
    const finding = (/** @type {Slot} */ slot, /** @type {string | undefined} */ reason) => ({ material, map: slot.name, filtered: !reason, reason });
    return MAP_NAMES.flatMap((name) => {
      const chosen = this.slots.filter((slot) => slot.name === name && slot.texture);
      if (chosen.length > 0) return chosen.map((slot) => finding(slot, slot.reason ?? this.leftByShader.get(name)));
      return slotsOf(material, name).filter((slot) => slot.current?.isTexture).map((slot) => finding(slot, notChosen(options)));
    });
  }

  /** @param {Slot} slot */
  #examine(slot) {
    const texture = slot.current?.isTexture ? slot.current : null;
    if (texture && texture !== slot.texture) {
      slot.isNamedDistanceField = namesDistanceField(this.material.name, texture.name, /** @type {any} */ (texture.image)?.src);
    }
    slot.texture = texture;
    slot.settings = UNFILTERED;
    if (!texture) return;
    slot.state = stateOf(texture);
    slot.levels = levelsOf(texture);
    slot.reason = obstacleIn(texture) ?? this.#harmOfFiltering(slot, texture);
    if (slot.reason) return;
    slot.settings = packedSettings(this.options, this.#flagsOf(slot, texture));
    this.#dependsOnMesh ||= needsCell(texture) || mayBeTightAtlas(texture);
  }

  /**
   * @param {Slot} slot
   * @param {Texture} texture
   */
  #harmOfFiltering(slot, texture) {
    // A point's transform is no uniform of its own map, so its cell is not known to the shader.
    if ("isPointsMaterial" in this.material && showsCell(texture) && !this.options.region) return "points show a cell of it; pass region";
    const wouldBleed = (mayBeTightAtlas(texture) && this.#someMeshPicksCells) || (slot.jumps && slot.levels === 1);
    const isDistanceField = slot.isThresholded || slot.isNamedDistanceField;
    return harmOfFiltering(this.options, isNearest(texture) && !isNearestByLoader(texture), isDistanceField, wouldBleed);
  }

  /**
   * @param {Slot} slot
   * @param {Texture} texture
   */
  #flagsOf(slot, texture) {
    const { material, options } = this;
    // An opaque material shows the colour under a zero alpha, so must not weight by it.
    const usesAlpha = material.transparent || material.alphaTest > 0 || material.alphaHash || material.alphaToCoverage;
    const isStraight = COLOUR_MAPS.includes(slot.name) && (options.straightAlpha ?? (usesAlpha && !texture.premultiplyAlpha));
    const isInCell = options.region || (slot.isTransformed && !("isPointsMaterial" in material) && needsCell(texture) && !this.#someMeshTiles);
    return (isStraight ? STRAIGHT_ALPHA : 0)
      | (DEFAULT_MAPS.includes(slot.name) && isEncodedVideo(texture) ? ENCODED : 0)
      | (isInCell ? IN_CELL | (repeats(texture) ? REPEATS : 0) : 0)
      | (isNearest(texture) ? NEAREST : 0);
  }
}
