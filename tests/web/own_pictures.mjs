// Checks of the user's own pictures, for every browser.

import assert from "node:assert/strict";

import { chooseFilters, fileWith, pictureFile, pixelsOf, shareOf, upload } from "./browser.mjs";

export const svgWithHtml = () =>
  fileWith("diagram.svg", `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"><rect width="64" height="64" fill="#f00"/>
    <foreignObject width="64" height="64"><p xmlns="http://www.w3.org/1999/xhtml">Label</p></foreignObject></svg>`);

export const isRed = ({ red, green }) => red > 250 && green < 5;

/** The green in the middle of each pane. */
async function middles(page) {
  return (await pixelsOf(page, ".picture")).map((pane) => pane.find(({ x, y }) => x === pane.at(-1).x >> 1 && y === pane.at(-1).y >> 1).green);
}

export async function checkLogosShow(page) {
  for (const [colour, code] of [["black", 0], ["white", 255]]) {
    const logo = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="2" fill="${colour}"/></svg>`;
    await upload(page, fileWith("logo.svg", logo));
    assert.deepEqual(await middles(page), [code, code]);
    for (const pane of await pixelsOf(page, ".picture")) {
      const [disc, ground] = [shareOf(pane, ({ green }) => green === code), shareOf(pane, ({ green }) => green > 40 && Math.abs(green - code) > 200)];
      assert.ok(disc > 0.04 && ground > 3 * disc, `${colour}: the disc fills ${disc}, and its ground ${ground}`);
    }
  }
}

/** Half of white's light, over a ground of 0.03, is code 190. To multiply the codes by alpha gives 132. */
export async function checkAlphaIsFilteredAsLight(page) {
  const halfCovers = {
    "a veil": (pen) => Object.assign(pen, { fillStyle: "#ffffff80" }).fillRect(0, 0, 1024, 1024),
    "fine stripes": (pen) => {
      for (let x = 0; x < 1024; x += 2) Object.assign(pen, { fillStyle: "#fff" }).fillRect(x, 0, 1, 1024);
    },
  };
  await chooseFilters(page, "trilinear", "crisp");
  for (const [what, paint] of Object.entries(halfCovers)) {
    await upload(page, await pictureFile(page, "half.png", [1024, 1024], paint));
    for (const green of await middles(page)) assert.ok(Math.abs(green - 190) <= 2, `${what} gives ${green}`);
  }
}
