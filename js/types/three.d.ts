import type { Material, Object3D } from "three";
import type { Finding as FindingOf, Options as OptionsOf } from "./options.js";

/** A map of a built-in material, or an input of a node material whose `texture()` nodes are filtered. */
export type MapName =
  | "map" | "alphaMap" | "aoMap" | "lightMap" | "emissiveMap" | "normalMap" | "bumpMap" | "specularMap"
  | "roughnessMap" | "metalnessMap" | "diffuseRoughnessMap" | "anisotropyMap" | "specularColorMap"
  | "specularIntensityMap" | "clearcoatMap" | "clearcoatNormalMap" | "clearcoatRoughnessMap" | "iridescenceMap"
  | "iridescenceThicknessMap" | "sheenColorMap" | "sheenRoughnessMap" | "transmissionMap" | "thicknessMap"
  | "colorNode" | "opacityNode" | "normalNode" | "emissiveNode" | "roughnessNode" | "metalnessNode" | "aoNode"
  | "fragmentNode";

export type Options = OptionsOf<MapName>;
export type Finding = FindingOf<Material, MapName>;

/**
 * Makes a material read its colour and emissive maps with `tf_ewa_crisp`, under `WebGLRenderer` and `WebGPURenderer`,
 * and returns it. Given an object, it upgrades each material in it. A second call replaces the options.
 *
 * It changes no texture, and passes over a material that it cannot upgrade.
 *
 * @throws TypeError or RangeError for a bad option, or a target that holds no material.
 */
export function upgrade<Target extends Material | readonly Material[] | Object3D>(target: Target, options?: Options): Target;

/** Undoes `upgrade`: the sampler reads the maps again. */
export function restore<Target extends Material | readonly Material[] | Object3D>(target: Target): Target;

/** Says of each map whether it is filtered now, and if not, why. */
export function report(target: Material | readonly Material[] | Object3D): Finding[];
