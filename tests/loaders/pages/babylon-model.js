// First, since Babylon keeps the console's functions as it finds them.
import { drawShots } from "./shots.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import "@babylonjs/core/Loading/loadingScreen.js";
import { AppendSceneAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { KhronosTextureContainer2 } from "@babylonjs/core/Misc/khronosTextureContainer2.js";
import { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import "@babylonjs/loaders/glTF/2.0/Extensions/KHR_texture_basisu.js";
import { SRGBColorSpace } from "three";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";

// Babylon fetches its decoder of KTX2 from the network, which no test may. Basis Universal's own
// transcoder, from three.js's package, takes its place behind Babylon's loader.
const transcoder = Object.assign(new KTX2Loader().setTranscoderPath("basis/").setWorkerLimit(1), { workerConfig: { astcSupported: true } });
class KTX2Decoder {
  async decode(bytes) {
    const { mipmaps, format, colorSpace } = await new Promise((resolve, reject) => transcoder.parse(bytes.slice().buffer, resolve, reject));
    return { mipmaps, transcodedFormat: format, isInGammaSpace: colorSpace === SRGBColorSpace, hasAlpha: true };
  }
}
globalThis.KTX2DECODER = { KTX2Decoder, MSCTranscoder: {}, WASMMemoryManager: {} };
KhronosTextureContainer2.DefaultNumWorkers = 0;

const canvas = document.createElement("canvas");
const engine = new Engine(canvas, false, { preserveDrawingBuffer: true });

drawShots(async ({ file, size, eye, target, fov, sun }) => {
  engine.setSize(...size);
  const scene = Object.assign(new Scene(engine), { useRightHandedSystem: true, clearColor: Color4.FromHexString("#c4d6e8ff") });
  Object.assign(new FreeCamera("camera", new Vector3(...eye), scene), { fov: (fov * Math.PI) / 180 }).setTarget(new Vector3(...target));
  new DirectionalLight("sun", new Vector3(...sun).normalize().negate(), scene).intensity = 1.5;
  Object.assign(new HemisphericLight("sky", Vector3.Up(), scene), { intensity: 0.6, groundColor: Color3.White(), specular: Color3.Black() });
  await AppendSceneAsync(file, scene);
  await scene.whenReadyAsync();
  scene.render();
  return canvas;
});
