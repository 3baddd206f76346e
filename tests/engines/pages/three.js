// First, so that it hears of any error.
import { drawScenes, indicesOf } from "./scenes.js";
import { glsl } from "texfilter/shaders";
import { restore, upgrade } from "texfilter/three";
import * as THREE from "three";
import { DDSLoader } from "three/addons/loaders/DDSLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";
import { texture as textureNode } from "three/tsl";
import { MeshBasicNodeMaterial, WebGPURenderer } from "three/webgpu";

const keepRed = (shader) => {
  shader.fragmentShader = shader.fragmentShader.replace("#include <map_fragment>", "$&\ndiffuseColor.gb *= 0.0;");
};

async function rendererOf(backend) {
  if (backend === "webgl") return new THREE.WebGLRenderer();
  const renderer = new WebGPURenderer({ forceWebGL: backend === "fallback" });
  await renderer.init();
  if (backend === "webgpu" && !renderer.backend.isWebGPUBackend) throw new Error("there is no WebGPU");
  return renderer;
}

/** A shader of the user's own, on an array whose second layer holds the map. */
function arrayMaterialOf({ image }, isFiltered) {
  const { width, height } = image;
  const layers = new Uint8Array(8 * width * height);
  layers.set(image.getContext("2d").getImageData(0, 0, width, height).data, 4 * width * height);
  const array = new THREE.DataArrayTexture(layers, width, height, 2);
  Object.assign(array, { minFilter: THREE.LinearFilter, magFilter: THREE.LinearFilter, colorSpace: THREE.SRGBColorSpace, needsUpdate: true });
  const lookup = isFiltered ? "tf_ewa_crisp(layers, vec3(at, 1.0), dFdx(at), dFdy(at), options)" : "texture(layers, vec3(at, 1.0))";
  return new THREE.ShaderMaterial({
    uniforms: { layers: { value: array } },
    vertexShader: "out vec2 at; void main() { at = uv; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }",
    fragmentShader: `${glsl}
      uniform sampler2DArray layers;
      in vec2 at;
      void main() {
        tf_options options = tf_defaults();
        options.levels = 1;
        gl_FragColor = linearToOutputTexel(${lookup});
      }`,
  });
}

async function textureOf({ kind, canvas, video, url }) {
  if (kind === "bitmap") return new THREE.Texture(await createImageBitmap(canvas));
  if (kind === "late") return new THREE.Texture();
  if (kind === "compressed") return new DDSLoader().loadAsync(url.replace(/png$/, "dds"));
  return video ? new THREE.VideoTexture(video) : new THREE.CanvasTexture(canvas);
}

drawScenes(async (backend) => {
  const renderer = await rendererOf(backend);
  const camera = new THREE.PerspectiveCamera(30, 1, 0.1, 1000);
  const mesh = new THREE.Mesh();
  const sprite = new THREE.Sprite();
  sprite.position.z = -0.5 / Math.tan(Math.PI / 12);
  const sun = new THREE.DirectionalLight(0xffffff, 1.5);
  sun.position.set(0.3, 0.4, 1);
  const world = new THREE.Scene().add(mesh, sprite, sun, new THREE.AmbientLight(0xffffff, 1));
  world.background = new THREE.Color("white");

  function renderedCopyOf(map) {
    const target = new THREE.RenderTarget(map.image.width, map.image.height, { colorSpace: map.colorSpace });
    const quad = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), new THREE.MeshBasicMaterial({ map }));
    renderer.setRenderTarget(target);
    renderer.render(quad, new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1));
    renderer.setRenderTarget(null);
    return target.texture;
  }

  function gpuCopyOf(map) {
    const { width, height } = map.image;
    const copy = new THREE.DataTexture(new Uint8Array(4 * width * height), width, height);
    const { LinearFilter } = THREE;
    Object.assign(copy, { minFilter: LinearFilter, magFilter: LinearFilter, anisotropy: 16, colorSpace: map.colorSpace, needsUpdate: true });
    renderer.initTexture(copy);
    renderer.copyTextureToTexture(map, copy);
    return copy;
  }

  return {
    upgrade,
    restore,
    noticesLate: backend !== "webgl",
    everyMap: ["map", "alphaMap", "aoMap", "lightMap", "emissiveMap", "normalMap", "bumpMap", "roughnessMap", "metalnessMap", "clearcoatNormalMap"],
    setWindow({ offset, repeat }, [u0, v0, u1, v1]) {
      offset.set(u0, v0);
      repeat.set(u1 - u0, v1 - v0);
    },
    load: async (texture, url) => Object.assign(texture, { image: await new THREE.ImageLoader().loadAsync(url), needsUpdate: true }),
    update: (texture) => (texture.needsUpdate = true),
    setColorMap: (material, map) => (material.map = map),

    async texture(source, isColor) {
      const { kind } = source;
      if (kind === "ktx2") return new KTX2Loader().detectSupport(renderer).loadAsync(source.url.replace(/png$/, "ktx2"));
      const texture = await textureOf(source);
      texture.colorSpace = isColor ? THREE.SRGBColorSpace : THREE.NoColorSpace;
      texture.wrapS = texture.wrapT = THREE.RepeatWrapping;
      texture.anisotropy = 16;
      texture.needsUpdate = kind !== "late";
      if (kind === "canvas") texture.generateMipmaps = false;
      if (kind === "pixels") texture.magFilter = texture.minFilter = THREE.NearestFilter;
      if (kind === "bitmap") {
        renderer.initTexture(texture);
        texture.image.close();
      }
      if (kind === "copied") return gpuCopyOf(texture);
      return kind === "target" ? renderedCopyOf(texture) : texture;
    },

    material({ lit, transparent, step }, { color, normal, emissive, roughness, ao, orm, light }) {
      if (light) return new THREE.MeshBasicMaterial({ map: color, lightMap: light, lightMapIntensity: Math.PI });
      if (step === "sprite") return new THREE.SpriteMaterial({ map: color });
      if (step === "nodes") return new MeshBasicNodeMaterial({ colorNode: textureNode(color).mul(1) });
      if (step === "features") {
        const maps = { map: color, bumpMap: orm, lightMap: orm, alphaMap: orm, clearcoatNormalMap: normal };
        return new THREE.MeshPhysicalMaterial({ ...maps, clearcoat: 1, alphaTest: 0.1 });
      }
      const material = new (lit ? THREE.MeshStandardMaterial : THREE.MeshBasicMaterial)({ map: color, transparent });
      // WebGPURenderer's WebGL2 backend decodes a video in the shader, yet would share one with a material that has none.
      material.showsVideo = Boolean(color?.isVideoTexture);
      if (step === "hooks") material.onBeforeCompile = keepRed;
      if (step === "mediump") material.precision = "mediump";
      if (!lit) return material;
      material.setValues({ normalMap: normal ?? null, roughnessMap: orm ?? roughness, aoMap: orm ?? ao, metalness: 0.3 });
      if (orm) material.metalnessMap = orm;
      if (emissive) material.setValues({ emissiveMap: emissive, emissive: "white" });
      return material;
    },

    steps: {
      atlas({ map }) {
        Object.assign(map, { rotation: Math.PI / 2 }).repeat.setScalar(0.25);
        map.offset.set(0.25, 0.5);
      },
      array: ({ map }, isUpgraded) => arrayMaterialOf(map, isUpgraded),
      clone: (material) => material.clone(),
      dispose: (material) => material.dispose(),
      hooks(material) {
        const earlier = material.onBeforeCompile;
        material.onBeforeCompile = function (shader, ...rest) {
          earlier.call(this, shader, ...rest);
          shader.fragmentShader = shader.fragmentShader.replace("#include <color_fragment>", "$&\ndiffuseColor.b = 1.0;");
        };
        material.needsUpdate = true;
      },
    },

    async draw(material, { corners, uvs, step }, [width, height]) {
      sprite.visible = step === "sprite";
      mesh.visible = !sprite.visible;
      (sprite.visible ? sprite : mesh).material = material;
      renderer.shadowMap.enabled = sun.castShadow = mesh.receiveShadow = step === "mediump";
      mesh.geometry = new THREE.BufferGeometry().setIndex(indicesOf(corners));
      mesh.geometry.setAttribute("position", new THREE.Float32BufferAttribute(corners.flat(), 3));
      mesh.geometry.setAttribute("uv", new THREE.Float32BufferAttribute(uvs.flat(), 2));
      mesh.geometry.computeVertexNormals();
      camera.aspect = width / height;
      camera.updateProjectionMatrix();
      renderer.setSize(width, height);
      await new Promise(requestAnimationFrame);
      renderer.render(world, camera);
      return renderer.domElement;
    },
  };
});
