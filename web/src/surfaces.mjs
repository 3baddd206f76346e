// The moving surfaces of the stage. Each gives the rows (u, v, w) of a homography from the screen, whose height runs from -0.5 to 0.5.

/** @param {number} a @param {number[]} p @param {number} b @param {number[]} q */
const combine = (a, p, b, q) => p.map((_, axis) => a * p[axis] + b * q[axis]);
/** @param {number[]} p @param {number[]} q */
const cross = (p, q) => p.map((_, i) => p[(i + 1) % 3] * q[(i + 2) % 3] - p[(i + 2) % 3] * q[(i + 1) % 3]);

/** @param {number} seconds @param {number} aspect The texture's width over its height. */
function floorRows(seconds, aspect) {
  const heading = 0.6 * Math.sin(0.03 * seconds + 0.3);
  const [cos, sin, scale] = [Math.cos(heading), Math.sin(heading), 0.55];
  const [right, ahead, w] = [[scale, 0, 0], [0, 0.3 * scale, 1.1 * scale], [0, -1, 0.3]];
  const u = combine(1 / aspect, combine(cos, right, sin, ahead), 17 / 32, w);
  return [u, combine(1, combine(sin, right, -cos, ahead), -((0.025 * seconds) % 1), w), w];
}

/**
 * It sways by a few pixels a second, as under a head that is held still.
 * @param {number} seconds
 * @param {number} aspect
 * @param {number} screenAspect
 */
function panelRows(seconds, aspect, screenAspect) {
  const yaw = -0.55 + 0.14 * Math.sin(0.21 * seconds);
  const tilt = 0.15 + 0.1 * Math.sin(0.13 * seconds);
  const roll = -0.035 * Math.cos(0.17 * seconds);
  const height = 3.4 * Math.min(1.25, screenAspect / aspect);
  /** @param {number[]} vector */
  const rolled = ([x, y, z]) => [x * Math.cos(roll) - y * Math.sin(roll), x * Math.sin(roll) + y * Math.cos(roll), z];
  const across = rolled([Math.cos(yaw), -Math.sin(yaw) * Math.sin(tilt), Math.sin(yaw) * Math.cos(tilt)]).map((x) => x * height * aspect);
  const down = rolled([0, Math.cos(tilt), Math.sin(tilt)]).map((x) => -x * height);
  const corner = combine(1, [-0.1, -0.3, 3.6], -0.5, combine(1, across, 1, down));
  return [cross(corner, down), cross(across, corner), cross(down, across)];
}

/**
 * The matrix from pixels to homogeneous UV.
 * @param {string} surface
 * @param {number} seconds
 * @param {number} aspect
 * @param {number[]} size
 */
export function surfaceView(surface, seconds, aspect, [width, height]) {
  const rows = surface === "floor" ? floorRows(seconds, aspect) : panelRows(seconds, aspect, width / height);
  return rows.flatMap(([x, y, constant]) => [x / height, y / height, constant - (0.5 * x * width) / height - 0.5 * y]);
}

/**
 * Where the loupes look at first, in parts of a pane: towards the horizon, or where the hatching meets the small print.
 * @param {string} surface
 * @param {number} aspect
 * @param {number[]} size
 */
export function firstSpot(surface, aspect, [width, height]) {
  if (surface === "floor") return [0.3, 0.32];
  const [u, v, w] = panelRows(0, aspect, width / height);
  const [x, y, scale] = cross(combine(1, u, -0.2, w), combine(1, v, -0.452, w));
  return [0.5 + (x * height) / (scale * width), 0.5 + y / scale];
}
