// Draws each model of shots.json on a GPU that has no BC formats, as a phone's has none.
import { answer } from "./cases.js";

const { getExtension } = WebGL2RenderingContext.prototype;
WebGL2RenderingContext.prototype.getExtension = function (name) {
  return /s3tc|bptc|rgtc/.test(name) ? null : getExtension.call(this, name);
};

// Each texture of a baked model must reach the GPU as blocks.
let compressed = 0;
for (const name of ["compressedTexImage2D", "compressedTexSubImage2D"]) {
  const upload = WebGL2RenderingContext.prototype[name];
  WebGL2RenderingContext.prototype[name] = function (target, level, ...rest) {
    if (level === 1) compressed++;
    return upload.call(this, target, level, ...rest);
  };
}

/** `draw(shot)` loads and draws a model, and gives the canvas. */
export async function drawShots(draw) {
  try {
    const pictures = [];
    for (const shot of await (await fetch("shots.json")).json()) pictures.push((await draw(shot)).toDataURL().split(",")[1]);
    await answer(compressed >= 4 ? { pictures } : { error: `only ${compressed} chains were compressed` });
  } catch (error) {
    await answer({ error: `${error?.message ?? error}` });
  }
}
