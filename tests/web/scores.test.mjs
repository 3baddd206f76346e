// The page's scores, against `texfilter bench` on the same driver.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import test, { after } from "node:test";

import { TILE, VIEWS, matrixOf } from "../../web/src/clarity.mjs";
import { OUTPUT, choose, chooseFilters, fileWith, launchChromium, measured, pictureFile, upload, withPage } from "./browser.mjs";

const BENCH_NAMES = { "Anisotropic 16×": "hw-aniso", Trilinear: "hw-trilinear", "ewa-crisp": "ewa-crisp", "ewa-fast": "ewa-fast" };

const browser = await launchChromium();
after(() => browser.close());

/** The mean scores of each filter under the page's views. */
function benchScores(texture) {
  const filters = Object.values(BENCH_NAMES).map((name) => `--filter=${name}`);
  const results = VIEWS.flatMap((view) => {
    const scene = [`--texture=${texture}`, `--inverse-matrix=${matrixOf(view, [1, 1])}`, `--size=${view.side}x${view.side}`];
    const flags = ["bench", "--json", "--device=swiftshader", "--stage=fragment", "--repeats=1", ...scene, ...filters];
    return JSON.parse(execFileSync(process.env.TEXFILTER, flags, { encoding: "utf8", stdio: "pipe" })).results;
  });
  const mean = (name, field) => results.filter(({ filter }) => filter === name).reduce((sum, result) => sum + result[field], 0) / VIEWS.length;
  return (name) => ({ sharpness: mean(name, "sharpness_percent"), finest: mean(name, "finest_percent"), shimmer: mean(name, "relative_shimmer_percent") });
}

/** Runs in the page. A measurement's last upload is the tile that it scores. */
function keepLastUpload() {
  const { texSubImage2D } = WebGL2RenderingContext.prototype;
  WebGL2RenderingContext.prototype.texSubImage2D = function (...parameters) {
    window.uploaded = parameters.at(-1);
    texSubImage2D.apply(this, parameters);
  };
}

test("the scores agree with bench", (context) =>
  withPage(browser, { prepare: keepLastUpload }, async (page) => {
    const result = await measured(page);
    await page.screenshot({ path: `${OUTPUT}/result.png`, fullPage: true });
    assert.match(result.markdown, /^\*\*texfilter on .*SwiftShader.*text, 1024×640, with mips/s);
    const { side, png } = await page.evaluate(() => ({ side: window.uploaded.width, png: window.uploaded.toDataURL().split(",")[1] }));
    assert.equal(side, TILE);
    const ofBench = benchScores(fileWith("tile.png", png, "base64"));
    for (const [label, name] of Object.entries(BENCH_NAMES)) {
      const [found, wanted] = [result.rows[label], ofBench(name)];
      const both = `${name}: ${Object.keys(wanted).map((score) => `${score} ${found[score]} and ${wanted[score].toFixed(1)}`).join(", ")}`;
      context.diagnostic(both);
      // The page knows the ideal picture exactly. bench estimates it, and reads about a tenth less shimmer for every filter.
      assert.ok(Math.abs(found.shimmer / wanted.shimmer - 1) < 0.16, both);
      // That estimate is poorest next to the pixels' own limit, where the finest band lies.
      assert.ok(Math.abs(found.sharpness - wanted.sharpness) < 2 && Math.abs(found.finest - wanted.finest) < 3, both);
    }
  }));

test("a slide with one word is scored on that word, and Nearest is not Trilinear", () =>
  withPage(browser, {}, async (page) => {
    await upload(page, await pictureFile(page, "slide.png", [1920, 1080], (pen) => {
      Object.assign(pen, { fillStyle: "#fff", font: "24px sans-serif" }).fillRect(0, 0, 1920, 1080);
      Object.assign(pen, { fillStyle: "#000" }).fillText("Questions?", 200, 190);
    }));
    await choose(page, "mips", "off");
    await chooseFilters(page, "nearest");
    const { markdown, rows } = await measured(page);
    for (const { sharpness, finest } of Object.values(rows)) assert.ok(sharpness > 50 && finest > 20 && finest < 110, markdown);
    assert.ok(rows.Nearest.shimmer > 1.2 * rows.Trilinear.shimmer && rows.Nearest.finest > 1.1 * rows.Trilinear.finest, markdown);
    assert.ok(rows["ewa-crisp"].shimmer < rows.Trilinear.shimmer / 3, markdown);
  }));
