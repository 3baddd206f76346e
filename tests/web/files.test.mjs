// The user's own files: how they come in, how they show, and how they are refused.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test, { after } from "node:test";

import { OUTPUT, PHONE, boxOf, choose, drawn, drop, eventually, fileWith, launchChromium, paste, pictureFile } from "./browser.mjs";
import { pixelsOf, shareOf, textOf, upload, waitFor, withPage } from "./browser.mjs";
import { checkAlphaIsFilteredAsLight, checkLogosShow, isRed, svgWithHtml } from "./own_pictures.mjs";

const browser = await launchChromium();
after(() => browser.close());

const redPicture = (page, size) =>
  pictureFile(page, "red.png", size, (pen) => Object.assign(pen, { fillStyle: "#f00" }).fillRect(0, 0, pen.canvas.width, pen.canvas.height));

async function assertShowsRed(page) {
  await waitFor(page, () => document.querySelector("#own.chosen"));
  await drawn(page);
  for (const pane of await pixelsOf(page, ".picture")) {
    const last = pane.at(-1);
    assert.ok(shareOf(pane, isRed) > 0.1);
    assert.ok(!pane.some((pixel) => isRed(pixel) && (pixel.x % last.x === 0 || pixel.y % last.y === 0)), "the pane crops the picture");
  }
}

test("a logo on a clear ground shows, and its alpha is filtered as light", () =>
  withPage(browser, {}, async (page) => {
    await checkLogosShow(page);
    await checkAlphaIsFilteredAsLight(page);
  }));

test("a dropped picture shows whole, and a dropped link gets a reason", () =>
  withPage(browser, {}, async (page) => {
    await drop(page, { items: [{ mimeType: "text/plain", data: "a link to a picture" }] });
    await eventually("a reason", async () => /no file/.test(await textOf(page, "#message")));
    await drop(page, { files: [await redPicture(page, [64, 64])] });
    await assertShowsRed(page);
    assert.equal(await textOf(page, "#message"), "");
  }));

test("a pasted picture shows whole", () =>
  withPage(browser, {}, async (page) => {
    const png = [...readFileSync(await redPicture(page, [192, 64]))];
    await page.click("h1");
    await page.evaluate((bytes) =>
      navigator.clipboard.write([new ClipboardItem({ "image/png": new Blob([new Uint8Array(bytes)], { type: "image/png" }) })]), png);
    await paste(page);
    await assertShowsRed(page);
  }));

test("an SVG that the browser withholds gets a plain reason, and the page works on", () =>
  withPage(browser, {}, async (page) => {
    const before = await pixelsOf(page, ".picture");
    await upload(page, svgWithHtml());
    assert.match(await textOf(page, "#message"), /diagram.svg, as it holds HTML in a foreignObject. Export it as a PNG/);
    await page.keyboard.press("Escape");
    assert.equal((await boxOf(page, "#notice")).height, 0);
    for (const mips of ["off", "on"]) await choose(page, "mips", mips);
    assert.deepEqual(await pixelsOf(page, ".picture"), before);
  }));

test("on a narrow phone, the reason for a refusal is in view, clear of the picture, and can be closed", () =>
  withPage(browser, { viewport: PHONE }, async (page) => {
    for (const top of [0, 1e4]) {
      await page.evaluate((y) => scrollTo(0, y), top);
      await upload(page, fileWith(`${"minutes_of_the_meeting".repeat(3)}.png`, "not a picture"));
      assert.match(await textOf(page, "#message"), /cannot read minutes.*Try a PNG/);
      const notice = await boxOf(page, "#notice");
      assert.ok(notice.top >= Math.max((await boxOf(page, "#stage")).bottom, 0) && notice.bottom <= PHONE.height, JSON.stringify(notice));
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
      await page.screenshot({ path: `${OUTPUT}/refusal.png` });
      await page.tap("#dismiss");
      await waitFor(page, () => !document.querySelector("#notice").offsetHeight);
    }
  }));
