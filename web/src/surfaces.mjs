// The moving surfaces of the stage. Each gives the rows (u, v, w) of a homography from the screen, whose y runs up from -0.5 to 0.5.

/** The panel's longer side, and its distance. */
const PANEL = { side: 2.4, distance: 3.6 };
/** Around the panel, as a part of the screen. */
const MARGIN = 0.01;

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
 * The panel's top left corner and its two sides, as the eye sees them.
 * @param {number[]} sway Its yaw, tilt and roll, each from -1 to 1.
 * @param {number} aspect
 */
function panelPose(sway, aspect) {
  const [yaw, tilt, roll] = [-0.55 + 0.14 * sway[0], 0.15 + 0.1 * sway[1], -0.025 * sway[2]];
  const height = PANEL.side / Math.max(aspect, 1);
  /** @param {number[]} vector */
  const rolled = ([x, y, z]) => [x * Math.cos(roll) - y * Math.sin(roll), x * Math.sin(roll) + y * Math.cos(roll), z];
  const across = rolled([Math.cos(yaw), -Math.sin(yaw) * Math.sin(tilt), Math.sin(yaw) * Math.cos(tilt)]).map((x) => x * height * aspect);
  const down = rolled([0, Math.cos(tilt), Math.sin(tilt)]).map((x) => -x * height);
  return { corner: combine(1, [0, 0, PANEL.distance], -0.5, combine(1, across, 1, down)), across, down };
}

/** The middle and the size of the box in which the panel stays as it sways, on a plane at distance 1. @param {number} aspect */
function panelReach(aspect) {
  const ends = [-1, 0, 1];
  const corners = ends.flatMap((yaw) => ends.flatMap((tilt) => ends.flatMap((roll) => {
    const { corner, across, down } = panelPose([yaw, tilt, roll], aspect);
    return [[0, 0], [0, 1], [1, 0], [1, 1]].map(([u, v]) => combine(1, corner, 1, combine(u, across, v, down)));
  })));
  const [least, most] = [Math.min, Math.max].map((extreme) => [0, 1].map((axis) => extreme(...corners.map((point) => point[axis] / point[2]))));
  return { middle: combine(0.5, least, 0.5, most), size: combine(-1, least, 1, most) };
}

/**
 * It sways by a few pixels a second, as under a head that is held still, and is always whole on the screen.
 * @param {number} seconds
 * @param {number} aspect
 * @param {number} screenAspect
 */
function panelRows(seconds, aspect, screenAspect) {
  const { corner, across, down } = panelPose([Math.sin(0.21 * seconds), Math.sin(0.13 * seconds), Math.cos(0.17 * seconds)], aspect);
  const { middle, size } = panelReach(aspect);
  const scale = Math.max(size[0] / screenAspect, size[1]) / (1 - 2 * MARGIN);
  const rows = [cross(corner, down), cross(across, corner), cross(down, across)];
  return rows.map(([x, y, constant]) => [x * scale, y * scale, constant + x * middle[0] + y * middle[1]]);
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
 * Where the loupes look at first, in parts of a pane from its top left: towards the horizon, or at the picture's focus.
 * @param {string} surface
 * @param {number[]} focus
 * @param {number} aspect
 * @param {number[]} size
 */
export function firstSpot(surface, focus, aspect, [width, height]) {
  if (surface === "floor") return [0.3, 0.32];
  const [u, v, w] = panelRows(0, aspect, width / height);
  const [x, y, scale] = cross(combine(1, u, -focus[0], w), combine(1, v, -focus[1], w));
  return [0.5 + (x * height) / (scale * width), 0.5 - y / scale];
}
