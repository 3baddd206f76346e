import { drawShots } from "./shots.js";
import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";

const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
const loader = new GLTFLoader().setKTX2Loader(new KTX2Loader().setTranscoderPath("basis/").setWorkerLimit(1).detectSupport(renderer));

drawShots(async ({ file, size: [width, height], eye, target, fov, sun }) => {
  const light = new THREE.DirectionalLight("white", 1.5);
  light.position.set(...sun);
  const scene = new THREE.Scene().add((await loader.loadAsync(file)).scene, light, new THREE.AmbientLight("white", 2));
  scene.background = new THREE.Color("#c4d6e8");
  const camera = new THREE.PerspectiveCamera(fov, width / height, 0.1, 100);
  camera.position.set(...eye);
  camera.lookAt(...target);
  renderer.setSize(width, height);
  renderer.render(scene, camera);
  return renderer.domElement;
});
