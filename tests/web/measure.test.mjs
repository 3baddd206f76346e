// The page's measurement, against `texfilter bench` on the same driver and against a known cost.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import test, { after } from "node:test";

import { TILE, VIEWS, matrixOf } from "../../web/src/clarity.mjs";
import { OUTPUT, choose, copiedBy, launch, waitFor, withPage } from "./browser.mjs";

const TEXTURE = `${OUTPUT}/tile.png`;
const BENCH_NAMES = { "Anisotropic 16×": "hw-aniso", Trilinear: "hw-trilinear", "ewa-crisp": "ewa-crisp", "ewa-fast": "ewa-fast" };
/** The row of `ewa` then does the work of `ewa-fast` four times. */
const FOUR_TIMES = `
vec4 four_times(sampler2D tex, vec2 uv, vec2 ddx, vec2 ddy, tf_options options) {
    vec4 sum = vec4(0.0);
    for (float turn = 0.0; turn < 4.0; turn++) sum += tf_ewa_fast(tex, uv + 0.123 * turn, ddx, ddy, options);
    return sum / 4.0;
}
#define tf_ewa four_times
`;

const MOST_ATTEMPTS = 6;

const browser = await launch();
after(() => browser.close());

function texfilter(...flags) {
  const driver = execFileSync("dpkg", ["-L", "chromium-common"], { encoding: "utf8" }).match(/^.*\/vk_swiftshader_icd\.json$/m)[0];
  return execFileSync(process.env.TEXFILTER, flags, { encoding: "utf8", env: { ...process.env, VK_ICD_FILENAMES: driver }, stdio: "pipe" });
}

/** Presses the button, and reads the result from the Markdown that it copies. */
async function measured(page) {
  await page.click("#measure");
  await waitFor(page, () => !document.querySelector("#measure").disabled);
  assert.ok(await page.$("table:not([hidden])"), await page.$eval("#verdict", (verdict) => verdict.textContent));
  const markdown = await copiedBy(page, "#copy-result");
  const cells = markdown.match(/^\|.*\|$/gm).slice(2).map((line) => line.split("|").slice(1, -1));
  const rows = cells.map(([label, ...figures]) => {
    const [ms, , sharpness, shimmer] = figures.map(parseFloat);
    return [label.trim(), { ms, sharpness, shimmer }];
  });
  return { markdown, rows: Object.fromEntries(rows) };
}

/**
 * The first measurement by this clock in which four times the work reads so. The work that every filter shares is done only once.
 * Other programs may take the cores at any moment, which spoils one measurement. A fault in the page spoils them all.
 */
async function measuredAsFourTimes(context, page, clock) {
  await page.$eval('script[data-file="texfilter.es.glsl"]', (script, more) => (script.text += more), FOUR_TIMES);
  for (let attempt = 1; ; attempt++) {
    const result = await measured(page);
    const ratio = result.rows.ewa.ms / result.rows["ewa-fast"].ms;
    context.diagnostic(`four times the work reads as ${ratio.toFixed(2)}`);
    if (ratio > 3 && ratio < 5 && result.markdown.includes(`Timed by ${clock}`)) return result;
    assert.ok(attempt < MOST_ATTEMPTS, result.markdown);
  }
}

/** The mean scores of each filter under the page's views. */
function benchScores() {
  const filters = Object.values(BENCH_NAMES).map((name) => `--filter=${name}`);
  const results = VIEWS.flatMap((view) => {
    const flags = [`--texture=${TEXTURE}`, `--inverse-matrix=${matrixOf(view, [1, 1])}`, `--size=${view.side}x${view.side}`];
    return JSON.parse(texfilter("bench", "--json", "--stage=fragment", "--repeats=1", ...flags, ...filters)).results;
  });
  const mean = (name, field) => results.filter(({ filter }) => filter === name).reduce((sum, result) => sum + result[field], 0) / VIEWS.length;
  return (name) => ({ sharpness: mean(name, "sharpness_percent"), shimmer: mean(name, "relative_shimmer_percent") });
}

/** Runs in the page. A measurement's last upload is the tile that it scores. */
function keepLastUpload() {
  const { texSubImage2D } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.texSubImage2D = function (...parameters) {
    window.uploaded = parameters.at(-1);
    texSubImage2D.apply(this, parameters);
  };
}

test("by the GPU's timer, four times the work reads so, and the scores agree with bench", (context) =>
  withPage(browser, { prepare: keepLastUpload }, async (page) => {
    const result = await measuredAsFourTimes(context, page, "the GPU's timer");
    assert.match(result.markdown, /^\*\*texfilter on .*SwiftShader.*text, 1024×1024, with mips/s);
    const { side, png } = await page.evaluate(() => ({ side: window.uploaded.width, png: window.uploaded.toDataURL().split(",")[1] }));
    assert.equal(side, TILE);
    writeFileSync(TEXTURE, png, "base64");
    const ofBench = benchScores();
    for (const [label, name] of Object.entries(BENCH_NAMES)) {
      const [found, wanted] = [result.rows[label], ofBench(name)];
      const both = `${name}: sharpness ${found.sharpness} and ${wanted.sharpness.toFixed(1)}, shimmer ${found.shimmer} and ${wanted.shimmer.toFixed(1)}`;
      context.diagnostic(both);
      // The page knows the ideal picture exactly. bench estimates it, and reads about a tenth less shimmer for every filter.
      assert.ok(Math.abs(found.sharpness - wanted.sharpness) < 2 && Math.abs(found.shimmer / wanted.shimmer - 1) < 0.16, both);
    }
  }));

test("on a phone with no timer and no mips, four times the work reads so too", (context) => {
  const prepare = () => {
    const { getExtension } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.getExtension = function (name) {
      return name.includes("timer_query") ? null : getExtension.call(this, name);
    };
  };
  return withPage(browser, { prepare, viewport: { width: 360, height: 740, isMobile: true } }, async (page) => {
    await choose(page, "mips", "off");
    const result = await measuredAsFourTimes(context, page, "the browser's clock");
    assert.match(result.markdown, /text, 1024×1024, with no mips\. Timed by the browser's clock.*offers no GPU timer/);
    assert.ok(result.rows["ewa-crisp"].shimmer < result.rows.Trilinear.shimmer / 3, result.markdown);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const overflowing = await page.$$eval("th, td", (cells) => cells.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent));
    assert.deepEqual(overflowing, []);
    await page.screenshot({ path: `${OUTPUT}/phone.png`, fullPage: true });
  });
});
