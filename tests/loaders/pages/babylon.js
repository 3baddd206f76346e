// First, since Babylon keeps the console's functions as it finds them.
import { drawCases } from "./cases.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { EffectRenderer, EffectWrapper } from "@babylonjs/core/Materials/effectRenderer.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";

const canvas = document.createElement("canvas");
const engine = new Engine(canvas, false, { premultipliedAlpha: false });
const renderer = new EffectRenderer(engine);
// Babylon's materials decode sRGB themselves, so the stored numbers are what they must get.
const fragmentShader = "varying vec2 vUV;\nuniform sampler2D map;\nvoid main() { gl_FragColor = texture2D(map, vUV); }";
const copy = new EffectWrapper({ engine, fragmentShader, samplerNames: ["map"] });

drawCases(async ({ file }) => {
  const texture = await new Promise((resolve, reject) => {
    const loading = new Texture(file, engine, { invertY: false, onLoad: () => resolve(loading), onError: reject });
  });
  await copy.effect.whenCompiledAsync();
  return (width, height) => {
    engine.setSize(width, height);
    copy.onApplyObservable.addOnce(() => copy.effect.setTexture("map", texture));
    renderer.render(copy);
    return canvas.getContext("webgl2");
  };
});
