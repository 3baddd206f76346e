// First, since Babylon keeps the console's functions as it finds them.
import { canvasOf, drawScenes, indicesOf } from "./scenes.js";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import "@babylonjs/core/Engines/Extensions/engine.videoTexture.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/index.js";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { VideoTexture } from "@babylonjs/core/Materials/Textures/videoTexture.js";
import { Color3, Color4, Vector3 } from "@babylonjs/core/Maths/math.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { CopyTextureToTexture } from "@babylonjs/core/Misc/copyTextureToTexture.js";
import { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import { Scene } from "@babylonjs/core/scene.js";
import { restore, upgrade } from "texfilter/babylon";

async function until(isDone) {
  for (let tries = 0; !isDone(); tries++) {
    if (tries > 1000) throw new Error(`gave up on ${isDone}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

drawScenes(async (backend) => {
  const canvas = canvasOf(1, 1);
  const engine = backend === "webgpu"
    ? new WebGPUEngine(canvas, { antialias: false, enableAllFeatures: true })
    : new Engine(canvas, false, { useHighPrecisionFloats: backend !== "modest" });
  if (backend === "modest") engine.disableUniformBuffers = true;
  await engine.initAsync?.();
  const world = Object.assign(new Scene(engine), { useRightHandedSystem: true, clearColor: new Color4(1, 1, 1, 1) });
  const camera = Object.assign(new FreeCamera("camera", Vector3.Zero(), world), { fov: Math.PI / 6, minZ: 0.1 });
  camera.setTarget(new Vector3(0, 0, -1));
  new DirectionalLight("sun", new Vector3(-0.3, -0.4, -1), world).intensity = 1.5;
  Object.assign(new HemisphericLight("sky", Vector3.Up(), world), { intensity: 0.5, specular: Color3.Black() });
  const mesh = new Mesh("quad", world);

  function inFrame(work) {
    engine.beginFrame();
    work();
    engine.endFrame();
  }

  function textureOf({ kind, canvas, video, url }) {
    if (kind === "late") return Object.assign(new Texture(null, world), { isBlocking: false });
    if (kind === "compressed") return new Texture(url.replace(/png$/, "dds"), world);
    if (video) return new VideoTexture("video", video, world);
    const sampling = kind === "pixels" ? Texture.NEAREST_SAMPLINGMODE : Texture.TRILINEAR_SAMPLINGMODE;
    const texture = new DynamicTexture(kind, canvas, world, kind !== "canvas", sampling);
    texture.update();
    return texture;
  }

  async function renderedCopyOf(texture) {
    const target = new RenderTargetTexture("target", texture.getSize(), world, false);
    const copier = new CopyTextureToTexture(engine);
    await until(() => copier.isReady());
    inFrame(() => copier.copy(texture, target));
    return target;
  }

  return {
    upgrade,
    restore,
    everyMap: ["albedo", "ambient", "emissive", "lightmap", "bump", "detail", "reflectivity", "clearCoatBump"],
    setWindow: (texture, [u0, v0, u1, v1]) => Object.assign(texture, { uOffset: u0, vOffset: v0, uScale: u1 - u0, vScale: v1 - v0 }),
    load: (texture, url) => new Promise((resolve) => texture.updateURL(url, null, resolve)),
    update: (texture) => texture.update(),
    setColorMap: (material, map) => (material.diffuseTexture = map),

    async texture(source) {
      const { kind } = source;
      const texture = textureOf(source);
      texture.wrapU = texture.wrapV = Texture.WRAP_ADDRESSMODE;
      texture.anisotropicFilteringLevel = 16;
      await until(() => kind === "late" || texture.isReady());
      return kind === "target" ? renderedCopyOf(texture) : texture;
    },

    material({ lit, transparent, step }, { color, normal, emissive, roughness, ao, orm, light }) {
      color.hasAlpha = transparent;
      if (!lit) {
        const unlit = { disableLighting: true, emissiveColor: Color3.White(), useAlphaFromDiffuseTexture: transparent };
        return Object.assign(new StandardMaterial("unlit", world), unlit, { diffuseTexture: color, lightmapTexture: light, useLightmapAsShadowmap: true });
      }
      if (step === "features") {
        const material = Object.assign(new PBRMaterial("coated", world), { albedoTexture: color, lightmapTexture: color, metallic: 0 });
        Object.assign(material.clearCoat, { isEnabled: true, bumpTexture: normal });
        Object.assign(material.detailMap, { isEnabled: true, texture: orm });
        return material;
      }
      return Object.assign(new PBRMaterial("lit", world), {
        albedoTexture: color,
        bumpTexture: normal,
        emissiveTexture: emissive,
        emissiveColor: emissive ? Color3.White() : Color3.Black(),
        ambientTexture: ao,
        ambientTextureImpactOnAnalyticalLights: 1,
        metallicTexture: orm ?? roughness,
        metallic: 0.3,
        roughness: 1,
        useRoughnessFromMetallicTextureAlpha: false,
        useRoughnessFromMetallicTextureGreen: true,
        useMetallnessFromMetallicTextureBlue: true,
        useAmbientOcclusionFromMetallicTextureRed: Boolean(orm),
      });
    },

    // A clone of a DynamicTexture is blank, so each clone takes the texture itself.
    steps: {
      atlas: ({ diffuseTexture }) => void Object.assign(diffuseTexture, { uScale: 0.25, vScale: 0.25, uOffset: 0.25, vOffset: 0.5 }),
      clone: (material) => Object.assign(material.clone("clone"), { diffuseTexture: material.diffuseTexture }),
      dispose(material) {
        const clone = this.clone(material);
        material.dispose(true);
        return clone;
      },
    },

    async draw(material, { corners, uvs }, [width, height]) {
      const indices = indicesOf(corners);
      const normals = [];
      VertexData.ComputeNormals(corners.flat(), indices, normals, { useRightHandedSystem: true });
      Object.assign(new VertexData(), { positions: corners.flat(), uvs: uvs.flat(), indices, normals }).applyToMesh(mesh);
      mesh.material = Object.assign(material, { backFaceCulling: false });
      engine.setSize(width, height);
      await until(() => world.isReady());
      inFrame(() => world.render());
      return canvas;
    },
  };
});
