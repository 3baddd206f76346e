// The user's image: opening it, finding what to look at, and choosing what to show behind it.

import { TILE } from "./clarity.mjs";
import { pixelsOf } from "./dom.mjs";
import { luminanceAt, luminanceOf } from "./light.mjs";
import { painted } from "./pictures.mjs";

/** @import { Picture } from "./pictures.mjs" */

/** A drawing has no texels of its own, so a small one is drawn at this size. */
const DRAWING_SIDE = 1024;
/** Light, dark and middle grey, in order of preference. */
const GROUNDS = [0.9, 0.03, 0.2];
/** The ratio, as WCAG defines it, under which a colour is hard to tell from its ground. */
const LEAST_CONTRAST = 1.5;
/** Detail is summed over squares of this side. */
const BLOCK = 16;

/** The grey against which the least of an image is lost, or null if it is opaque. @param {ImageData} image */
function groundFor({ data, width, height }) {
  const lost = GROUNDS.map(() => 0);
  let isOpaque = true;
  for (let at = 0; at < width * height; at++) {
    const [alpha, light] = [data[4 * at + 3], luminanceAt(data, at) + 0.05];
    isOpaque &&= alpha === 255;
    for (let index = 0; index < GROUNDS.length; index++) {
      const ground = GROUNDS[index] + 0.05;
      if (light < LEAST_CONTRAST * ground && ground < LEAST_CONTRAST * light) lost[index] += alpha;
    }
  }
  return isOpaque ? null : GROUNDS[lost.indexOf(Math.min(...lost))];
}

/**
 * For each block, by row and column, the squares of the steps between its texels. Squares let a few strokes outweigh much noise.
 * @param {ImageData} image
 * @param {number} ground
 */
function detailByBlock({ data, width, height }, ground) {
  return Array.from({ length: Math.ceil(height / BLOCK) }, (_, row) => {
    const strip = luminanceOf(data.subarray(4 * width * BLOCK * row, 4 * width * (BLOCK * (row + 1) + 1)), ground);
    const blocks = new Float64Array(Math.ceil(width / BLOCK));
    for (let at = 0; at < Math.min(width * BLOCK, strip.length); at++) {
      const x = at % width;
      const across = x + 1 < width ? strip[at + 1] - strip[at] : 0;
      const down = at + width < strip.length ? strip[at + width] - strip[at] : 0;
      blocks[Math.floor(x / BLOCK)] += across * across + down * down;
    }
    return blocks;
  });
}

/**
 * The UV of the detail's centre, in the tile that has the most.
 * @param {ImageData} image
 * @param {number} ground
 */
function busiestPoint(image, ground) {
  const blocks = detailByBlock(image, ground);
  let [most, point] = [0, [0.5, 0.5]];
  for (let top = 0; top < blocks.length; top++) {
    for (let left = 0; left < blocks[0].length; left++) {
      let [detail, x, y] = [0, 0, 0];
      for (let row = top; row < Math.min(top + TILE / BLOCK, blocks.length); row++) {
        for (let column = left; column < Math.min(left + TILE / BLOCK, blocks[0].length); column++) {
          detail += blocks[row][column];
          x += blocks[row][column] * Math.min((column + 0.5) * BLOCK, (column * BLOCK + image.width) / 2);
          y += blocks[row][column] * Math.min((row + 0.5) * BLOCK, (row * BLOCK + image.height) / 2);
        }
      }
      if (detail > most) [most, point] = [detail, [x / detail / image.width, y / detail / image.height]];
    }
  }
  return point;
}

/** @param {File} file */
async function decoded(file) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
  try {
    await image.decode();
    return image;
  } catch {
    throw new Error(`This browser cannot read ${file.name} as an image. Try a PNG or a JPEG.`);
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

/** @param {HTMLCanvasElement} canvas @param {File} file The one that is drawn on it. */
function permittedPixels(canvas, file) {
  try {
    return pixelsOf(canvas);
  } catch (error) {
    if (!(error instanceof DOMException && error.name === "SecurityError")) throw error;
    throw new Error(`This browser lets no page read ${file.name}, as it holds HTML in a foreignObject. Export it as a PNG.`);
  }
}

/**
 * The image texel for texel, unless it is too large.
 * @param {File} file
 * @param {number} longestSide
 * @returns {Promise<{ picture: Picture, wasShrunk: boolean }>}
 */
export async function filePicture(file, longestSide) {
  const image = await decoded(file);
  const sides = [image.width || DRAWING_SIDE, image.height || DRAWING_SIDE];
  const leastSide = file.type === "image/svg+xml" ? DRAWING_SIDE : 0;
  const scale = Math.min(Math.max(...sides, leastSide), longestSide) / Math.max(...sides);
  const [width, height] = sides.map((side) => Math.max(Math.round(side * scale), 1));
  const canvas = painted(width, height, (pen) => {
    pen.imageSmoothingQuality = "high";
    pen.drawImage(image, 0, 0, width, height);
  });
  const pixels = permittedPixels(canvas, file);
  const ground = groundFor(pixels);
  return { picture: { name: "your image", canvas, ground, focus: busiestPoint(pixels, ground ?? 0) }, wasShrunk: scale < 1 };
}
