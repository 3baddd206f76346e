/** @import { Material } from "@babylonjs/core/Materials/material.js" */
/** @import { MaterialDefines } from "@babylonjs/core/Materials/materialDefines.js" */
/** @import { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js" */
/** @import { Code } from "../lookup.js" */
/** @import { MapName } from "../types/babylon.js" */
/** @import { Options } from "../types/options.js" */
import { Hook } from "../hooks.js";
import { DEFAULT_SIGMA, GLSL, IN_CELL, macrosFor, NEAREST, UNFILTERED, WGSL } from "../lookup.js";
import { chosenMaps, MAP_NAMES, MAPS_WITH_CELLS, readingOf, stateOf, TEXTURES } from "./maps.js";

/** @typedef {{ float: string, vec4: string, uniforms: string }} Dialect */

export const PLUGIN_NAME = "Texfilter";
const LANGUAGE_WGSL = 1;
/** After the default of 500, so that lookups which other plugins add are filtered too. */
const PRIORITY = 900;
/** A map's define holds its settings, plus this times its level count. */
const PER_LEVEL = 256;
const BOUNDS = ["U0", "V0", "U1", "V1"].map((bound) => `TEXFILTER_${bound}`);
// Babylon caches a shader by its defines, so every setting is one.
const DEFAULT_DEFINES = {
  ...Object.fromEntries(MAP_NAMES.map((name) => [`TEXFILTER_${name}`, UNFILTERED])),
  ...Object.fromEntries(MAPS_WITH_CELLS.map((name) => [`TEXFILTER_CELL_${name}`, false])),
  ...Object.fromEntries(BOUNDS.map((bound) => [bound, 0])),
  TEXFILTER_SIGMA: DEFAULT_SIGMA,
  TEXFILTER_IS_USED: false,
  TEXFILTER_NEAREST: false,
  TEXFILTER_IS_PLAIN: "true",
  TEXFILTER_IS_CUBIC: "false",
};

/**
 * Babylon splits a line at a semicolon, even in a comment.
 * @param {string} source
 */
function withoutComments(source) {
  return source.replace(/\/\/.*|\/\*[^]*?\*\//g, "");
}

/**
 * A rule that rewrites each lookup of a map at its own coordinate. Parallax's search for a height, which reads only
 * `.w`, stays as it is.
 * @param {MapName} name
 * @param {Dialect} dialect
 */
function ruleFor(name, { float, vec4, uniforms }) {
  const parameters = String.raw`${name}Sampler,(?:\w+,)?(?:fragmentInputs\.)?v\w+UV(?:\+uvOffset)?`;
  // Babylon ends the new text with a new line, and drops a semicolon that stands alone on one. So that is taken along.
  // Babylon 7 fills in each $n only once, so there is a group for each use.
  const lookup = String.raw`\b(TEXRD|texture2D|textureSample)\((((${parameters})))\)(?!\.w)(((;?)))`;
  const constants = `TEXFILTER_${name},TEXFILTER_${name}/${PER_LEVEL},${float}(TEXFILTER_SIGMA)`;
  const cell = `tf_cell_of(${[0, 1, 2].map((column) => `${uniforms}${name}Matrix[${column}].xy`)})`;
  const region = `${vec4}(${BOUNDS.map((bound) => `${float}(${bound})`)})`;
  return [`!${lookup}`, `
#ifdef TEXFILTER_CELL_${name}
tf_lookup($2,${constants},${cell})$5
#elif TEXFILTER_${name}>0
tf_lookup($3,${constants},${region})$6
#else
$1 ($4)$7
#endif`];
}

/**
 * @param {Code} code
 * @param {Dialect} dialect
 * @returns {Record<string, string>}
 */
function fragmentCode(code, dialect) {
  const fetch = `#ifdef TEXFILTER_NEAREST${code.blendingFetch}#else${code.plainFetch}#endif`;
  return {
    CUSTOM_FRAGMENT_DEFINITIONS: `#ifdef TEXFILTER_IS_USED\n${fetch}\n${withoutComments(code.lookup)}#endif`,
    ...Object.fromEntries(MAP_NAMES.map((name) => ruleFor(name, dialect))),
  };
}

/** @param {typeof MaterialPluginBase} Base */
function pluginClassOn(Base) {
  const glsl = fragmentCode(GLSL, { float: "float", vec4: "vec4", uniforms: "" });
  const wgsl = fragmentCode(WGSL, { float: "f32", vec4: "vec4f", uniforms: "uniforms." });

  return class extends Base {
    isTexfilter = true;
    /**
     * Undefined once the material is restored, since Babylon cannot take a plugin away.
     * @type {Options | undefined}
     */
    options;
    /** @type {{ texture: object, state: number }[]} */
    #seen = [];

    /** @param {Material} material */
    constructor(material) {
      super(material, PLUGIN_NAME, PRIORITY, DEFAULT_DEFINES, true, true);
      // A saved scene must load where this package is not installed.
      this.doNotSerialize = true;
      // It binds nothing, so a recorded draw may be replayed.
      this._bindsMaterialValuesOnly = true;
      this.cloneHook = new Hook(material, "clone", (clone) => {
        if (clone?.pluginManager) pluginOf(clone).setOptions(this.options);
        return clone;
      });
    }

    /** @param {Options | undefined} options */
    setOptions(options) {
      this.options = options;
      this.#seen = [];
      if (options) this.cloneHook.attach();
      else this.cloneHook.detach();
      // Even a frozen material then prepares its shader again.
      this._material.markDirty(true);
    }

    getClassName() {
      return "TexfilterPlugin";
    }

    isCompatible() {
      return true;
    }

    /** Without uniform buffers, only the vertex shader declares the transforms. */
    getUniforms() {
      return { fragment: MAPS_WITH_CELLS.map((name) => `#ifdef TEXFILTER_CELL_${name}\nuniform mat4 ${name}Matrix;\n#endif`).join("\n") };
    }

    /**
     * Babylon calls this for each draw. A texture may load, or get another filter or scale, with no word to its
     * materials, so that much is compared.
     * @param {MaterialDefines} defines
     * @param {unknown} _scene
     * @param {unknown} mesh
     */
    prepareDefines(defines, _scene, mesh) {
      let isStale = false;
      for (const { texture, state } of this.#seen) isStale ||= stateOf(texture) !== state;
      if (isStale) this._material.markDirty(true);
      if (isStale || defines.isDirty) this.#setDefines(defines, mesh);
    }

    /**
     * @param {MaterialDefines} defines
     * @param {unknown} mesh
     */
    #setDefines(defines, mesh) {
      const { _material: material, options = { maps: [] } } = this;
      const names = chosenMaps(material, options).filter((name) => TEXTURES[name](material));
      this.#seen = names.map((name) => /** @type {object} */ (TEXTURES[name](material))).map((texture) => ({ texture, state: stateOf(texture) }));
      Object.assign(defines, DEFAULT_DEFINES).markAsUnprocessed();
      const lookups = [];
      for (const name of names) {
        const { settings, levels } = readingOf(material, mesh, defines, name, options);
        defines[`TEXFILTER_${name}`] = settings + PER_LEVEL * levels;
        if (settings & IN_CELL && !options.region) defines[`TEXFILTER_CELL_${name}`] = true;
        if (settings !== UNFILTERED) lookups.push(settings);
      }
      defines.TEXFILTER_IS_USED = lookups.length > 0;
      defines.TEXFILTER_NEAREST = lookups.some((settings) => settings & NEAREST);
      if (lookups.length > 0 && material.shaderLanguage !== LANGUAGE_WGSL) Object.assign(defines, macrosFor(lookups));
      defines.TEXFILTER_SIGMA = options.sigma ?? DEFAULT_SIGMA;
      options.region?.forEach((bound, index) => (defines[BOUNDS[index]] = bound));
    }

    /**
     * @param {string} stage
     * @param {number} [language]
     */
    getCustomCode(stage, language) {
      if (stage !== "fragment") return null;
      return language === LANGUAGE_WGSL ? wgsl : glsl;
    }
  };
}

/** @type {WeakMap<object, ReturnType<typeof pluginClassOn>>} */
const classes = new WeakMap();

/**
 * The material's plugin, which is added if there is none. The base class comes from the material's detail map, which
 * is a plugin too. So this works with whichever build of Babylon made the material, as modules or as one script.
 * @param {any} material
 * @returns {{ setOptions(options: Options | undefined): void }}
 */
export function pluginOf(material) {
  const Base = Object.getPrototypeOf(material.detailMap.constructor);
  const Plugin = classes.get(Base) ?? pluginClassOn(Base);
  classes.set(Base, Plugin);
  return material.pluginManager.getPlugin(PLUGIN_NAME) ?? new Plugin(material);
}
