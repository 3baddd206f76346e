// The textures, painted on canvases.

import { penOf } from "./dom.mjs";
import { codeOf } from "./light.mjs";

/** @typedef {CanvasRenderingContext2D} Pen */
/**
 * @typedef {object} Picture
 * @property {string} name
 * @property {HTMLCanvasElement} canvas
 * @property {number | null} ground The luminance of the grey behind it, or null if it is opaque.
 * @property {number[]} focus The UV on which the loupes start, and around which it is scored.
 */

/** @param {number} width @param {number} height @param {(pen: Pen) => void} paint */
export function painted(width, height, paint) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  // With alpha, no browser draws text with the coloured fringes of an LCD.
  const pen = penOf(canvas, { alpha: true, willReadFrequently: true });
  paint(pen);
  return canvas;
}

/** @param {Pen} pen @param {string} color @param {[number, number, number, number]} rectangle */
export function fill(pen, color, ...rectangle) {
  pen.fillStyle = color;
  pen.fillRect(...rectangle);
}

const [PAPER, INK, RED] = ["#fbfaf6", "#12151c", "#c8381e"];
const PROSE =
  "A pixel covers an ellipse of the texture, and its colour should be a weighted mean of the texels inside. " +
  "The sampler stands in for that with a few equal taps along a line, from two mip levels that are too sharp and too soft. " +
  "So strokes thicken and thin as they cross the pixel grid. Pick one letter of this small print, and see whether it keeps its weight.";

/**
 * Fills a column with prose that gets larger.
 * @param {Pen} pen
 * @param {number} left
 * @param {number} top
 * @param {number} width
 * @param {number} bottom
 */
function paintProse(pen, left, top, width, bottom) {
  const words = PROSE.split(" ");
  pen.fillStyle = INK;
  for (let y = top, size = 20, word = 0; y < bottom; y += Math.round(1.32 * size), size += 1) {
    pen.font = `${size}px system-ui, sans-serif`;
    let line = "";
    while (pen.measureText(line + words[word % words.length]).width < width) line += `${words[word++ % words.length]} `;
    pen.fillText(line, left, y);
  }
}

/**
 * A zone plate. Its rings crowd outwards, to the finest that texels hold. Any other rings are moiré.
 * @param {Pen} pen
 * @param {number} left
 * @param {number} top
 * @param {number} width
 * @param {number} height
 */
function paintRings(pen, left, top, width, height) {
  const rings = pen.createImageData(width, height);
  const cyclesPerArea = 0.5 / Math.hypot(width, height);
  for (let at = 0; at < width * height; at++) {
    const [x, y] = [(at % width) - width / 2, Math.floor(at / width) - height / 2];
    const light = 0.5 + 0.5 * Math.cos(2 * Math.PI * cyclesPerArea * (x * x + y * y));
    rings.data.fill(codeOf(light), 4 * at, 4 * at + 3);
    rings.data[4 * at + 3] = 255;
  }
  pen.putImageData(rings, left, top);
}

/**
 * Light figures on dark, as in a cockpit.
 * @param {Pen} pen
 * @param {number} left
 * @param {number} top
 * @param {number} width
 * @param {number} rows
 */
function paintTimetable(pen, left, top, width, rows) {
  const towns = ["Lisbon", "Helsinki", "Nairobi", "Lima", "Manila", "Tallinn", "Halifax", "Wellington", "Tbilisi", "Dublin", "Quito"];
  fill(pen, INK, left, top, width, 36 * rows + 16);
  pen.font = "22px ui-monospace, monospace";
  for (let row = 0; row < rows; row++) {
    const y = top + 34 + 36 * row;
    const time = `${11 + (row >> 1)}:${10 + ((row * 11) % 20) + 25 * (row & 1)}`;
    if (row > 0) fill(pen, "#8d96a6", left + 14, y - 26, width - 28, 1);
    pen.fillStyle = "#ffffff";
    pen.fillText(`${time} ${towns[row % towns.length].padEnd(11)}Gate ${11 + ((row * 37) % 80)}`, left + 16, y);
    pen.fillStyle = row % 4 === 2 ? "#ffc857" : "#7fe3a4";
    pen.fillText(row % 4 === 2 ? "Delayed" : "On time", left + width - 112, y);
  }
}

/**
 * Bars, each hatched more finely than the last. Where the lines are too fine for the pixels, a bar should be an even grey.
 * @param {Pen} pen
 * @param {number} left
 * @param {number} top
 * @param {number} width
 * @param {number} height
 */
function paintHatching(pen, left, top, width, height) {
  const periods = [6, 5, 4, 3];
  const barHeight = height / periods.length;
  for (const [bar, period] of periods.entries()) {
    for (let x = 0; x < width; x += period) fill(pen, INK, left + x, top + bar * barHeight, period / 2, barHeight - 4);
  }
}

/** It is wide, to fill a pane. @returns {Picture} */
export function textPicture() {
  const canvas = painted(1024, 640, (pen) => {
    fill(pen, PAPER, 0, 0, 1024, 640);
    pen.fillStyle = INK;
    pen.font = "700 56px system-ui, sans-serif";
    pen.fillText("Read the small print", 32, 92);
    fill(pen, RED, 32, 116, 960, 3);
    paintRings(pen, 32, 136, 448, 196);
    paintTimetable(pen, 512, 136, 480, 5);
    paintHatching(pen, 32, 348, 960, 96);
    paintProse(pen, 32, 474, 960, 630);
  });
  return { name: "text", canvas, ground: null, focus: [0.25, 0.8] };
}

/** @returns {Picture} */
export function tilesPicture() {
  const canvas = painted(1024, 1024, (pen) => {
    for (let tile = 0; tile < 256; tile++) {
      const [x, y] = [tile & 15, tile >> 4];
      fill(pen, (x + y) & 1 ? "#f3ecdc" : (x & 7) === 0 && (y & 7) === 0 ? "#d9572b" : "#182a47", 64 * x, 64 * y, 64, 64);
    }
  });
  return { name: "tiles", canvas, ground: null, focus: [0.25, 0.5] };
}

/** @returns {Picture} */
export function ringsPicture() {
  return { name: "rings", canvas: painted(1024, 1024, (pen) => paintRings(pen, 0, 0, 1024, 1024)), ground: null, focus: [0.25, 0.5] };
}
