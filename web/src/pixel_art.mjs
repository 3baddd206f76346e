// A small scene of pixel art.

import { fill, painted } from "./pictures.mjs";

/** @import { Picture } from "./pictures.mjs" */

export const PIXEL_ART = "pixel art";
/** @type {Record<string, string>} */
const PALETTE = { k: "#1b1530", w: "#fff6e0", r: "#e04a3a", y: "#ffc93c", g: "#4fb04a", d: "#22703f", b: "#9a5a35", s: "#b9c2d6" };
const SPRITES = {
  robot: [
    "....kyk....", ".....k.....", ".kkkkkkkkk.", ".ksssssssk.", ".kswkswksk.", ".ksssssssk.", ".kskkkkksk.",
    "..kkkkkkk..", "kkkrrrrrkkk", "kskrywyrksk", "kkkrrrrrkkk", "..kkkkkkk..", "..ksk.ksk..", ".kkkk.kkkk.",
  ],
  tree: [
    "....kkkkk....", "..kkgggggkk..", ".kggwggggggk.", "kggwgggdgggdk", "kgggggggggddk", "kgdgggdggdgdk", "kggdggggdgddk",
    ".kdgdgdgdddk.", "..kkdddddkk..", "....kkbkk....", ".....kbk.....", ".....kbk.....", ".....kbk.....", "....kbbbk....",
  ],
  coin: [".kkk.", "kywyk", "kywyk", "kyyyk", "kyyyk", ".kkk."],
  heart: [".kk.kk.", "krwkrrk", "krrrrrk", ".krrrk.", "..krk..", "...k..."],
  cloud: [".....wwww.......", "...wwwwwwww.ww..", ".wwwwwwwwwwwwww.", "wwwwwwwwwwwwwwww", ".swswswswswswss."],
  grass: ["kkkkkkkk", "gggggggg", "gdggdgdg", "dkddkdkd", "kbkkbkbk", "bbbbbbbb", "bbybbbbb", "bbbbbkbb"],
  brick: ["kkkkkkkk", "kyyyyyyb", "kbbbbbbb", "kbbbbbbb", "kkkkkkkk", "yyybkyyy", "bbbbkbbb", "bbbbkbbb"],
};
/**
 * Each run of sprites: its name, its left and top, and how many stand eight texels apart.
 * @type {[keyof SPRITES, number, number, number][]}
 */
const RUNS = [
  ["cloud", 14, 22, 1], ["cloud", 92, 10, 1], ["cloud", 58, 18, 1], ["heart", 4, 4, 3],
  ["grass", 0, 104, 16], ["brick", 0, 112, 16], ["brick", 0, 120, 16], ["tree", 8, 90, 1], ["tree", 104, 90, 1], ["tree", 86, 90, 1],
  ["brick", 16, 56, 7], ["robot", 38, 42, 1], ["coin", 54, 46, 2], ["tree", 18, 42, 1],
  ["grass", 80, 40, 5], ["coin", 86, 31, 4], ["grass", 40, 80, 4], ["coin", 44, 71, 3], ["robot", 62, 90, 1],
];

/** @returns {Picture} */
export function pixelArtPicture() {
  const canvas = painted(128, 128, (pen) => {
    const sky = ["#4f8fe6", "#6aa9f0", "#8cc4f7", "#b5defb"];
    for (let y = 0; y < 128; y++) {
      // The bands are dithered into each other.
      for (let x = 0; x < 128; x++) fill(pen, sky[Math.min((y + 4 * ((x + y) & 1)) >> 5, 3)], x, y, 1, 1);
    }
    for (const [name, left, top, count] of RUNS) {
      for (const [y, row] of SPRITES[name].entries()) {
        for (const [x, color] of [...row.repeat(count)].entries()) {
          const column = 8 * Math.floor(x / row.length) + (x % row.length);
          if (color in PALETTE) fill(pen, PALETTE[color], left + column, top + y, 1, 1);
        }
      }
    }
  });
  return { name: PIXEL_ART, canvas, ground: null, focus: [0.34, 0.37] };
}
