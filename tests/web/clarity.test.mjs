// Sharpness and shimmer, on waves whose scores are known.

import assert from "node:assert/strict";
import test from "node:test";

import { MOVES, TILE, VIEWS, clarityOf, idealOf, matrixOf } from "../../web/src/clarity.mjs";

/** Light by UV. */
const wave = ([across, down], amplitude) => (u, v) => amplitude * Math.cos(2 * Math.PI * (across * u + down * v) + 1);
const sum = (...lights) => (u, v) => lights.reduce((total, light) => total + light(u, v), 0.5);

function drawn(light, view, move) {
  const [a, b, c, d, e, f] = matrixOf(view, [TILE, TILE], move);
  return new Float64Array(view.side ** 2).map((_, at) => {
    const [x, y] = [(at % view.side) + 0.5, Math.floor(at / view.side) + 0.5];
    return light(a * x + b * y + c, d * x + e * y + f);
  });
}

function scored(texture, filtered, view) {
  const tile = drawn(texture, { lattice: [1, 0, 0, 1], side: TILE });
  return clarityOf(MOVES.map((move) => drawn(filtered, view, move)), idealOf(tile, view));
}

function assertScores(found, sharpness, shimmer) {
  assert.ok(Math.abs(found.sharpness - sharpness) < 1e-3 && Math.abs(found.shimmer - shimmer) < 1e-3, JSON.stringify(found));
}

test("in every view, blur lowers sharpness by its gain and is no shimmer", () => {
  for (const view of VIEWS) {
    const detail = [Math.round(view.side / 4 / Math.hypot(view.lattice[0], view.lattice[1])), -1];
    const coarse = wave([1, 1], 0.2);
    assertScores(scored(sum(coarse, wave(detail, 0.2)), sum(coarse, wave(detail, 0.12)), view), 60, 0);
  }
});

test("the finest band has periods of two to three pixels, and is scored apart", () => {
  const view = { lattice: [2, 0, 0, 2], side: 120 };
  // Periods of 4, 2.5, and along the diagonal 1.7 pixels.
  const waves = (...amplitudes) => sum(...[[15, 0], [0, 24], [25, 25]].map((cycles, at) => wave(cycles, amplitudes[at])));
  const found = scored(waves(0.1, 0.1, 0.1), waves(0.08, 0.03, 0.1), view);
  assertScores(found, 80, 0);
  assert.ok(Math.abs(found.finest - 30) < 1e-3, JSON.stringify(found));
});

test("an alias is shimmer, and no sharpness even where it lands on the detail", () => {
  const view = { lattice: [3, 0, 0, 1], side: 120 };
  const texture = sum(wave([10, 0], 0.2), wave([50, 0], 0.05));
  assertScores(scored(texture, texture, view), 100, 25);
});

test("a flat texture has no score", () => {
  assert.deepEqual(scored(sum(), sum(), VIEWS[2]), { sharpness: NaN, finest: NaN, shimmer: NaN });
});
