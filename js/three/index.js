/** @import { BufferGeometry, Material } from "three" */
import { checkedOptions, shown } from "../options.js";
import { NOT_UPGRADED } from "../reasons.js";
import { MAP_NAMES } from "./slots.js";
import { obstacleInMaterial, restoreMaterial, upgraded, upgradeMaterial } from "./upgraded.js";

/**
 * The materials in a target, each with the geometries that wear it there.
 * @param {any} target
 * @param {Map<Material, (BufferGeometry | undefined)[]>} found
 */
function materialsOf(target, found = new Map()) {
  const add = (/** @type {Material} */ material, /** @type {BufferGeometry | undefined} */ geometry) => {
    if (!found.has(material)) found.set(material, []);
    found.get(material)?.push(geometry);
  };
  if (Array.isArray(target)) {
    for (const each of target) materialsOf(each, found);
  } else if (target?.isObject3D) {
    target.traverse((/** @type {any} */ object) => {
      for (const material of [object.material].flat()) if (material?.isMaterial) add(material, object.geometry);
    });
  } else if (target?.isMaterial) {
    add(target, undefined);
  } else {
    throw new TypeError(`texfilter: cannot upgrade ${shown(target)}; pass a three.js material, or an object such as gltf.scene`);
  }
  return found;
}

/** @type {typeof import("../types/three.js").upgrade} */
export function upgrade(target, options = {}) {
  const checked = checkedOptions(options, MAP_NAMES);
  const materials = materialsOf(target);
  if (materials.size === 0 && "isObject3D" in target) {
    throw new TypeError(`texfilter: ${target.name || target.type} holds no material; upgrade it once it has loaded`);
  }
  for (const [material, geometries] of materials) if (!obstacleInMaterial(material)) upgradeMaterial(material, checked, geometries);
  return target;
}

/** @type {typeof import("../types/three.js").restore} */
export function restore(target) {
  for (const material of materialsOf(target).keys()) restoreMaterial(material);
  return target;
}

/** @type {typeof import("../types/three.js").report} */
export function report(target) {
  return [...materialsOf(target).keys()].flatMap((material) => {
    const state = upgraded.get(material);
    if (!state) return [{ material, map: null, filtered: false, reason: obstacleInMaterial(material) ?? NOT_UPGRADED }];
    state.freshKey();
    return state.maps.findings();
  });
}
