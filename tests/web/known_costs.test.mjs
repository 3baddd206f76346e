// The measurement from its button to its table, on a GPU whose costs are known.

import assert from "node:assert/strict";
import test, { after } from "node:test";

import { OUTPUT, PHONE, boxOf, choose, drawn, drop, launchChromium, measured, measurementEnded } from "./browser.mjs";
import { pictureFile, textOf, waitFor, withPage } from "./browser.mjs";

/** The milliseconds of a pass, by the call that the shader's `main` makes. */
const COSTS = { texture: 0.4567, supersampled: 1.8, tf_ewa_crisp: 1.234, tf_ewa_fast: 20, tf_ewa: 150 };
const CALLS = {
  "Anisotropic 16×": "texture", Supersampling: "supersampled", "ewa-crisp": "tf_ewa_crisp", "ewa-fast": "tf_ewa_fast", ewa: "tf_ewa", Trilinear: "texture",
};

const browser = await launchChromium();
after(() => browser.close());

/**
 * Runs in the page. A measurement's draws are not made, but advance the page's clock by their cost. Timer queries go through the
 * browser, and report that cost times `window.timerScale`. While `window.holdsQueries`, none is ready, so a test has time to step in.
 */
function simulateCosts({ costs, hasTimer }) {
  const gl = WebGL2RenderingContext.prototype;
  const [shaderCosts, queryTimes] = [new Map(), new Map()];
  let [now, openQuery] = [0, null];
  const replace = (name, replacement) => {
    const real = gl[name];
    gl[name] = function (...parameters) {
      return replacement.call(this, () => real.apply(this, parameters), ...parameters);
    };
  };
  window.timerScale = 1;
  performance.now = () => (now += 0.0001);
  replace("getExtension", (real, name) => (name.includes("timer_query") && !hasTimer ? null : real()));
  replace("shaderSource", (real, shader, source) => (shaderCosts.set(shader, costs[source.match(/void main.*color = (\w+)\(/s)?.[1]] ?? 0), real()));
  replace("drawArraysInstanced", function (real, _mode, _first, _count, bands) {
    if (!this.getParameter(this.FRAMEBUFFER_BINDING)) return real();
    const [, , width, height] = this.getParameter(this.VIEWPORT);
    const cost = Math.max(...this.getAttachedShaders(this.getParameter(this.CURRENT_PROGRAM)).map((shader) => shaderCosts.get(shader)));
    now += (cost * width * height * bands) / (1920 * 1080 * 8);
  });
  replace("beginQuery", (real, _, query) => (queryTimes.set((openQuery = query), now), real()));
  replace("endQuery", (real) => (queryTimes.set(openQuery, now - queryTimes.get(openQuery)), real()));
  replace("getQueryParameter", function (real, query, name) {
    if (name === this.QUERY_RESULT) return 1e6 * window.timerScale * queryTimes.get(query);
    window.isStalled = window.holdsQueries;
    return !window.holdsQueries && real();
  });
}

function assertKnownCosts({ markdown, rows }) {
  const sampler = rows["Anisotropic 16×"];
  for (const [label, call] of Object.entries(CALLS)) {
    assert.equal(rows[label].ms, Number(COSTS[call].toPrecision(3)), markdown);
    if (rows[label] !== sampler) assert.ok(Math.abs(rows[label].added - (rows[label].ms - sampler.ms)) < 1e-9, markdown);
  }
  assert.match(markdown, /ewa-crisp takes 0\.773 ± 0\.00\d ms more than the sampler/);
}

const withTimer = { prepare: simulateCosts, parameter: { costs: COSTS, hasTimer: true } };

test("timer queries give the known costs, and a timer that lies is set aside", () =>
  withPage(browser, withTimer, async (page) => {
    for (const [scale, clock] of [[1, /Timed by the GPU's timer/], [3, /browser's clock.*could not be believed/]]) {
      await page.evaluate((value) => (window.timerScale = value), scale);
      const result = await measured(page);
      assert.match(result.markdown, clock);
      assertKnownCosts(result);
    }
  }));

test("a narrow phone with no timer gives them too, in a table that fits", () =>
  withPage(browser, { prepare: simulateCosts, parameter: { costs: COSTS, hasTimer: false }, viewport: PHONE }, async (page) => {
    await choose(page, "mips", "off");
    const result = await measured(page);
    assert.match(result.markdown, /text, 1024×640, with no mips\. Timed by the browser's clock.*offers no GPU timer/);
    assertKnownCosts(result);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
    const overflowing = await page.$$eval("th, td", (cells) => cells.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent));
    assert.deepEqual(overflowing, []);
    await page.screenshot({ path: `${OUTPUT}/phone.png`, fullPage: true });
  }));

test("Stop, Esc, a hidden tab and a dropped picture each end a measurement, and the last result stays", () =>
  withPage(browser, withTimer, async (page) => {
    const resultOf = () => page.$$eval("#verdict, table, #conditions", (parts) => parts.map((part) => part.offsetHeight && part.innerText));
    await measured(page);
    const result = await resultOf();
    assert.ok(result.every(Boolean));
    await page.evaluate(() => (window.holdsQueries = true));
    const hide = async () => {
      const other = await browser.newPage();
      await other.bringToFront();
      await measurementEnded(page);
      await other.close();
      await page.bringToFront();
    };
    const files = [await pictureFile(page, "square.png", [8, 8], (pen) => pen.fillRect(2, 2, 4, 4))];
    const stops = [
      [() => page.click("#stop"), /^Stopped\./],
      [() => page.keyboard.press("Escape"), /^Stopped\./],
      [hide, /tab was hidden/],
      [() => drop(page, { files }), /to show your image/],
    ];
    for (const [stop, reason] of stops) {
      await page.evaluate(() => (window.isStalled = false));
      await page.click("#measure");
      await waitFor(page, () => window.isStalled);
      const { top, bottom } = await boxOf(page, "#stop");
      assert.ok(top >= 0 && bottom > top && bottom <= page.viewport().height, "Stop is out of view");
      assert.deepEqual(await resultOf(), result);
      await stop();
      await measurementEnded(page);
      await drawn(page);
      assert.match(await textOf(page, "#status"), reason);
      assert.deepEqual(await resultOf(), result);
      assert.equal(await page.evaluate(() => document.activeElement.id), "measure-here");
    }
    assert.ok(await page.$("#own.chosen"));
  }));
