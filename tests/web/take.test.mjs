// The shader files and calls that a visitor takes.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import test, { after } from "node:test";

import { LANGUAGES, SHADERS, callOf, fileOf, samplerAdviceOf } from "../../web/src/languages.mjs";
import { OUTPUT, PHONE, choose, chooseFilters, copiedBy, eventually, launchChromium, textOf, withPage } from "./browser.mjs";
import { ROOT } from "./tools.mjs";

const exported = (name) => readFileSync(`${ROOT}shaders/export/${name}`, "utf8");
const browser = await launchChromium();
after(() => browser.close());

test("the file and the call follow the filter and the texture on the stage", () =>
  withPage(browser, {}, async (page) => {
    const assertOffers = async (file, call) => {
      assert.equal(await textOf(page, "#download"), `Download ${file}`);
      assert.match(await textOf(page, "#call"), call);
    };
    await assertOffers("ewa_crisp.glsl", /^vec4 color = tf_ewa_crisp\(/);
    await chooseFilters(page, "fast");
    await assertOffers("ewa_fast.glsl", /^vec4 color = tf_ewa_fast\(/);
    assert.equal(await copiedBy(page, "#copy-file"), exported("ewa_fast.glsl"));
    await chooseFilters(page, null, "ewa");
    await assertOffers("texfilter.glsl", /tf_ewa\(/);
    await chooseFilters(page, null, "trilinear");
    await assertOffers("ewa_fast.glsl", /tf_ewa_fast\(/);
    await choose(page, "texture", "pixel art");
    await choose(page, "mips", "off");
    await assertOffers("ewa_crisp.glsl", /levels = 1;.*tf_magnify_pixel.*tf_ewa_crisp\(/s);
  }));

test("a phone with no WebGL2 and no clipboard object still gets every file", () => {
  const prepare = () => {
    HTMLCanvasElement.prototype.getContext = () => null;
    delete Navigator.prototype.clipboard;
  };
  return withPage(browser, { viewport: PHONE, prepare }, async (page) => {
    assert.match(await textOf(page, "#message"), /needs WebGL2/);
    for (const [shader, language] of Object.keys(SHADERS).flatMap((name) => LANGUAGES.map((each) => [name, each]))) {
      const [name, saved] = [fileOf(language, shader), `${OUTPUT}/${fileOf(language, shader)}`];
      rmSync(saved, { force: true });
      await choose(page, "shader", shader);
      await choose(page, "language", language.label);
      await page.tap("#download");
      await eventually(name, () => existsSync(saved) && readFileSync(saved, "utf8") === exported(name));
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
    }
    assert.equal(await copiedBy(page, "#copy-file"), exported("texfilter.gdshaderinc"));
    assert.equal(await copiedBy(page, "#copy-call"), await textOf(page, "#call"));
  });
});

test("each call names what its file holds, and compiles where glslc reads the language", () => {
  const glsl = (version) => (file, call) => `#version ${version}\nprecision highp float;\n${file}
    layout(binding = 0) uniform sampler2D image; layout(location = 0) in vec2 uv; layout(location = 0) out vec4 result;
    void main() {\n${call}\nresult = color; }`;
  const hlsl = (file, call) => `${file}\nTexture2D image; SamplerState samp; float4 main(float2 uv : UV) : SV_Target {\n${call}\nreturn color; }`;
  const callers = { glsl: ["glsl", glsl("450")], "es.glsl": ["glsl", glsl("310 es")], hlsl: ["hlsl", hlsl] };
  for (const [shader, language] of Object.keys(SHADERS).flatMap((name) => LANGUAGES.map((each) => [name, each]))) {
    const file = exported(fileOf(language, shader));
    assert.match(samplerAdviceOf(file), /^.*linear.*\.$/i, `${fileOf(language, shader)} names no sampler`);
    for (const isPlain of [true, false]) {
      const call = callOf(language, shader, { hasMips: isPlain, isPixelArt: !isPlain });
      for (const name of call.match(/tf_\w+|(?<=options\.)\w+/g)) assert.match(file, new RegExp(`\\b${name}\\b`), `${language.label} has no ${name}`);
      const [dialect, caller] = callers[language.ending] ?? [];
      if (caller) execFileSync("glslc", ["-x", dialect, "-fshader-stage=frag", "-fauto-bind-uniforms", "-o", "/dev/null", "-"], { input: caller(file, call) });
    }
  }
});
