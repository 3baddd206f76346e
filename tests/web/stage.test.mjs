// The panes, their loupes and their settings.

import assert from "node:assert/strict";
import test, { after } from "node:test";

import { boxOf, choose, chooseFilters, chosenFilters, drawn, eventually, launchChromium, measurementEnded } from "./browser.mjs";
import { OUTPUT, pictureFile, pixelsOf, shareOf, textOf, upload, waitFor, withPage } from "./browser.mjs";

const browser = await launchChromium();
after(() => browser.close());

const panesOf = (page) => pixelsOf(page, ".picture");
const distance = (p, q) => Math.sqrt(p.reduce((sum, { green }, at) => sum + (green - q[at].green) ** 2, 0) / p.length);

/** Makes a change, and waits until both panes show it. They must hold one picture, under different filters. */
async function changePanes(page, what, change) {
  const before = await panesOf(page);
  await change();
  const [left, right] = await eventually(what, async () => {
    const panes = await panesOf(page);
    return panes.every((pane, side) => distance(pane, before[side]) > 0) && panes;
  });
  const [apart, contrast] = [distance(left, right), distance(right, right.map(() => right[0]))];
  assert.ok(apart > 0.5 && apart < contrast / 2, `${what}: the panes are ${apart} apart, in a contrast of ${contrast}`);
}

test("it opens on ewa-crisp against the sampler, in motion", () =>
  withPage(browser, { isMoving: true, viewport: { width: 400, height: 300 } }, async (page) => {
    assert.deepEqual(await chosenFilters(page), ["Anisotropic 16×", "ewa-crisp"]);
    await changePanes(page, "motion", () => {});
  }));

test("each setting changes the picture", () =>
  withPage(browser, {}, async (page) => {
    await page.screenshot({ path: `${OUTPUT}/window.png` });
    for (const [name, value] of [["mips", "off"], ["texture", "rings"], ["texture", "pixel art"], ["texture", "tiles"], ["surface", "floor"]]) {
      await changePanes(page, value, () => choose(page, name, value));
    }
  }));

test("the filters chosen before pixel art come back after it", () =>
  withPage(browser, {}, async (page) => {
    await chooseFilters(page, "trilinear", "supersampling");
    const own = await pictureFile(page, "dot.png", [8, 8], (pen) => pen.fillRect(2, 2, 4, 4));
    for (const leave of [() => upload(page, own), () => choose(page, "texture", "tiles")]) {
      await choose(page, "texture", "pixel art");
      assert.deepEqual(await chosenFilters(page), ["Nearest", "ewa-crisp, pixel art"]);
      await leave();
      assert.deepEqual(await chosenFilters(page), ["Trilinear", "Supersampling"]);
      await choose(page, "texture", "text");
      assert.deepEqual(await chosenFilters(page), ["Trilinear", "Supersampling"]);
    }
  }));

test("Nearest shows hard texels where the picture shrinks", () =>
  withPage(browser, {}, async (page) => {
    await upload(page, await pictureFile(page, "stripes.png", [1024, 1024], (pen) => {
      for (let x = 0; x < 1024; x++) Object.assign(pen, { fillStyle: x & 1 ? "#f00" : "#00f" }).fillRect(x, 0, 1, 1024);
    }));
    await chooseFilters(page, "nearest", "trilinear");
    const mixed = (await panesOf(page)).map((pane) => shareOf(pane, ({ red, blue }) => red > 100 && blue > 100));
    assert.ok(mixed[0] === 0 && mixed[1] > 0.2, `${mixed} of the pixels mix two texels`);
  }));

/** Runs in the page, and gives the prose a colour that nothing else has. */
function paintSmallPrintBlue() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (...parameters) {
    if (/^2\dpx system-ui/.test(this.font)) this.fillStyle = "#00f";
    fillText.apply(this, parameters);
  };
}

test("the loupes start on the small print, also in a wide or a tall picture", () =>
  withPage(browser, { prepare: paintSmallPrintBlue, viewport: { width: 900, height: 600 } }, async (page) => {
    const assertOnPrint = async (what, least) => {
      for (const loupe of await pixelsOf(page, ".loupe")) {
        const share = shareOf(loupe, ({ red, blue }) => blue - red > 15 && red > 60);
        assert.ok(share > least, `${what}: print fills ${share} of the loupe`);
      }
    };
    await assertOnPrint("the text", 0.25);
    for (const size of [[1600, 300], [300, 1600]]) {
      await page.hover(".picture");
      await upload(page, await pictureFile(page, "sign.png", size, (pen) => {
        const { width, height } = pen.canvas;
        Object.assign(pen, { fillStyle: "#fff", font: "20px system-ui" }).fillRect(0, 0, width, height);
        for (let line = 0; line < 5; line++) pen.fillText("the small print", width - 160, height - 20 - 22 * line);
      }));
      await assertOnPrint(size, 0.1);
    }
  }));

test("the keyboard reaches the loupes, which never cover what they look at", () =>
  withPage(browser, {}, async (page) => {
    for (let stop = 0; stop < 3; stop++) await page.keyboard.press("Tab");
    for (const [key, axis, sign] of [["ArrowRight", "x", 1], ["ArrowUp", "y", -1], ["ArrowLeft", "x", -1], ["ArrowDown", "y", 1]]) {
      const [before, [, loupe]] = [await boxOf(page, ".spot"), await pixelsOf(page, ".loupe")];
      await page.keyboard.press(key);
      await eventually(key, async () => Math.sign((await boxOf(page, ".spot"))[axis] - before[axis]) === sign);
      assert.ok(distance(loupe, (await pixelsOf(page, ".loupe"))[1]) > 0);
    }
    await page.keyboard.down("Shift");
    for (let step = 0; step < 20; step++) await page.keyboard.press(step & 1 ? "ArrowDown" : "ArrowRight");
    const pane = await boxOf(page, "figure");
    await eventually("the corner", async () => boxOf(page, ".spot").then(({ right, bottom }) => Math.hypot(right - pane.right, bottom - pane.bottom) < 3));
    assert.ok((await boxOf(page, ".loupe")).bottom < (await boxOf(page, ".spot")).top);
  }));

/** Runs in the page. */
function offerResets() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, settings) {
    const context = getContext.call(this, kind, settings);
    if (kind === "webgl2") window.resetGpu = () => context.getExtension("WEBGL_lose_context").loseContext();
    return context;
  };
  // However slow the test is, its resets come in quick succession.
  const now = performance.now.bind(performance);
  performance.now = () => now() / 1000;
}

test("after a reset of the GPU, the page says so and works", () =>
  withPage(browser, { prepare: offerResets }, async (page) => {
    const reset = async (selector, wanted) => {
      await page.evaluate(() => window.resetGpu());
      await waitFor(page, (where, text) => document.querySelector(where).textContent.includes(text), selector, wanted);
    };
    const before = await panesOf(page);
    const assertAsBefore = async () => assert.deepEqual((await panesOf(page)).map((pane, side) => distance(pane, before[side])), [0, 0]);
    await reset("#message", "reset the GPU. The picture is drawn afresh");
    await drawn(page);
    await page.click(".picture");
    await assertAsBefore();
    await changePanes(page, "the rings", () => choose(page, "texture", "rings"));

    await reset("#message", "reset the GPU. Change a setting");
    await choose(page, "texture", "text");
    await assertAsBefore();

    await page.click("#measure");
    await reset("#status", "reset the GPU");
    await measurementEnded(page);
    await drawn(page);
    await assertAsBefore();
    assert.equal(await textOf(page, "#message"), "");
  }));
