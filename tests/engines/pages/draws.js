// Times the main thread while an engine draws many materials: as they are, upgraded, and restored.
// Each variant has a frame of its own, so that none slows another's compiled code. They take turns, to share any load.
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Vector3 } from "@babylonjs/core/Maths/math.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
import * as inBabylon from "texfilter/babylon";
import * as inThree from "texfilter/three";
import * as THREE from "three";
import { WebGPURenderer } from "three/webgpu";

const MATERIALS = 500;
const ROUNDS = 100;
const VARIANTS = ["plain", "upgraded", "restored"];
// The quads cover no pixel, which leaves the GPU little to do.
const SIDE = 1e-4;
const TEXELS = new Uint8Array(64).fill(255);

async function threeScene(canvas, backend) {
  const renderer = backend === "webgl" ? new THREE.WebGLRenderer({ canvas }) : await new WebGPURenderer({ canvas, forceWebGL: true }).init();
  const [scene, camera, geometry] = [new THREE.Scene(), new THREE.PerspectiveCamera(), new THREE.PlaneGeometry(SIDE, SIDE)];
  camera.position.set(0.1, 0.1, 5);
  for (let count = 0; count < MATERIALS; count++) {
    const sampler = { minFilter: THREE.LinearMipmapLinearFilter, magFilter: THREE.LinearFilter, generateMipmaps: true, needsUpdate: true };
    scene.add(new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ map: Object.assign(new THREE.DataTexture(TEXELS, 4, 4), sampler) })));
  }
  function draw() {
    // WebGPURenderer skips most of its work for an object that holds still.
    scene.rotation.z += 0.01;
    renderer.render(scene, camera);
  }
  return { scene, draw, ready: () => {}, ...inThree };
}

function babylonScene(canvas) {
  const scene = new Scene(new Engine(canvas));
  new FreeCamera("camera", new Vector3(0.1, 0.1, -5), scene);
  for (let count = 0; count < MATERIALS; count++) {
    const material = Object.assign(new PBRMaterial("", scene), { albedoTexture: RawTexture.CreateRGBATexture(TEXELS, 4, 4, scene) });
    CreatePlane("", { size: SIDE }, scene).material = material;
  }
  return { scene, draw: () => scene.render(), ready: () => scene.whenReadyAsync(), ...inBabylon };
}

/** Returns a function that gives the milliseconds of a frame. */
window.timerOf = async (run, variant) => {
  const [engine, backend] = run.split("-");
  const canvas = Object.assign(document.createElement("canvas"), { width: 2, height: 2 });
  const { scene, draw, ready, upgrade, restore } = await (engine === "three" ? threeScene : babylonScene)(canvas, backend);
  for (const step of { plain: [], upgraded: [upgrade], restored: [upgrade, restore] }[variant]) {
    step(scene);
    await ready();
    draw();
  }
  await ready();
  return () => {
    const start = performance.now();
    draw();
    const time = performance.now() - start;
    // This waits for the GPU, whose queue would otherwise hold up the next turn.
    canvas.toDataURL();
    return time;
  };
};

async function compare() {
  const { run } = await (await fetch("draws.json")).json();
  const timers = [];
  for (const variant of VARIANTS) {
    const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { src: "page.html" }));
    await new Promise((resolve) => frame.addEventListener("load", resolve));
    timers.push(await frame.contentWindow.timerOf(run, variant));
  }
  const rounds = [];
  while (rounds.length < ROUNDS) {
    rounds.push(timers.map((timer) => timer()));
    await new Promise(requestAnimationFrame);
  }
  return Object.fromEntries(VARIANTS.map((variant, index) => [variant, rounds.map((times) => times[index])]));
}

if (window === top) {
  compare().catch((error) => ({ error: error.stack })).then((answer) => fetch("answer", { method: "POST", body: JSON.stringify(answer) }));
}
