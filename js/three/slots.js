// The places in a material that may hold a texture.

/** @import { Texture } from "three" */
/** @import { MapName } from "../types/three.js" */
import { NoColorSpace } from "three";
import { UNFILTERED } from "../lookup.js";

/**
 * Environment, gradient and matcap maps are not laid on the surface, and displacement has no footprint.
 * @type {MapName[]}
 */
export const MAP_NAMES = [
  "map", "alphaMap", "aoMap", "lightMap", "emissiveMap", "normalMap", "bumpMap", "specularMap",
  "roughnessMap", "metalnessMap", "diffuseRoughnessMap", "anisotropyMap", "specularColorMap",
  "specularIntensityMap", "clearcoatMap", "clearcoatNormalMap", "clearcoatRoughnessMap", "iridescenceMap",
  "iridescenceThicknessMap", "sheenColorMap", "sheenRoughnessMap", "transmissionMap", "thicknessMap",
  "colorNode", "opacityNode", "normalNode", "emissiveNode", "roughnessNode", "metalnessNode", "aoNode",
  "fragmentNode",
];
/** @type {MapName[]} */
export const COLOUR_MAPS = ["map", "colorNode", "fragmentNode"];
/** @type {MapName[]} */
export const DEFAULT_MAPS = [...COLOUR_MAPS, "emissiveMap", "emissiveNode"];

const THRESHOLDS = ["step", "smoothstep", "fwidth", "sign", "<", ">", "<=", ">="];
const JUMPS = ["fract", "floor", "mod", "%"];

/** A place that may hold a texture, with what was last seen there and how the shader reads it. */
export class Slot {
  /** @type {Texture | null} */
  texture = null;
  /** A digest of what may change in the texture with no word to the material. */
  state = 0;
  settings = UNFILTERED;
  levels = 1;
  /** @type {string | undefined} */
  reason = undefined;
  isNamedDistanceField = false;
  /** Nodes cut a shape out of its value. */
  isThresholded = false;
  /** Nodes make its coordinate jump, as from cell to cell. */
  jumps = false;

  /**
   * @param {MapName} name
   * @param {any} holder The material, or a texture node.
   */
  constructor(name, holder) {
    this.name = name;
    this.holder = holder;
    this.key = holder.isNode ? "value" : name;
  }

  /** @returns {Texture | null} */
  get current() {
    return this.holder[this.key];
  }

  /** A node with a coordinate of its own ignores the texture's transform. */
  get isTransformed() {
    return !this.holder.isNode || this.holder.updateMatrix === true;
  }
}

/**
 * Node.traverse would visit a shared node once for each path to it.
 * @param {any[]} roots
 */
function nodesUnder(roots) {
  const nodes = new Set(roots.filter((root) => root?.isNode));
  for (const node of nodes) for (const child of node.getChildren()) nodes.add(child);
  return [...nodes];
}

/**
 * @param {any} material
 * @param {MapName} name
 */
export function slotsOf(material, name) {
  if (!name.endsWith("Node")) return name in material ? [new Slot(name, material)] : [];
  const textures = nodesUnder([material[name]]).filter((node) => node.type === "TextureNode");
  if (textures.length === 0) return [];
  const all = nodesUnder([...MAP_NAMES, "maskNode"].map((input) => material[input]));
  const texturesUnder = (/** @type {(node: any) => boolean} */ test) => nodesUnder(all.filter(test)).map((node) => node.value);
  const thresholded = texturesUnder((node) => THRESHOLDS.includes(node.method ?? node.op));
  // What a Fn does cannot be seen, so only a texture that is tagged as colour is taken for it.
  const hidden = texturesUnder((node) => node.isShaderCallNodeInternal);
  return textures.map((node) => Object.assign(new Slot(name, node), {
    isThresholded: thresholded.includes(node.value) || (hidden.includes(node.value) && node.value.colorSpace === NoColorSpace),
    jumps: nodesUnder([node.uvNode]).some((each) => JUMPS.includes(each.method ?? each.op) || each.isShaderCallNodeInternal),
  }));
}
