// Sharpness and shimmer, on measures that favour no kernel.
//
// A square tile is drawn under views in which the picture tiles too. Its Fourier transform then undoes a move by
// parts of a pixel exactly, and the ideal picture follows from the tile's own transform.

import { complexZeros, spectrumOf } from "./fourier.mjs";

/** @import { Complex } from "./fourier.mjs" */
/** @typedef {{ lattice: number[], side: number }} View The rows of a whole-number matrix, from the sides of the picture to those of the tile. */
/** @typedef {{ sharpness: number, finest: number, shimmer: number }} Clarity In percent, or NaN where the texture has nothing to judge by. */

export const TILE = 128;
/** Each with the texels that a pixel covers. @type {View[]} */
export const VIEWS = [
  { lattice: [1, 0, 0, 1], side: 160 }, // 0.8
  { lattice: [1, 0, 0, 1], side: 128 }, // 1
  { lattice: [2, -1, 1, 2], side: 200 }, // 1.4
  { lattice: [3, -1, 1, 3], side: 180 }, // 2.2
  { lattice: [4, -1, 1, 4], side: 120 }, // 4.4
  { lattice: [3, 0, 0, 1], side: 125 }, // 3.1 by 1
  { lattice: [4, -1, 1, 1], side: 128 }, // 4.2 by 1.2
  { lattice: [2, -2, 1, 11], side: 128 }, // 2.1 by 11
];
/** In pixels. Over this lattice, every alias of under five cycles a pixel along an axis cancels. */
export const MOVES = [[0, 0], [0.2, 0.4], [0.4, -0.2], [-0.4, 0.2], [-0.2, -0.4]];
/** The periods, in pixels, over which sharpness and the finest detail are judged. Small print lives in the second. */
const BANDS = [{ shortest: 3, longest: 5 }, { shortest: 2, longest: 3 }];
/** A root mean square, as a share of white, that is lost in the rounding to 8 bits. */
const FAINTEST = 3e-4;

/**
 * The rows of the matrix from pixels to homogeneous UV, for a texture of this size.
 * @param {View} view
 * @param {number[]} size
 * @param {number[]} move
 */
export function matrixOf({ lattice, side }, [width, height], [x, y] = [0, 0]) {
  const [a, b, c, d] = lattice.map((entry, at) => (entry * TILE) / side / (at < 2 ? width : height));
  return [a, b, a * x + b * y, c, d, c * x + d * y, 0, 0, 1];
}

/** The signed number of cycles at an index of a spectrum. @param {number} index @param {number} side */
const cyclesAt = (index, side) => (2 * index < side ? index : index - side);

/**
 * The waves of the surface that a picture shows, whose pixels' centres were moved by `move`.
 * @param {Float64Array} picture
 * @param {number} side
 * @param {number[]} move
 */
function wavesOf(picture, side, move) {
  const { re, im } = spectrumOf(picture, side);
  const [across, down] = move.map((offset) => {
    const angles = Array.from({ length: side }, (_, index) => (-2 * Math.PI * cyclesAt(index, side) * (offset + 0.5)) / side);
    return { cos: angles.map(Math.cos), sin: angles.map(Math.sin) };
  });
  for (let y = 0, at = 0; y < side; y++) {
    for (let x = 0; x < side; x++, at++) {
      const cos = across.cos[x] * down.cos[y] - across.sin[x] * down.sin[y];
      const sin = across.sin[x] * down.cos[y] + across.cos[x] * down.sin[y];
      const real = cos * re[at] - sin * im[at];
      im[at] = sin * re[at] + cos * im[at];
      re[at] = real;
    }
  }
  return { re, im };
}

/**
 * The ideal picture keeps, at full contrast, every wave that the pixels can hold. Its mean is left out.
 * @param {Float64Array} tile
 * @param {View} view
 */
export function idealOf(tile, { lattice: [a, b, c, d], side }) {
  const waves = wavesOf(tile, TILE, [0, 0]);
  const [all, bands] = [complexZeros(side * side), BANDS.map(() => complexZeros(side * side))];
  for (let from = 1; from < TILE * TILE; from++) {
    const [u, v] = [cyclesAt(from % TILE, TILE), cyclesAt(Math.floor(from / TILE), TILE)];
    const [x, y] = [a * u + c * v, b * u + d * v];
    if (2 * Math.min(u, v) === -TILE || 2 * Math.max(Math.abs(x), Math.abs(y)) >= side) continue;
    const [to, period] = [((y + side) % side) * side + ((x + side) % side), side / Math.hypot(x, y)];
    for (const kept of [all, ...bands.filter((_, band) => period >= BANDS[band].shortest && period <= BANDS[band].longest)]) {
      kept.re[to] = waves.re[from];
      kept.im[to] = waves.im[from];
    }
  }
  return { side, bands, energy: dot(all, all) };
}

/** @param {Complex} p @param {Complex} q */
function dot(p, q) {
  let sum = 0;
  for (let at = 0; at < p.re.length; at++) sum += p.re[at] * q.re[at] + p.im[at] * q.im[at];
  return sum;
}

/**
 * @param {Float64Array[]} frames One for each of MOVES.
 * @param {ReturnType<typeof idealOf>} ideal
 * @returns {Clarity}
 */
export function clarityOf(frames, { side, bands, energy }) {
  const steady = complexZeros(side * side);
  let framesEnergy = 0;
  for (const [index, frame] of frames.entries()) {
    const waves = wavesOf(frame, side, MOVES[index]);
    framesEnergy += dot(waves, waves) / frames.length;
    for (let at = 0; at < frame.length; at++) {
      steady.re[at] += waves.re[at] / frames.length;
      steady.im[at] += waves.im[at] / frames.length;
    }
  }
  const variance = Math.max(framesEnergy - dot(steady, steady), 0);
  const [sharpness, finest] = bands.map((band) => {
    const bandEnergy = dot(band, band);
    return bandEnergy > FAINTEST ** 2 ? (100 * dot(band, steady)) / bandEnergy : NaN;
  });
  return { sharpness, finest, shimmer: energy > FAINTEST ** 2 ? 100 * Math.sqrt(variance / energy) : NaN };
}

/** The mean over the views that have a score. @param {Clarity[]} scores @returns {Clarity} */
export function meanClarity(scores) {
  /** @param {keyof Clarity} measure */
  const mean = (measure) => {
    const known = scores.map((score) => score[measure]).filter(Number.isFinite);
    return known.reduce((sum, value) => sum + value, 0) / known.length;
  };
  return { sharpness: mean("sharpness"), finest: mean("finest"), shimmer: mean("shimmer") };
}
