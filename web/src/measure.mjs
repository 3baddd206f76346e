// Times and scores filters on this GPU.

import { MOVES, TILE, VIEWS, clarityOf, idealOf, matrixOf, meanClarity } from "./clarity.mjs";
import { timerClock, wallClock } from "./clocks.mjs";
import { pause, pixelsOf } from "./dom.mjs";
import { luminanceOf } from "./light.mjs";
import { painted } from "./pictures.mjs";
import { timePasses } from "./timing.mjs";

/** @import { Clarity } from "./clarity.mjs" */
/** @import { Filter } from "./filters.mjs" */
/** @import { Picture } from "./pictures.mjs" */
/** @import { Program, Renderer, Texture } from "./renderer.mjs" */
/** @import { Estimate } from "./timing.mjs" */
/** @typedef {{ pause: () => Promise<void>, onProgress: (part: number) => void }} Pacing A pause throws if the work is to stop. */
/** @typedef {{ label: string, ms: Estimate } & Clarity} Row */
/** @typedef {Awaited<ReturnType<typeof measure>>} Measurement */

const PASS = [1920, 1080];

/** Against fingerprinting, a browser may give noise for a canvas's pixels. */
function checkPixelsAreReadable() {
  if (luminanceOf(pixelsOf(painted(TILE, TILE, (pen) => pen.fillRect(0, 0, TILE, TILE))).data).some((light) => light > 0.01)) {
    throw new Error("This browser hides a canvas's pixels from the page, so nothing can be scored. Allow canvas data for this page.");
  }
}

/**
 * The part of a picture around its focus. A small picture repeats.
 * @param {Picture} picture
 * @returns {Picture}
 */
function tileOf(picture) {
  const { canvas, focus } = picture;
  const [left, top] = [canvas.width, canvas.height].map((side, axis) => Math.max(Math.min(Math.round(focus[axis] * side - TILE / 2), side - TILE), 0));
  const tile = painted(TILE, TILE, (pen) => {
    pen.fillStyle = pen.createPattern(canvas, "repeat") ?? "black";
    pen.translate(-left, -top);
    pen.fillRect(left, top, TILE, TILE);
  });
  return { ...picture, canvas: tile };
}

/**
 * @param {Renderer} renderer
 * @param {Program[]} programs
 * @param {Texture} whole
 * @param {Pacing} pacing
 */
async function scoreAll(renderer, programs, whole, pacing) {
  const tile = tileOf(whole.picture);
  const [texture, luminance] = [renderer.upload(tile, whole.hasMips), luminanceOf(pixelsOf(tile.canvas).data, tile.ground ?? 0)];
  /** @type {Clarity[][]} */
  const scores = programs.map(() => []);
  try {
    for (const [done, view] of VIEWS.entries()) {
      const [ideal, size] = [idealOf(luminance, view), [view.side, view.side]];
      for (const [index, program] of programs.entries()) {
        const frames = MOVES.map((move) => {
          renderer.draw(program, { texture, size, views: [matrixOf(view, [TILE, TILE], move)] });
          return luminanceOf(renderer.read(view.side, view.side));
        });
        scores[index].push(clarityOf(frames, ideal));
        await pacing.pause();
      }
      pacing.onProgress((done + 1) / VIEWS.length);
    }
  } finally {
    renderer.release(texture);
  }
  return scores.map(meanClarity);
}

/**
 * Each of the views has a band of the pass.
 * @param {Renderer} renderer
 * @param {Program[]} programs
 * @param {Texture} texture
 * @param {Pacing} pacing
 */
function timeAll(renderer, programs, texture, pacing) {
  const { gl } = renderer;
  const { width, height } = texture.picture.canvas;
  const views = VIEWS.map((view) => matrixOf(view, [width, height]));
  const passes = programs.map((program) => (/** @type {number} */ amount) => {
    renderer.draw(program, { texture, views, size: [Math.round(PASS[0] * Math.min(amount, 1)), PASS[1]], repeats: Math.max(amount, 1) });
  });
  // Browsers do not wait in gl.finish(), but they must to read a pixel.
  const gpu = { now: () => performance.now(), flush: () => gl.flush(), finish: () => void renderer.read(1, 1), pause: pacing.pause };
  const extension = gl.getExtension("EXT_disjoint_timer_query_webgl2");
  const clocks = { wall: wallClock(gpu), timer: extension && timerClock(gpu, gl, extension), now: gpu.now };
  return renderer.withOverdraw(() => timePasses(passes, clocks, pacing.onProgress));
}

/**
 * The first filter is the one that the others are set against. Once `signal` aborts, this throws its reason.
 * @param {Renderer} renderer
 * @param {Filter[]} filters
 * @param {Texture} texture
 * @param {{ signal: AbortSignal, onProgress: (step: string, part: number) => void }} control
 */
export async function measure(renderer, filters, texture, { signal, onProgress }) {
  /** @param {string} step @param {number} from @param {number} to Its share of the whole. @returns {Pacing} */
  const pacingOf = (step, from, to) => {
    onProgress(step, from);
    return { pause: () => pause().then(() => signal.throwIfAborted()), onProgress: (part) => onProgress(step, from + (to - from) * part) };
  };
  checkPixelsAreReadable();
  await pacingOf("Compiling the filters…", 0, 0.05).pause();
  /** @type {Program[]} */
  const programs = await new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    Promise.all(filters.map((filter) => renderer.program(filter, texture.hasMips))).then(resolve, reject);
  });
  const largest = Math.max(...VIEWS.map((view) => view.side));
  const scores = await renderer.offscreen([largest, largest], () => scoreAll(renderer, programs, texture, pacingOf("Scoring the pictures…", 0.05, 0.4)));
  const { timings, clock, hasTimer } = await renderer.offscreen(PASS, () => timeAll(renderer, programs, texture, pacingOf("Timing the filters…", 0.4, 1)));
  /** @type {Row[]} */
  const rows = filters.map(({ label }, index) => ({ label, ms: timings[index], ...scores[index] }));
  const { name, canvas: { width, height } } = texture.picture;
  return { rows, clock, hasTimer, device: renderer.deviceName, texture: { name, width, height, hasMips: texture.hasMips } };
}
