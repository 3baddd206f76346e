import type { Finding as FindingOf, Options as OptionsOf } from "./options.js";

/** A map, named as its sampler is in Babylon's shaders. `metallicTexture` is `"reflectivity"`. */
export type MapName =
  | "diffuse" | "albedo" | "ambient" | "opacity" | "emissive" | "lightmap" | "specular" | "bump" | "detail"
  | "reflectivity" | "microSurface" | "metallicReflectance" | "reflectance" | "baseWeight" | "baseDiffuseRoughness"
  | "bentNormal" | "clearCoat" | "clearCoatRoughness" | "clearCoatBump" | "clearCoatTint" | "sheen" | "sheenRoughness"
  | "iridescence" | "iridescenceThickness" | "anisotropy" | "thickness" | "refractionIntensity"
  | "translucencyIntensity" | "translucencyColor";

export type Options = OptionsOf<MapName>;
export type Finding = FindingOf<Upgradable & { name: string }, MapName>;

/** A material, mesh, node or scene, from `@babylonjs/core` or from `babylonjs`. */
export interface Upgradable {
  getClassName(): string;
}

/**
 * Adds a plugin that makes a standard or PBR material read its colour and emissive maps with `tf_ewa_crisp`, and returns
 * the material. Given a mesh, node, scene or array, it upgrades each material in it. A second call replaces the options.
 *
 * It changes no texture, and passes over a material that it cannot upgrade.
 *
 * @throws TypeError or RangeError for a bad option, or a target that holds no material.
 */
export function upgrade<Target extends Upgradable | readonly Upgradable[]>(target: Target, options?: Options): Target;

/** Undoes `upgrade`: the sampler reads the maps again. */
export function restore<Target extends Upgradable | readonly Upgradable[]>(target: Target): Target;

/** Says of each map whether it is filtered now, and if not, why. */
export function report(target: Upgradable | readonly Upgradable[]): Finding[];
