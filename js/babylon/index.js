/** @import { Finding } from "../types/babylon.js" */
import { checkedOptions, shown } from "../options.js";
import { NOT_UPGRADED, OWN_SHADER } from "../reasons.js";
import { MAP_NAMES, readingOf, TEXTURES } from "./maps.js";
import { PLUGIN_NAME, pluginOf } from "./plugin.js";

/**
 * Why a material cannot be upgraded, or undefined if it can.
 * @param {any} material
 */
function obstacleIn(material) {
  // Standard and PBR materials have a detail map, until they are disposed of.
  if (!material.detailMap || !material.pluginManager) return OWN_SHADER;
  if (material.getScene().getEngine().shaderPlatformName === "WEBGL1") return "the engine runs on WebGL 1; the filter needs WebGL2 or WebGPU";
  return undefined;
}

/**
 * @param {any} target
 * @returns {any[]}
 */
function heldBy(target) {
  if (Array.isArray(target)) return target.flatMap(heldBy);
  if (target?.materials) return target.materials;
  if (target?.getChildMeshes) return [target, ...target.getChildMeshes()].map((mesh) => mesh.material);
  if (target?.getBindedMeshes) return [target];
  throw new TypeError(`texfilter: cannot upgrade ${shown(target)}; pass a Babylon.js material, mesh or scene`);
}

/** @param {any} target */
function materialsOf(target) {
  return [...new Set(heldBy(target).flatMap((material) => material?.subMaterials ?? [material]))].filter(Boolean);
}

/** @type {typeof import("../types/babylon.js").upgrade} */
export function upgrade(target, options = {}) {
  const checked = checkedOptions(options, MAP_NAMES);
  const materials = materialsOf(target);
  if (materials.length === 0 && "getClassName" in target) {
    throw new TypeError(`texfilter: this ${target.getClassName()} holds no material; upgrade it once it has loaded`);
  }
  for (const material of materials) if (!obstacleIn(material)) pluginOf(material).setOptions(checked);
  return target;
}

/** @type {typeof import("../types/babylon.js").restore} */
export function restore(target) {
  for (const material of materialsOf(target)) material.pluginManager?.getPlugin(PLUGIN_NAME)?.setOptions(undefined);
  return target;
}

/**
 * @param {any} material
 * @returns {Finding[]}
 */
function findingsOf(material) {
  const options = material.pluginManager?.getPlugin(PLUGIN_NAME)?.options;
  if (!options) return [{ material, map: null, filtered: false, reason: obstacleIn(material) ?? NOT_UPGRADED }];
  const meshes = [undefined, ...material.getBindedMeshes()];
  return MAP_NAMES.filter((map) => TEXTURES[map](material)).map((map) => {
    const reason = meshes.map((mesh) => readingOf(material, mesh, {}, map, options).reason).find(Boolean);
    return { material, map, filtered: !reason, reason };
  });
}

/** @type {typeof import("../types/babylon.js").report} */
export function report(target) {
  return materialsOf(target).flatMap(findingsOf);
}
