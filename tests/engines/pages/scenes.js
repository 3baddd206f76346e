// Draws each scene of scenes.json in an engine, and posts the pictures. Any warning or error fails the run.

const answer = (body) => fetch("answer", { method: "POST", body: JSON.stringify(body) });
let current = "start";
const faults = [];
function fail(...words) {
  faults.push(`${current}: ${words.map((word) => word?.stack ?? word).join(" ")}`.slice(0, 1000));
  // The cause often follows in a later message.
  setTimeout(() => answer({ error: faults.join("\n") }), 500);
}
console.warn = console.error = fail;
addEventListener("error", (event) => fail(event.error));
addEventListener("unhandledrejection", (event) => fail(event.reason));

export const canvasOf = (width, height) => Object.assign(document.createElement("canvas"), { width, height });

/** The indices of two triangles for each four corners. */
export const indicesOf = (corners) => corners.flatMap((_, first) => (first % 4 ? [] : [0, 1, 2, 0, 2, 3].map((index) => first + index)));

async function videoOf(canvas) {
  const video = Object.assign(document.createElement("video"), { muted: true, srcObject: canvas.captureStream() });
  const playing = video.play();
  canvas.getContext("2d").drawImage(canvas, 0, 0);
  await playing;
  return video;
}

/** A live canvas starts blank, and `paint` fills it once the material has been drawn. */
async function sourceOf({ image, kind }) {
  const picture = Object.assign(new Image(), { src: `${image}.png` });
  await picture.decode();
  const canvas = canvasOf(picture.width, picture.height);
  const context = canvas.getContext("2d");
  const paint = () => context.drawImage(picture, 0, 0);
  if (kind !== "canvas") paint();
  return { kind, canvas, url: picture.src, paint: kind === "canvas" ? paint : undefined, video: kind === "video" ? await videoOf(canvas) : undefined };
}

async function pictureOf(engine, scene, isUpgraded, scale) {
  const repaints = [];
  async function textureOf(role, map) {
    const source = await sourceOf(map);
    const texture = await engine.texture(source, role === "color" || role === "emissive" || role === "light");
    if (source.paint) repaints.push(() => (source.paint(), engine.update(texture)));
    if (source.kind === "late") repaints.push(() => engine.load(texture, source.url));
    return texture;
  }
  const maps = {};
  for (const [role, map] of Object.entries(scene.maps)) maps[role] = await textureOf(role, map);
  const first = scene.first_color ? { color: await textureOf("color", scene.first_color) } : maps;

  let material = engine.material(scene, first);
  const draw = (drawn = material) => engine.draw(drawn, scene, scene.size.map((side) => side * scale));
  const options = scene.every_map ? { maps: engine.everyMap } : scene.options;
  if (scene.window) engine.setWindow(maps.color, scene.window);
  // Every other case upgrades a material that has not been drawn.
  if (scene.step === "drawn") await draw();
  if (isUpgraded && scene.step === "shared") await draw(engine.upgrade(engine.material(scene, maps), options));
  else if (isUpgraded) engine.upgrade(material, options);
  if (scene.first_color || scene.step || repaints.length > 0) await draw();
  if (scene.first_color) engine.setColorMap(material, maps.color);
  for (const repaint of repaints) await repaint();
  if (isUpgraded && ["restore", "again"].includes(scene.step)) engine.restore(material);
  if (isUpgraded && scene.step === "again") await draw().then(() => engine.upgrade(engine.upgrade(material)));
  if (scene.step === "cell") engine.setWindow(maps.color, [0.25, 0.5, 0.5, 0.75]);
  // WebGPURenderer tells of a change only while it draws, so a new shader comes a frame later.
  if (scene.step === "cell" && !scene.window && engine.noticesLate) await draw();
  material = engine.steps[scene.step]?.(material, isUpgraded) ?? material;
  return (await draw()).toDataURL().split(",")[1];
}

export async function drawScenes(engineOf) {
  const { backend, scenes } = await (await fetch("scenes.json")).json();
  const engine = await engineOf(backend);
  const pictures = {};
  for (const scene of scenes) {
    current = scene.name;
    pictures[scene.name] = [await pictureOf(engine, scene, false, 1), await pictureOf(engine, scene, true, 1)];
    if (scene.supersampling) pictures[scene.name].push(await pictureOf(engine, scene, false, scene.supersampling));
  }
  if (faults.length === 0) answer(pictures);
}
