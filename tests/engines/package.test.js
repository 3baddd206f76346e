// What the installed package does before anything is drawn.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import { report as reportBabylon, restore as restoreBabylon, upgrade as upgradeBabylon } from "texfilter/babylon";
import { glsl, wgsl } from "texfilter/shaders";
import { report, restore, upgrade } from "texfilter/three";
import * as THREE from "three";
import { Fn, fwidth, texture as textureNode, uv } from "three/tsl";
import { MeshBasicNodeMaterial } from "three/webgpu";
import { Text } from "troika-three-text";

/** The calls of the filter in the GLSL that WebGLRenderer would compile, as the packed settings of each sampler. */
function lookupsOf(material) {
  material.customProgramCacheKey();
  const shader = { fragmentShader: THREE.ShaderLib.physical.fragmentShader };
  material.onBeforeCompile(shader);
  const calls = [...shader.fragmentShader.matchAll(/tf_lookup\( (\w+), [^,]+, (\d+), (\d+),/g)];
  return calls.map(([, sampler, settings, levels]) => ({ sampler, levels: Number(levels), straight: Boolean(settings & 8), inCell: Boolean(settings & 32) }));
}

const textureWith = (settings) => Object.assign(new THREE.Texture(), settings);
const summaryOf = (findings) => findings.map(({ map, filtered, reason }) => `${map}: ${filtered ? "filtered" : reason}`).join("\n");
const lookupOf = (map, settings, options) => lookupsOf(upgrade(new THREE.MeshStandardMaterial({ map, ...settings }), options))[0];

test("three: colour and emissive maps are filtered, and on request any that lies on the surface", () => {
  const material = new THREE.MeshPhysicalMaterial();
  const names = Object.keys(material).filter((name) => /[mM]ap$/.test(name) && !/^(env|displacement)/.test(name));
  for (const name of names) material[name] = new THREE.Texture();
  assert.ok(names.length > 20);
  assert.deepEqual(lookupsOf(upgrade(material)).map(({ sampler }) => sampler), ["map", "emissiveMap"]);
  assert.equal(report(material).length, names.length);
  assert.match(summaryOf(report(material)), /^map: filtered\n[^]*lightMap: it is no colour or emissive map/);
  assert.deepEqual(new Set(lookupsOf(upgrade(material, { maps: names })).map(({ sampler }) => sampler)), new Set(names));
  assert.deepEqual(lookupsOf(upgrade(material, { maps: ["aoMap"] })).map(({ sampler }) => sampler), ["aoMap"]);
  assert.deepEqual(lookupsOf(upgrade(material, { maps: [] })), []);
});

test("three: a packed texture is filtered once", () => {
  const packed = new THREE.Texture();
  const material = new THREE.MeshStandardMaterial({ aoMap: packed, roughnessMap: packed, metalnessMap: packed });
  assert.equal(lookupsOf(upgrade(material, { maps: ["aoMap", "roughnessMap", "metalnessMap"] })).length, 1);
  const key = material.customProgramCacheKey();
  material.aoMap = new THREE.Texture();
  assert.equal(lookupsOf(material).length, 2);
  assert.notEqual(material.customProgramCacheKey(), key);
});

test("three: a shader holds only the sides of the filter that it uses", () => {
  const shader = { fragmentShader: THREE.ShaderLib.basic.fragmentShader };
  upgrade(new THREE.MeshBasicMaterial({ map: new THREE.Texture() })).onBeforeCompile(shader);
  assert.match(shader.fragmentShader, /#define TEXFILTER_IS_PLAIN true\n[^]*if \(TEXFILTER_IS_PLAIN\)/);
  assert.match(shader.fragmentShader, /#define TEXFILTER_IS_CUBIC false\n[^]*if \(TEXFILTER_IS_CUBIC\)/);
});

test("three: the level count is the texture's", () => {
  assert.equal(lookupOf(new THREE.Texture()).levels, 0);
  assert.equal(lookupOf(textureWith({ generateMipmaps: false })).levels, 1);
  assert.equal(lookupOf(textureWith({ minFilter: THREE.LinearFilter })).levels, 1);
  assert.equal(lookupOf(new THREE.CompressedTexture([{}, {}, {}], 16, 16)).levels, 3);
  assert.equal(lookupOf(new THREE.VideoTexture({})).levels, 1);
  assert.equal(lookupOf(new THREE.WebGLRenderTarget().texture).levels, 1);
  assert.equal(lookupOf(new THREE.WebGLRenderTarget(8, 8, { generateMipmaps: true }).texture).levels, 1);
  const mipped = { generateMipmaps: true, minFilter: THREE.LinearMipmapLinearFilter };
  assert.equal(lookupOf(new THREE.WebGLRenderTarget(8, 8, mipped).texture).levels, 0);
});

test("three: no texture is changed, or marked for upload", () => {
  for (const settings of [{ anisotropy: 16 }, { minFilter: THREE.NearestFilter, magFilter: THREE.NearestFilter }]) {
    const map = textureWith({ ...settings, needsUpdate: true });
    const before = JSON.stringify([Object.entries(map), map.source.version]);
    const material = upgrade(new THREE.MeshBasicMaterial({ map }), { magnify: "pixel" });
    assert.equal(lookupsOf(material).length, 1);
    assert.equal(JSON.stringify([Object.entries(map), map.source.version]), before);
  }
});

test("three: a material stays as quick to read as it was, and restore takes the hooks away", () => {
  setFlagsFromString("--allow-natives-syntax");
  const isQuick = new Function("object", "return %HasFastProperties(object)");
  const hooks = ["onBeforeRender", "onBeforeCompile", "customProgramCacheKey", "clone"];
  for (const Kind of [THREE.MeshBasicMaterial, THREE.MeshStandardMaterial, THREE.MeshPhysicalMaterial, THREE.SpriteMaterial]) {
    const material = new Kind({ map: new THREE.Texture() });
    material.onBeforeCompile = () => {};
    const [wasQuick, before] = [isQuick(material), hooks.map((name) => material[name])];
    assert.equal(isQuick(upgrade(material)), wasQuick, Kind.name);
    assert.deepEqual(lookupsOf(restore(material)), []);
    assert.deepEqual(hooks.map((name) => material[name]), before);
    assert.deepEqual(lookupsOf(material.clone()), []);
  }
  assert.equal(restore(new THREE.MeshBasicMaterial()).version, 0);
});

test("three: a draw asks for a new shader only if one is needed", () => {
  const { material, geometry } = upgrade(new THREE.Mesh(new THREE.PlaneGeometry(), new THREE.MeshBasicMaterial({ map: new THREE.Texture() })));
  function recompilesAfter(change) {
    const { version } = material;
    change();
    material.onBeforeRender(null, null, null, geometry);
    return material.version > version;
  }
  assert.equal(recompilesAfter(() => (material.map = new THREE.Texture())), false);
  assert.equal(recompilesAfter(() => material.map.repeat.set(0.5, 0.5)), true);
  assert.equal(recompilesAfter(() => material.map.offset.set(0.5, 0)), false);
  assert.equal(recompilesAfter(() => Object.assign(material, { onBeforeCompile() {}, customProgramCacheKey: () => "own" })), true);
  assert.equal(lookupsOf(material)[0].inCell, true);
  assert.equal(recompilesAfter(() => (material.map = textureWith({ magFilter: THREE.NearestFilter }))), true);
  assert.deepEqual(lookupsOf(material), []);
});

test("three: a texture with no mips is filtered, unless the mesh picks cells from it", () => {
  function summaryOn(geometry) {
    const material = new THREE.MeshBasicMaterial({ map: textureWith({ generateMipmaps: false }) });
    return summaryOf(report(upgrade(new THREE.Mesh(geometry, material))));
  }
  for (const Kind of [THREE.PlaneGeometry, THREE.BoxGeometry, THREE.SphereGeometry, THREE.CircleGeometry]) {
    assert.equal(summaryOn(new Kind()), "map: filtered", Kind.name);
  }
  const tiles = new THREE.PlaneGeometry(1, 1, 2, 2).toNonIndexed();
  tiles.attributes.uv.setXY(2, 0.75, 0.75);
  const cell = new THREE.PlaneGeometry();
  cell.attributes.uv.setX(1, 0.25).setX(3, 0.25);
  for (const geometry of [tiles, cell]) assert.match(summaryOn(geometry), /cells that would bleed/);
});

test("three: a distance field is left to the sampler, unless it is asked for", () => {
  const map = new THREE.Texture();
  const hooked = new THREE.MeshBasicMaterial({ map });
  hooked.onBeforeCompile = (shader) => {
    shader.fragmentShader = shader.fragmentShader.replace("#include <map_fragment>", "$&\ndiffuseColor.a /= fwidth(diffuseColor.a);");
  };
  const named = new THREE.MeshBasicMaterial({ map: textureWith({ name: "fonts/roboto-msdf.png" }) });
  for (const material of [hooked, named]) {
    assert.deepEqual(lookupsOf(upgrade(material)), []);
    assert.match(summaryOf(report(material)), /distance field/);
    assert.equal(lookupsOf(upgrade(material, { maps: ["map"] })).length, 1);
  }
  const summaryFor = (colorNode) => summaryOf(report(upgrade(new MeshBasicNodeMaterial({ colorNode }))));
  assert.equal(summaryFor(textureNode(map, uv().mul(4)).mul(2)), "colorNode: filtered");
  for (const cut of [fwidth, (value) => value.smoothstep(0.4, 0.6), (value) => value.greaterThan(0.5), Fn(([value]) => value)]) {
    assert.match(summaryFor(cut(textureNode(map).r)), /distance field/);
  }
});

test("three: colour is weighted by alpha only where alpha is straight, and in use", () => {
  assert.equal(lookupOf(new THREE.Texture()).straight, false);
  assert.equal(lookupOf(new THREE.Texture(), { alphaTest: 0.5 }).straight, true);
  assert.equal(lookupOf(textureWith({ premultiplyAlpha: true }), { transparent: true }).straight, false);
  assert.equal(lookupOf(new THREE.Texture(), { transparent: true }, { straightAlpha: false }).straight, false);
});

test("three: two hooks of the user's do not share a program", () => {
  const [first, second] = upgrade([new THREE.MeshBasicMaterial(), new THREE.MeshBasicMaterial()]);
  assert.equal(first.customProgramCacheKey(), second.customProgramCacheKey());
  second.onBeforeCompile = (shader) => shader;
  assert.notEqual(first.customProgramCacheKey(), second.customProgramCacheKey());
});

test("three: a material that cannot be upgraded is passed over", () => {
  const material = new THREE.MeshStandardMaterial({ map: new THREE.Texture() });
  const text = Object.assign(new Text(), { outlineWidth: 1 });
  const scene = upgrade(new THREE.Group().add(text, new THREE.Mesh(undefined, [new THREE.ShaderMaterial(), material])));
  assert.equal(lookupsOf(material).length, 1);
  assert.match(summaryOf(report(scene)), /^(null: another library .*\n){2}null: .*"texfilter\/shaders"\nmap: filtered$/);
  scene.traverse((object) => object.material && upgrade(object.material));
  assert.equal(summaryOf(report(restore(material))), "null: the material is not upgraded");
});

test("three: a map that is nearest, or cannot be filtered, is left as it is", () => {
  for (const settings of [{ magFilter: THREE.NearestFilter }, { minFilter: THREE.NearestMipmapLinearFilter }]) {
    assert.match(summaryOf(report(upgrade(new THREE.MeshBasicMaterial({ map: textureWith(settings) })))), /nearest; pass magnify/);
  }
  for (const Kind of [THREE.DataArrayTexture, THREE.CompressedArrayTexture, THREE.Data3DTexture, THREE.CubeTexture]) {
    assert.equal(lookupOf(new Kind(), {}, { magnify: "linear" }), undefined, Kind.name);
  }
});

test("three: bad input is named, with its remedy", () => {
  const material = new THREE.MeshBasicMaterial();
  const refusals = [
    [undefined, {}, /cannot upgrade undefined; pass a three.js material/],
    [new THREE.Texture(), {}, /an instance of Texture/],
    [new THREE.Group(), {}, /Group holds no .* once it has loaded/],
    [material, "pixel", /the options are "pixel"; pass an object/],
    [material, { sharpness: 1 }, /"sharpness" is not an option; use one of maps, /],
    [material, { maps: "map" }, /maps is "map"; pass an array/],
    [material, { maps: ["albedo"] }, /"albedo" is not a map; use one of map, /],
    [material, { magnify: "nearest" }, /use one of linear, cubic, pixel/],
    [material, { region: [16, 16, 32, 32] }, /region is \[16, 16, 32, 32\]; pass .* from 0 to 1/],
    [material, { region: [0.5, 0, 0.25, 1] }, /the lesser corner first/],
    [material, { sigma: NaN }, /sigma is NaN; pass a number from/],
    [material, { straightAlpha: 1 }, /use one of true, false/],
  ];
  for (const [target, options, message] of refusals) assert.throws(() => upgrade(target, options), message);
  assert.equal(material.version, 0);
});

test("Babylon: meshes and scenes are upgraded, and bad input is named", () => {
  const scene = new Scene(new NullEngine());
  const [worn, spare] = ["worn", "spare"].map((name) => new StandardMaterial(name, scene));
  const isUpgraded = (material) => material.pluginManager.getPlugin("Texfilter") !== null;
  upgradeBabylon(Object.assign(new Mesh("mesh", scene), { material: worn }));
  assert.deepEqual([worn, spare].map(isUpgraded), [true, false]);
  restoreBabylon([worn, spare]);
  assert.deepEqual([worn.pluginManager.getPlugin("Texfilter").options, isUpgraded(spare)], [undefined, false]);
  upgradeBabylon(scene);
  assert.ok(isUpgraded(spare));
  assert.throws(() => upgradeBabylon(null), /cannot upgrade null; pass a Babylon.js material/);
  assert.throws(() => upgradeBabylon(new Mesh("bare", scene)), /this Mesh holds no material/);
  assert.throws(() => upgradeBabylon(worn, { maps: ["map"] }), /"map" is not a map; use one of diffuse, /);
});

test("Babylon: the report says what is left to the sampler, and why", () => {
  const scene = new Scene(new NullEngine());
  const textureOf = (name, mode = Texture.TRILINEAR_SAMPLINGMODE) => new Texture(name, scene, false, true, mode);
  const materialWith = (maps) => Object.assign(new StandardMaterial("", scene), maps);
  class Outline extends MaterialPluginBase {
    getCustomCode() {
      return { CUSTOM_FRAGMENT_UPDATE_DIFFUSE: "baseColor.a /= fwidth(baseColor.a);" };
    }
  }
  const gui = textureOf("gui.png");
  const materials = [
    new ShaderMaterial("own", scene, "own"),
    materialWith({ diffuseTexture: textureOf("wall.png"), lightmapTexture: textureOf("light.png") }),
    materialWith({ diffuseTexture: textureOf("tiles.png", Texture.NEAREST_SAMPLINGMODE) }),
    materialWith({ emissiveTexture: gui, opacityTexture: gui }),
    new Outline(materialWith({ diffuseTexture: textureOf("letters.png") }), "Outline", 200)._material,
  ];
  upgradeBabylon(scene);
  const wanted = [/^null: .*"texfilter\/shaders"$/, /^diffuse: filtered\nlightmap: it is no colour/, /nearest/, /^opacity: filtered\nemissive: filtered$/, /distance field/];
  materials.forEach((material, index) => assert.match(summaryOf(reportBabylon(material)), wanted[index]));
});

test("texfilter/shaders has the calls for arrays", () => {
  assert.match(glsl, /vec4 tf_ewa_crisp\([^,]*sampler2DArray/);
  assert.match(wgsl, /fn tf_ewa_crisp_array\(/);
});
