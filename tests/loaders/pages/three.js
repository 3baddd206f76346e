import { drawCases } from "./cases.js";
import * as THREE from "three";
import { DDSLoader } from "three/addons/loaders/DDSLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";

const renderer = new THREE.WebGLRenderer({ alpha: true, premultipliedAlpha: false });
const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
const loaders = new Map();
// What Basis Universal must become, with and without alpha, where a GPU has only this family of blocks.
const TRANSCODED = {
  bptc: [THREE.RGBA_BPTC_Format],
  astc: [THREE.RGBA_ASTC_4x4_Format],
  etc2: [THREE.RGBA_ETC2_EAC_Format, THREE.RGB_ETC2_Format],
};

async function load({ file, gpu, is_color }) {
  if (file.endsWith(".dds")) {
    const texture = await new DDSLoader().loadAsync(file);
    return Object.assign(texture, { colorSpace: is_color ? THREE.SRGBColorSpace : THREE.NoColorSpace });
  }
  if (!loaders.has(gpu)) {
    for (const loader of loaders.values()) loader.dispose();
    loaders.clear();
    const workerConfig = { [`${gpu}Supported`]: true };
    loaders.set(gpu, Object.assign(new KTX2Loader().setTranscoderPath("basis/").setWorkerLimit(1), { workerConfig }));
  }
  const texture = await loaders.get(gpu).loadAsync(file);
  if (gpu && !TRANSCODED[gpu].includes(texture.format)) throw new Error(`it became the format ${texture.format}`);
  return texture;
}

drawCases(async (item) => {
  const material = new THREE.MeshBasicMaterial({ map: await load(item), transparent: true, blending: THREE.NoBlending });
  const quad = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material);
  renderer.outputColorSpace = item.is_color ? THREE.SRGBColorSpace : THREE.LinearSRGBColorSpace;
  return (width, height) => {
    renderer.setSize(width, height);
    renderer.render(quad, camera);
    return renderer.getContext();
  };
});
