// What the filter needs to know about a three.js texture, and about the meshes that show it. Nothing here changes either.

/** @import { BufferGeometry, Texture, Vector4 } from "three" */
import {
  ColorManagement, FloatType, IntType, LinearFilter, LinearMipmapLinearFilter, LinearMipmapNearestFilter, NearestFilter,
  NearestMipmapNearestFilter, RepeatWrapping, SRGBTransfer, UnsignedIntType,
} from "three";
import { isCellSize, Layout } from "../layout.js";
import { FULL_CHAIN } from "../lookup.js";
import { NOT_2D } from "../reasons.js";

/**
 * The levels that WebGLRenderer's sampler reaches.
 * @param {Texture} texture
 */
export function levelsOf(texture) {
  if (texture.minFilter === LinearFilter || texture.minFilter === NearestFilter) return 1;
  return texture.mipmaps?.length || (texture.generateMipmaps ? FULL_CHAIN : 1);
}

/** @param {Texture} texture */
export function isNearest({ minFilter, magFilter }) {
  const shrinksSmoothly = minFilter === LinearFilter || minFilter === LinearMipmapLinearFilter || minFilter === LinearMipmapNearestFilter;
  return magFilter !== LinearFilter || !shrinksSmoothly;
}

/**
 * KTX2Loader makes every uncompressed file nearest, which is no wish of the user's.
 * @param {Texture & { isDataTexture?: boolean, image: any, mipmaps: any }} texture
 */
export function isNearestByLoader({ isDataTexture, image, mipmaps, generateMipmaps, minFilter, magFilter }) {
  const loadersFilter = mipmaps?.length > 1 || generateMipmaps ? NearestMipmapNearestFilter : NearestFilter;
  const isLoaded = Boolean(isDataTexture && mipmaps?.length && mipmaps[0].data === image?.data && "depth" in mipmaps[0]);
  return isLoaded && magFilter === NearestFilter && minFilter === loadersFilter;
}

/** @param {Texture & { isVideoTexture?: boolean }} texture */
export function isEncodedVideo(texture) {
  return Boolean(texture.isVideoTexture) && ColorManagement.getTransfer(texture.colorSpace) === SRGBTransfer;
}

/** @param {Texture} texture */
export function repeats(texture) {
  return texture.wrapS === RepeatWrapping && texture.wrapT === RepeatWrapping;
}

/**
 * Whether the texture's transform shows a part of it.
 * @param {Texture} texture
 */
export function showsCell(texture) {
  if (texture.matrixAutoUpdate) return isCellSize(Math.abs(texture.repeat.x), Math.abs(texture.repeat.y));
  const [ux, uy, , vx, vy] = texture.matrix.elements;
  return isCellSize(Math.abs(ux) + Math.abs(vx), Math.abs(uy) + Math.abs(vy));
}

/**
 * With no mips, a sampler that repeats hardly shows the opposite edge, but a wider filter would. So the whole texture
 * is then a cell too.
 * @param {Texture} texture
 */
export function needsCell(texture) {
  return showsCell(texture) || (levelsOf(texture) === 1 && (texture.wrapS === RepeatWrapping || texture.wrapT === RepeatWrapping));
}

/**
 * As the shader's tf_cell_of.
 * @param {Texture} texture
 * @param {Vector4} cell
 */
export function readCell(texture, cell) {
  if (texture.matrixAutoUpdate) texture.updateMatrix();
  const [ux, uy, , vx, vy, , x, y] = texture.matrix.elements;
  const { min, max } = Math;
  cell.set(x + min(ux, 0) + min(vx, 0), y + min(uy, 0) + min(vy, 0), x + max(ux, 0) + max(vx, 0), y + max(uy, 0) + max(vy, 0));
}

/**
 * Why the filter cannot read a texture, or undefined if it can.
 * @param {Texture & { isDepthTexture?: boolean, isCubeTexture?: boolean, isData3DTexture?: boolean }} texture
 */
export function obstacleIn(texture) {
  if (texture.isDepthTexture || texture.type === IntType || texture.type === UnsignedIntType) {
    return "it holds depths or integers, which a sampler cannot blend";
  }
  // Array textures, compressed or not, have layerUpdates.
  if (texture.isCubeTexture || texture.isData3DTexture || "layerUpdates" in texture || texture.isArrayTexture) return NOT_2D;
  if (texture.type === FloatType && isNearest(texture)) return "not every GPU blends FloatType; set LinearFilter, or use HalfFloatType";
  return undefined;
}

/** @type {WeakMap<object, Layout>} */
const layouts = new WeakMap();

/**
 * @param {BufferGeometry | undefined} geometry
 * @param {Texture} texture
 */
export function layoutOf(geometry, texture) {
  const uv = geometry?.attributes[texture.channel ? `uv${texture.channel}` : "uv"];
  const position = geometry?.attributes.position;
  // An app may free the arrays once they are uploaded.
  if (!uv?.array || !position?.array) return undefined;
  const layout = layouts.get(uv) ?? new Layout({
    count: uv.count,
    u: (index) => uv.getX(index),
    v: (index) => uv.getY(index),
    position: (index) => [position.getX(index), position.getY(index), position.getZ(index)],
  });
  layouts.set(uv, layout);
  return layout;
}
