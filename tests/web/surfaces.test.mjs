// Where the panel lies in its pane.

import assert from "node:assert/strict";
import test from "node:test";

import { firstSpot, surfaceView } from "../../web/src/surfaces.mjs";

const ASPECTS = [1 / 50, 9 / 16, 1, 16 / 9, 8, 4096];
const PANES = [[610, 550], [296, 207], [300, 760], [900, 250]];

/** The UV at a pixel, whose y runs up. */
function uvAt(view, x, y) {
  const [u, v, w] = [0, 3, 6].map((row) => view[row] * x + view[row + 1] * y + view[row + 2]);
  return [u / w, v / w];
}

/** The pixel at a UV. */
function pixelAt(view, u, v) {
  const [[a, b, c], [d, e, f]] = [u, v].map((wanted, row) => [0, 1, 2].map((at) => view[3 * row + at] - wanted * view[6 + at]));
  return [(b * f - c * e) / (a * e - b * d), (c * d - a * f) / (a * e - b * d)];
}

test("a picture of any shape is whole and large in a pane of any shape, however it sways", () => {
  for (const [aspect, size] of ASPECTS.flatMap((each) => PANES.map((pane) => [each, pane]))) {
    for (let seconds = 0; seconds < 600; seconds += 7) {
      const view = surfaceView("panel", seconds, aspect, size);
      const corners = [[0, 0], [0, 1], [1, 0], [1, 1]].map((uv) => pixelAt(view, ...uv).map((pixels, axis) => pixels / size[axis]));
      const spans = [0, 1].map((axis) => Math.max(...corners.map((it) => it[axis])) - Math.min(...corners.map((it) => it[axis])));
      const found = JSON.stringify({ aspect, size, seconds, corners });
      assert.ok(corners.flat().every((part) => part > 0 && part < 1) && Math.max(...spans) > 2 / 3, found);
    }
  }
});

test("the first spot is on the picture's focus", () => {
  for (const [aspect, size] of ASPECTS.flatMap((each) => PANES.map((pane) => [each, pane]))) {
    const [left, top] = firstSpot("panel", [0.2, 0.9], aspect, size);
    const [u, v] = uvAt(surfaceView("panel", 0, aspect, size), left * size[0], (1 - top) * size[1]);
    assert.ok(Math.hypot(u - 0.2, v - 0.9) < 1e-6, `${[u, v]} for ${aspect} in ${size}`);
  }
});
