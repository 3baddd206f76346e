/** @import { BufferGeometry, Material } from "three" */
/** @import { Options } from "../types/options.js" */
import { canHook, Hook } from "../hooks.js";
import { OWN_SHADER } from "../reasons.js";
import { withFilteredLookups } from "./chunks.js";
import { Maps } from "./maps.js";
import { filterLookups } from "./nodes.js";
import { MAP_NAMES } from "./slots.js";

/** @type {WeakMap<Material, Upgraded>} */
export const upgraded = new WeakMap();

/**
 * Why a material cannot be upgraded, or undefined if it can.
 * @param {any} material
 */
export function obstacleInMaterial(material) {
  if (material.isShaderMaterial || material.isNodeMaterialInstance || !MAP_NAMES.some((name) => name in material)) return OWN_SHADER;
  const methods = ["customProgramCacheKey", "onBeforeCompile", "onBeforeRender", "clone", "build"];
  return methods.every((name) => canHook(material, name)) ? undefined : "another library controls the material's shader";
}

/**
 * WebGPURenderer copies this into the node material that it makes for a built-in one, and calls it there.
 * @this {Material}
 * @param {{ material: Material }} builder
 */
function build(builder) {
  const maps = upgraded.get(builder.material)?.maps;
  if (maps) filterLookups(builder, maps, (material, geometry) => upgraded.get(material)?.watch(geometry));
  Object.getPrototypeOf(this).build.call(this, builder);
}

/** The hooks by which one material's shader comes to call the filter. */
class Upgraded {
  /**
   * @param {Material} material
   * @param {Options} options
   */
  constructor(material, options) {
    this.material = material;
    this.maps = new Maps(material, options);
    // The user may assign any of these later. So the key and the draw, which come before a compile, put the others back.
    this.keyHook = new Hook(material, "customProgramCacheKey", (key) => key + this.freshKey());
    this.hooks = [
      this.keyHook,
      new Hook(material, "onBeforeRender", (_, renderer, scene, camera, geometry) => void (geometry && this.watch(geometry))),
      new Hook(material, "onBeforeCompile", (_, shader) => {
        shader.fragmentShader = withFilteredLookups(shader.fragmentShader, this.maps);
      }),
      new Hook(material, "clone", (clone) => {
        if (!obstacleInMaterial(clone)) upgradeMaterial(clone, this.maps.options, []);
        return clone;
      }),
    ];
  }

  attach() {
    for (const hook of this.hooks) hook.attach();
  }

  freshKey() {
    const { maps, material } = this;
    const before = maps.key;
    this.attach();
    // Its nodes may be new.
    if ("isNodeMaterial" in material) maps.findSlots();
    else maps.refresh();
    if (maps.key !== before) material.needsUpdate = true;
    return maps.key;
  }

  /** @param {BufferGeometry} geometry */
  watch(geometry) {
    if (this.maps.hasChangedFor(geometry) || !this.keyHook.isAttached) {
      this.attach();
      this.material.needsUpdate = true;
    }
    return this.maps;
  }
}

/**
 * @param {Material} material
 * @param {Options} options
 * @param {(BufferGeometry | undefined)[]} geometries Those of the meshes that are known to wear it.
 */
export function upgradeMaterial(material, options, geometries) {
  const state = upgraded.get(material) ?? new Upgraded(material, options);
  if (state.maps.options !== options) state.maps = new Maps(material, options);
  upgraded.set(material, state);
  for (const geometry of geometries) state.maps.noteMesh(geometry);
  state.maps.refresh();
  state.attach();
  // A built-in material's must be enumerable to be copied. A node material's must not, or copy() would replace it.
  Object.defineProperty(material, "build", { value: build, writable: true, configurable: true, enumerable: !("isNodeMaterial" in material) });
  material.needsUpdate = true;
}

/** @param {Material} material */
export function restoreMaterial(material) {
  const state = upgraded.get(material);
  if (!state) return;
  for (const hook of state.hooks) hook.detach();
  upgraded.delete(material);
  material.needsUpdate = true;
}
