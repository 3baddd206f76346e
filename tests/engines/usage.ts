// What the installed package's types must accept, and refuse.
import type { PBRMaterial, Scene } from "@babylonjs/core";
import { upgrade as upgradeBabylon } from "texfilter/babylon";
import { glsl, wgsl } from "texfilter/shaders";
import { report, restore, upgrade } from "texfilter/three";
import { Group, MeshStandardMaterial, Texture } from "three";
import { MeshStandardNodeMaterial } from "three/webgpu";

declare const pbr: PBRMaterial;
declare const scene: Scene;

export const roughness: number = upgrade(new MeshStandardMaterial(), { maps: ["map"], sigma: 0.6 }).roughness;
export const sources: string[] = [glsl, wgsl];
upgrade(new MeshStandardNodeMaterial(), { magnify: "pixel" });
restore(upgrade(new Group(), { region: [0, 0, 0.5, 0.5] }));
export const reasons: (string | undefined)[] = report(new Group()).map(({ reason }) => reason);
upgradeBabylon(pbr, { maps: ["albedo"] }).albedoTexture = null;
upgradeBabylon(scene);
upgradeBabylon(scene.meshes);

// @ts-expect-error A texture is not a material.
upgrade(new Texture());
// @ts-expect-error This is Babylon's name for the map.
upgrade(new Group(), { maps: ["albedo"] });
// @ts-expect-error There is no such way to magnify.
upgradeBabylon(pbr, { magnify: "nearest" });
