// Times and scores filters on this GPU.

import { MOVES, TILE, VIEWS, clarityOf, idealOf, luminanceOf, matrixOf, meanClarity } from "./clarity.mjs";
import { timerClock, wallClock } from "./clocks.mjs";
import { pause, penOf } from "./dom.mjs";
import { painted } from "./pictures.mjs";
import { timePasses } from "./timing.mjs";

/** @import { Clarity } from "./clarity.mjs" */
/** @import { Filter } from "./filters.mjs" */
/** @import { Program, Renderer, Texture } from "./renderer.mjs" */
/** @import { Timing } from "./timing.mjs" */
/** @typedef {{ name: string, picture: HTMLCanvasElement, texture: Texture }} Subject */
/** @typedef {{ label: string } & Timing & Clarity} Row */
/** @typedef {Awaited<ReturnType<typeof measure>>} Measurement */

const PASS = [1920, 1080];
/** Of the busiest tile's detail. Text has far less than rings have, and must not give way to them. */
const BARE_SHARE = 0.05;

/** A hidden tab's timers and GPU work are held back. */
async function pauseInView() {
  await pause();
  if (document.hidden) throw new Error("The tab was hidden, which spoils the times. Keep it in front, and measure again.");
}

/** @param {HTMLCanvasElement} canvas @param {number} left @param {number} top */
function tileLuminance(canvas, left, top) {
  return luminanceOf(penOf(canvas).getImageData(left, top, TILE, TILE).data);
}

/** Against fingerprinting, a browser may give noise for a canvas's pixels. */
function checkPixelsAreReadable() {
  if (tileLuminance(painted(TILE, TILE, () => {}), 0, 0).some((light) => light > 0.01)) {
    throw new Error("This browser hides a canvas's pixels from the page, so nothing can be scored. Allow canvas data for this page.");
  }
}

/**
 * The middle of a picture, or where that is bare its busiest part. A small picture repeats.
 * @param {HTMLCanvasElement} picture
 */
function tileOf(picture) {
  const [spareX, spareY] = [picture.width, picture.height].map((side) => Math.max(side - TILE, 0));
  const places = [0.5, 0, 0.25, 0.75, 1];
  const tiles = places.flatMap((y) => places.map((x) => [Math.floor(x * spareX), Math.floor(y * spareY)])).map(([left, top]) => {
    const light = tileLuminance(picture, left, top);
    return { left, top, detail: light.reduce((sum, value, at) => sum + Math.abs(value - (light[at + TILE + 1] ?? value)), 0) };
  });
  const busiest = tiles.reduce((best, tile) => (tile.detail > best.detail ? tile : best));
  const { left, top } = tiles[0].detail >= BARE_SHARE * busiest.detail ? tiles[0] : busiest;
  return painted(TILE, TILE, (pen) => {
    pen.fillStyle = pen.createPattern(picture, "repeat") ?? "black";
    pen.translate(-left, -top);
    pen.fillRect(left, top, TILE, TILE);
  });
}

/**
 * @param {Renderer} renderer
 * @param {Program[]} programs
 * @param {Subject} subject
 * @param {(part: number) => void} onProgress
 */
async function scoreAll(renderer, programs, subject, onProgress) {
  const tile = tileOf(subject.picture);
  const texture = renderer.upload(tile, subject.texture.levels > 1);
  /** @type {Clarity[][]} */
  const scores = programs.map(() => []);
  try {
    for (const [done, view] of VIEWS.entries()) {
      const [ideal, size] = [idealOf(tileLuminance(tile, 0, 0), view), [view.side, view.side]];
      for (const [index, program] of programs.entries()) {
        const frames = MOVES.map((move) => {
          renderer.draw(program, { texture, size, views: [matrixOf(view, [TILE, TILE], move)] });
          return luminanceOf(renderer.read(view.side, view.side));
        });
        scores[index].push(clarityOf(frames, ideal));
        await pauseInView();
      }
      onProgress((done + 1) / VIEWS.length);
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
 * @param {(part: number) => void} onProgress
 */
function timeAll(renderer, programs, texture, onProgress) {
  const { gl } = renderer;
  const views = VIEWS.map((view) => matrixOf(view, [texture.width, texture.height]));
  const passes = programs.map((program) => (/** @type {number} */ amount) => {
    renderer.draw(program, { texture, views, size: [Math.round(PASS[0] * Math.min(amount, 1)), PASS[1]], repeats: Math.max(amount, 1) });
  });
  // Browsers do not wait in gl.finish(), but they must to read a pixel.
  const gpu = { now: () => performance.now(), flush: () => gl.flush(), finish: () => void renderer.read(1, 1), pause: pauseInView };
  const extension = gl.getExtension("EXT_disjoint_timer_query_webgl2");
  const clocks = { wall: wallClock(gpu), timer: extension && timerClock(gpu, gl, extension), now: gpu.now };
  return renderer.withOverdraw(() => timePasses(passes, clocks, onProgress));
}

/**
 * The first filter is the one that the others are set against.
 * @param {Renderer} renderer
 * @param {Filter[]} filters
 * @param {Subject} subject
 * @param {(step: string, part: number) => void} onProgress
 */
export async function measure(renderer, filters, subject, onProgress) {
  checkPixelsAreReadable();
  onProgress("Compiling the filters…", 0);
  await pauseInView();
  const programs = await Promise.all(filters.map((filter) => renderer.program(filter)));
  onProgress("Scoring the pictures…", 0.05);
  const largest = Math.max(...VIEWS.map((view) => view.side));
  const scores = await renderer.offscreen([largest, largest], () =>
    scoreAll(renderer, programs, subject, (part) => onProgress("Scoring the pictures…", 0.05 + 0.3 * part)));
  onProgress("Warming up…", 0.35);
  const { timings, clock, hasTimer } = await renderer.offscreen(PASS, () =>
    timeAll(renderer, programs, subject.texture, (part) => onProgress("Timing the filters…", 0.45 + 0.55 * part)));
  /** @type {Row[]} */
  const rows = filters.map(({ label }, index) => ({ label, ...timings[index], ...scores[index] }));
  const { width, height, levels } = subject.texture;
  return { rows, clock, hasTimer, device: renderer.deviceName, texture: { name: subject.name, width, height, levels } };
}
