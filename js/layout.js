// What a mesh's texture coordinates say about cells of an atlas.

const SLACK = 1e-3;

/**
 * @typedef {object} Vertices
 * @property {number} count
 * @property {(index: number) => number} u
 * @property {(index: number) => number} v
 * @property {(index: number) => number[]} position
 */

export class Layout {
  #vertices;
  #isNarrow;
  /** @type {boolean | undefined} */
  #hasSeams;

  /** @param {Vertices} vertices */
  constructor(vertices) {
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let index = 0; index < vertices.count; index++) {
      left = Math.min(left, vertices.u(index));
      right = Math.max(right, vertices.u(index));
      bottom = Math.min(bottom, vertices.v(index));
      top = Math.max(top, vertices.v(index));
    }
    this.#vertices = vertices;
    /** The coordinates leave the unit square, so a transform that shrinks them does not pick a cell. */
    this.tiles = Math.min(left, bottom, 1 - right, 1 - top) < -SLACK;
    // A picture that is padded to a power of two covers more than half.
    this.#isNarrow = !this.tiles && Math.min(right - left, top - bottom) < 0.5 + SLACK;
  }

  /** The coordinates themselves pick one cell, or many as a tile map's do. */
  get picksCells() {
    return this.#isNarrow || (this.#hasSeams ??= hasSeams(this.#vertices));
  }
}

/**
 * Whether two vertices in one place show different parts of the texture.
 * @param {Vertices} vertices
 */
function hasSeams({ count, u, v, position }) {
  const isWhole = (/** @type {number} */ value) => Math.abs(value - Math.round(value)) < SLACK;
  /** @type {Map<string, number>} */
  const firstAt = new Map();
  for (let index = 0; index < count; index++) {
    const place = position(index).map((each) => Math.round(each * 1e4)).join();
    const first = firstAt.get(place) ?? index;
    firstAt.set(place, first);
    const isPole = v(index) === v(first) && isWhole(v(index));
    if (!isPole && !(isWhole(u(index) - u(first)) && isWhole(v(index) - v(first)))) return true;
  }
  return false;
}

/**
 * Whether a transform that gives the unit square this size shows a part of the texture.
 * @param {number} width
 * @param {number} height
 */
export function isCellSize(width, height) {
  return Math.max(width, height) < 1 + SLACK && Math.min(width, height) < 1 - SLACK;
}
