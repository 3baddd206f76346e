// What a visitor sees and takes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import test, { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { LANGUAGES, callOf } from "../../web/src/languages.mjs";
import { OUTPUT, choose, copiedBy, launch, textOf, upload, waitFor, withPage } from "./browser.mjs";
import { ROOT } from "./tools.mjs";

const PHONE = { width: 360, height: 740, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
const exported = (name) => readFileSync(`${ROOT}shaders/export/${name}`, "utf8");
const browser = await launch();
after(() => browser.close());

const chosenFilters = (page) => page.$$eval("select", (menus) => menus.map((menu) => menu.selectedOptions[0].text));

/** The green of each pane. */
const panesOf = (page) =>
  page.$$eval(".picture", (canvases) => canvases.map((canvas) => {
    const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    pen.drawImage(canvas, 0, 0);
    return [...pen.getImageData(0, 0, canvas.width, canvas.height).data.filter((_, at) => at % 4 === 1)];
  }));
const distance = (p, q) => Math.sqrt(p.reduce((sum, value, at) => sum + (value - q[at]) ** 2, 0) / p.length);

async function eventually(what, look) {
  for (let tries = 0; tries < 600; tries++, await sleep(100)) {
    const found = await look();
    if (found) return found;
  }
  assert.fail(`no sign of ${what}`);
}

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

test("each setting changes the picture, and the call follows", () =>
  withPage(browser, {}, async (page) => {
    await page.screenshot({ path: `${OUTPUT}/window.png` });
    for (const [name, value] of [["mips", "off"], ["texture", "rings"], ["texture", "pixel art"]]) {
      await changePanes(page, value, () => choose(page, name, value));
    }
    assert.deepEqual(await chosenFilters(page), ["Nearest", "ewa-crisp, pixel art"]);
    assert.match(await textOf(page, "#call"), /levels = 1;.*tf_magnify_pixel/s);
    for (const [name, value] of [["texture", "tiles"], ["surface", "floor"]]) await changePanes(page, value, () => choose(page, name, value));
    assert.deepEqual(await chosenFilters(page), ["Anisotropic 16×", "ewa-crisp"]);

    writeFileSync(`${OUTPUT}/notes.png`, "not a picture");
    await upload(page, `${OUTPUT}/notes.png`);
    assert.match(await textOf(page, "#message"), /cannot read notes.png/);
    await changePanes(page, "the user's image", () => upload(page, `${OUTPUT}/window.png`));
  }));

test("a phone with no WebGL2 and no clipboard object still gets every file", () => {
  const prepare = () => {
    HTMLCanvasElement.prototype.getContext = () => null;
    delete Navigator.prototype.clipboard;
  };
  return withPage(browser, { viewport: PHONE, prepare }, async (page) => {
    assert.match(await textOf(page, "#message"), /needs WebGL2/);
    for (const [index, { ending }] of LANGUAGES.entries()) {
      const name = `ewa_crisp.${ending}`;
      rmSync(`${OUTPUT}/${name}`, { force: true });
      await choose(page, "language", index);
      await page.tap("#download");
      await eventually(name, () => existsSync(`${OUTPUT}/${name}`) && readFileSync(`${OUTPUT}/${name}`, "utf8") === exported(name));
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
    }
    assert.equal(await copiedBy(page, "#copy-file"), exported("ewa_crisp.gdshaderinc"));
    assert.equal(await copiedBy(page, "#copy-call"), await textOf(page, "#call"));
  });
});

test("each call names what its file holds, and compiles where glslc reads the language", () => {
  const glsl = (version) => (file, call) => `#version ${version}\n${file}
    layout(binding = 0) uniform sampler2D image; layout(location = 0) in vec2 uv; layout(location = 0) out vec4 result;
    void main() {\n${call}\nresult = color; }`;
  const hlsl = (file, call) => `${file}\nTexture2D image; SamplerState samp; float4 main(float2 uv : UV) : SV_Target {\n${call}\nreturn color; }`;
  const callers = { glsl: ["glsl", glsl("450")], "es.glsl": ["glsl", glsl("310 es")], hlsl: ["hlsl", hlsl] };
  for (const language of LANGUAGES) {
    for (const isPlain of [true, false]) {
      const [file, call] = [exported(`ewa_crisp.${language.ending}`), callOf(language, { hasMips: isPlain, isPixelArt: !isPlain })];
      for (const name of call.match(/tf_\w+|(?<=options\.)\w+/g)) assert.match(file, new RegExp(`\\b${name}\\b`), `${language.label} has no ${name}`);
      const [dialect, caller] = callers[language.ending] ?? [];
      if (caller) execFileSync("glslc", ["-x", dialect, "-fshader-stage=frag", "-fauto-bind-uniforms", "-o", "-", "-"], { input: caller(file, call) });
    }
  }
});

test("a reset of the GPU is reported", () => {
  const prepare = () => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, settings) {
      const context = getContext.call(this, kind, settings);
      if (kind === "webgl2") window.loseContext = () => context.getExtension("WEBGL_lose_context").loseContext();
      return context;
    };
  };
  return withPage(browser, { prepare }, async (page) => {
    page.removeAllListeners("console");
    await page.click("#measure");
    await page.evaluate(() => window.loseContext());
    await waitFor(page, () => !document.querySelector("#measure").disabled);
    assert.match(await textOf(page, "#verdict"), /reset the GPU/);
  });
});
