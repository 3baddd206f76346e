/** @import { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js" */
/** @import { Options } from "../types/options.js" */
/** @import { MapName } from "../types/babylon.js" */
import { isCellSize, Layout } from "../layout.js";
import { ENCODED, FULL_CHAIN, IN_CELL, NEAREST, packedSettings, REPEATS, STRAIGHT_ALPHA, UNFILTERED } from "../lookup.js";
import { cutsAtThreshold, harmOfFiltering, namesDistanceField, NOT_2D, notChosen } from "../reasons.js";

/**
 * The texture behind each sampler. The private fields are the only names that all of the PBR classes share.
 * @type {Record<MapName, (material: any) => BaseTexture | null | undefined>}
 */
export const TEXTURES = {
  diffuse: (material) => material._diffuseTexture,
  albedo: (material) => material._albedoTexture,
  ambient: (material) => material._ambientTexture,
  opacity: (material) => material._opacityTexture,
  emissive: (material) => material._emissiveTexture,
  lightmap: (material) => material._lightmapTexture,
  specular: (material) => material._specularTexture,
  bump: (material) => material._bumpTexture,
  detail: (material) => material.detailMap.texture,
  reflectivity: (material) => material._metallicTexture ?? material._reflectivityTexture,
  microSurface: (material) => material._microSurfaceTexture,
  metallicReflectance: (material) => material._metallicReflectanceTexture,
  reflectance: (material) => material._reflectanceTexture,
  baseWeight: (material) => material._baseWeightTexture,
  baseDiffuseRoughness: (material) => material._baseDiffuseRoughnessTexture,
  bentNormal: (material) => material._bentNormalTexture,
  clearCoat: (material) => material.clearCoat?.texture,
  clearCoatRoughness: (material) => material.clearCoat?.textureRoughness,
  clearCoatBump: (material) => material.clearCoat?.bumpTexture,
  clearCoatTint: (material) => material.clearCoat?.tintTexture,
  sheen: (material) => material.sheen?.texture,
  sheenRoughness: (material) => material.sheen?.textureRoughness,
  iridescence: (material) => material.iridescence?.texture,
  iridescenceThickness: (material) => material.iridescence?.thicknessTexture,
  anisotropy: (material) => material.anisotropy?.texture,
  thickness: (material) => material.subSurface?.thicknessTexture,
  refractionIntensity: (material) => material.subSurface?.refractionIntensityTexture,
  translucencyIntensity: (material) => material.subSurface?.translucencyIntensityTexture,
  translucencyColor: (material) => material.subSurface?.translucencyColorTexture,
};
export const MAP_NAMES = /** @type {MapName[]} */ (Object.keys(TEXTURES));
/** @type {MapName[]} */
const COLOUR_MAPS = ["diffuse", "albedo", "emissive"];
/**
 * The maps whose transform, such as diffuseMatrix, a fragment shader can declare or already has.
 * @type {MapName[]}
 */
export const MAPS_WITH_CELLS = [...COLOUR_MAPS, "opacity", "ambient", "specular", "reflectivity", "bump"];

// Babylon's constants, which are written out because this package imports nothing from it.
const LINEAR_MODES = [2, 3, 11];
const MODES_WITHOUT_MIPS = [1, 2, 7, 12];
const WRAP = 1;
const FLOAT = 1;

/**
 * @param {any} material
 * @param {Options} options
 * @returns {readonly MapName[]}
 */
export function chosenMaps(material, options) {
  if (options.maps) return /** @type {MapName[]} */ (options.maps);
  // A GUI panel is both, and its letters are in the alpha.
  const isOpacityOfColour = material._opacityTexture && COLOUR_MAPS.some((name) => TEXTURES[name](material) === material._opacityTexture);
  return isOpacityOfColour ? [...COLOUR_MAPS, "opacity"] : COLOUR_MAPS;
}

/** @param {any} texture */
function showsCell(texture) {
  return isCellSize(Math.abs(texture.uScale ?? 1), Math.abs(texture.vScale ?? 1));
}

/**
 * A digest of what may change in a texture with no word to its materials.
 * @param {any} texture
 */
export function stateOf(texture) {
  const stored = texture._texture;
  return stored?.isReady ? stored.samplingMode * 4 + (stored.useMipMaps ? 2 : 0) + (showsCell(texture) ? 1 : 0) : -1;
}

/**
 * The levels that the sampler reaches.
 * @param {any} stored An InternalTexture.
 */
function levelsOf(stored) {
  if (!stored.useMipMaps || MODES_WITHOUT_MIPS.includes(stored.samplingMode)) return 1;
  return stored.mipLevelCount > 1 && !stored.generateMipMaps ? stored.mipLevelCount : FULL_CHAIN;
}

/** @type {WeakMap<object, Layout>} */
const layouts = new WeakMap();

/**
 * @param {any} mesh
 * @param {BaseTexture} texture
 */
function layoutOf(mesh, texture) {
  const kind = texture.coordinatesIndex ? `uv${texture.coordinatesIndex + 1}` : "uv";
  const buffer = mesh?.getVertexBuffer?.(kind);
  if (!buffer || layouts.has(buffer)) return layouts.get(buffer);
  const [uvs, positions] = [mesh.getVerticesData(kind), mesh.getVerticesData("position")];
  if (!uvs || !positions) return undefined;
  layouts.set(buffer, new Layout({
    count: uvs.length / 2,
    u: (index) => uvs[2 * index],
    v: (index) => uvs[2 * index + 1],
    position: (index) => [positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]],
  }));
  return layouts.get(buffer);
}

/**
 * @param {any} material
 * @param {any} texture
 */
function isDistanceField(material, texture) {
  const plugins = material.pluginManager._plugins.filter((/** @type {any} */ plugin) => !plugin.isTexfilter);
  const parts = [material.CustomParts, ...plugins.map((/** @type {any} */ plugin) => plugin.getCustomCode("fragment", material.shaderLanguage))];
  return namesDistanceField(material.name, texture.name) || parts.some((part) => cutsAtThreshold(Object.values(part ?? {}).join("\n")));
}

/**
 * Why the filter cannot read a map, or undefined if it can.
 * @param {any} material
 * @param {any} stored
 */
function obstacleIn(material, stored) {
  if (!stored?.isReady) return "it has not loaded yet";
  if (stored.isCube || stored.is3D || stored.is2DArray) return NOT_2D;
  if (material.textureRepetitionMode) return "textureRepetitionMode makes lookups of its own";
  if (stored.type === FLOAT && !stored.getEngine().getCaps().textureFloatLinearFiltering) return "this GPU cannot blend floats; use half floats";
  return undefined;
}

/**
 * Whether the material draws with this map's colour, and covers with the same texture's alpha.
 * @param {any} material
 * @param {Record<string, unknown>} defines
 * @param {MapName} name
 * @param {BaseTexture} texture
 */
function coversWithAlpha(material, defines, name, texture) {
  if (texture === material._opacityTexture) return !texture.getAlphaFromRGB;
  return name !== "emissive" && texture.hasAlpha && Boolean(defines.ALPHATEST || defines.ALPHAFROMDIFFUSE || defines.ALPHAFROMALBEDO);
}

/**
 * @param {any} material
 * @param {Record<string, unknown>} defines
 * @param {MapName} name
 * @param {Options} options
 */
function colourFlagsOf(material, defines, name, options) {
  const texture = /** @type {any} */ (TEXTURES[name](material));
  if (!COLOUR_MAPS.includes(name)) return 0;
  const covers = coversWithAlpha(material, defines, name, texture);
  const isStraight = options.straightAlpha ?? (covers && !texture._texture._premulAlpha);
  // Encoded colour that is premultiplied has no light of its own to decode. Mips have averaged encoded values already,
  // so decoding would only make a texture brighter nearby than far away.
  const decodes = texture.gammaSpace && (isStraight || !covers) && levelsOf(texture._texture) === 1;
  return (isStraight ? STRAIGHT_ALPHA : 0) | (decodes ? ENCODED : 0);
}

/**
 * How the shader reads one map of a material on one mesh. Nothing here changes the texture.
 * @param {any} material
 * @param {any} mesh
 * @param {Record<string, unknown>} defines
 * @param {MapName} name
 * @param {Options} options
 * @returns {{ settings: number, levels: number, reason?: string }}
 */
export function readingOf(material, mesh, defines, name, options) {
  const left = (/** @type {string | undefined} */ reason) => ({ settings: UNFILTERED, levels: 0, reason });
  const texture = /** @type {any} */ (TEXTURES[name](material));
  if (!texture || !chosenMaps(material, options).includes(name)) return left(notChosen(options));
  const stored = texture.getInternalTexture();
  const obstacle = obstacleIn(material, stored);
  if (obstacle) return left(obstacle);

  const levels = levelsOf(stored);
  const isNearest = !LINEAR_MODES.includes(stored.samplingMode);
  // A video or a render target is one picture, whatever part of it a mesh shows.
  const wouldBleed = levels === 1 && !isNearest && !texture.video && !texture.isRenderTarget && Boolean(layoutOf(mesh, texture)?.picksCells);
  const harm = harmOfFiltering(options, isNearest, isDistanceField(material, texture), wouldBleed);
  if (harm) return left(harm);

  // With no mips, a sampler that repeats hardly shows the opposite edge, but a wider filter would.
  const needsCell = showsCell(texture) || (levels === 1 && (texture.wrapU === WRAP || texture.wrapV === WRAP));
  const isInCell = options.region || (MAPS_WITH_CELLS.includes(name) && needsCell && !layoutOf(mesh, texture)?.tiles);
  const flags = colourFlagsOf(material, defines, name, options)
    | (isInCell ? IN_CELL | (texture.wrapU === WRAP && texture.wrapV === WRAP ? REPEATS : 0) : 0)
    | (isNearest ? NEAREST : 0);
  return { settings: packedSettings(options, flags), levels };
}
