// All use of WebGL, apart from its clocks.

import { embedded, pause, pixelsOf } from "./dom.mjs";
import { glslOf } from "./filters.mjs";
import { premultiplied } from "./light.mjs";

/** @import { Filter } from "./filters.mjs" */
/** @import { Picture } from "./pictures.mjs" */
/** @typedef {{ handle: WebGLTexture, picture: Picture, hasMips: boolean }} Texture */
/** @typedef {{ handle: WebGLProgram, uniforms: Record<string, WebGLUniformLocation | null>, filter: Filter }} Program */
/**
 * @typedef {object} Draw
 * @property {Texture} texture
 * @property {number[]} size In pixels.
 * @property {number[][]} views For each band, the rows of a matrix from pixels to homogeneous UV.
 * @property {string} [surface] A "panel" or a "floor" has a backdrop. Otherwise the texture fills the picture.
 * @property {number} [repeats]
 */

export const CONTEXT_LOST = "The browser reset the GPU.";
const PRECISIONS = "precision highp float; precision highp int; precision highp sampler2D;\n";

export class Renderer {
  canvas = document.createElement("canvas");
  /** By label and by whether there are mips. @type {Map<string, Promise<Program>>} */
  #programs = new Map();
  /** @type {Texture | null} */
  #kept = null;

  /** @param {() => void} onLost Called if the browser takes the context away. This renderer is then of no more use. */
  constructor(onLost) {
    const gl = this.canvas.getContext("webgl2", { antialias: false, depth: false, powerPreference: "high-performance" });
    if (!gl) throw new Error("The picture needs WebGL2, which this browser lacks or has turned off. The shader files below need none.");
    this.canvas.addEventListener("webglcontextlost", onLost);
    this.gl = gl;
    this.anisotropic = gl.getExtension("EXT_texture_filter_anisotropic");
    /** @type {number} */
    this.anisotropy = this.anisotropic ? gl.getParameter(this.anisotropic.MAX_TEXTURE_MAX_ANISOTROPY_EXT) : 1;
    this.longestSide = Math.min(4096, gl.getParameter(gl.MAX_TEXTURE_SIZE));
    /** @type {string} */
    const name = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
    this.deviceName = name.replace(/^ANGLE \((.*)\)$/, "$1").replace(/ \(0x\w+\)/, "");
    gl.disable(gl.DITHER);
  }

  get isLost() {
    return this.gl.isContextLost();
  }

  /**
   * Compiles a filter once, and where the browser can, without stalling the page.
   * @param {Filter} filter
   * @param {boolean} hasMips
   */
  program(filter, hasMips) {
    const key = `${filter.label} ${hasMips}`;
    const program = this.#programs.get(key) ?? this.#link(filter, hasMips);
    this.#programs.set(key, program);
    return program;
  }

  /** @param {Filter} filter @param {boolean} hasMips @returns {Promise<Program>} */
  async #link(filter, hasMips) {
    const { gl } = this;
    const parallel = gl.getExtension("KHR_parallel_shader_compile");
    const { file, call } = glslOf(filter, hasMips);
    const fragment = PRECISIONS + (file ? embedded(file) : "") + embedded("draw.frag").replace(/^ +LOOKUP$/m, call);
    const handle = gl.createProgram();
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type) => {
      const shader = gl.createShader(type);
      if (!shader) throw new Error(CONTEXT_LOST);
      gl.shaderSource(shader, `#version 300 es\n${type === gl.VERTEX_SHADER ? embedded("draw.vert") : fragment}`);
      gl.compileShader(shader);
      gl.attachShader(handle, shader);
      return shader;
    });
    gl.linkProgram(handle);
    while (parallel && gl.getProgramParameter(handle, parallel.COMPLETION_STATUS_KHR) === false) await pause();
    if (gl.isContextLost()) throw new Error(CONTEXT_LOST);
    if (!gl.getProgramParameter(handle, gl.LINK_STATUS)) {
      const log = shaders.map((shader) => gl.getShaderInfoLog(shader)).join("") || gl.getProgramInfoLog(handle);
      throw new Error(`This browser cannot compile ${filter.label}: ${log}`);
    }
    const names = ["to_uv", "bands", "size", "ground", "is_panel", "is_floor"];
    return { handle, filter, uniforms: Object.fromEntries(names.map((name) => [name, gl.getUniformLocation(handle, name)])) };
  }

  /** @param {Picture} picture @param {boolean} hasMips @returns {Texture} */
  upload(picture, hasMips) {
    const { gl } = this;
    const { width, height } = picture.canvas;
    const levels = hasMips ? 32 - Math.clz32(Math.max(width, height)) : 1;
    const handle = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, handle);
    // An sRGB format makes the mips and the taps average linear light.
    gl.texStorage2D(gl.TEXTURE_2D, levels, gl.SRGB8_ALPHA8, width, height);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, gl.RGBA, gl.UNSIGNED_BYTE, picture.ground === null ? picture.canvas : premultiplied(pixelsOf(picture.canvas)));
    if (hasMips) gl.generateMipmap(gl.TEXTURE_2D);
    return { handle, picture, hasMips };
  }

  /**
   * A texture that is kept until another is asked for.
   * @param {Picture} picture
   * @param {boolean} hasMips
   */
  keptTexture(picture, hasMips) {
    if (this.#kept?.picture === picture && this.#kept.hasMips === hasMips) return this.#kept;
    if (this.#kept) this.release(this.#kept);
    return (this.#kept = this.upload(picture, hasMips));
  }

  /** @param {Texture} texture */
  release(texture) {
    this.gl.deleteTexture(texture.handle);
  }

  /** @param {Program} program @param {Draw} draw */
  draw({ handle, uniforms, filter }, { texture, size, views, surface, repeats = 1 }) {
    const { gl, anisotropic } = this;
    const minifiers = { anisotropic: gl.LINEAR_MIPMAP_LINEAR, trilinear: gl.LINEAR_MIPMAP_LINEAR, bilinear: gl.LINEAR_MIPMAP_NEAREST, nearest: gl.NEAREST };
    gl.bindTexture(gl.TEXTURE_2D, texture.handle);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, minifiers[filter.sampler]);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, filter.sampler === "nearest" ? gl.NEAREST : gl.LINEAR);
    for (const axis of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, axis, surface === "panel" ? gl.CLAMP_TO_EDGE : gl.REPEAT);
    if (anisotropic) gl.texParameterf(gl.TEXTURE_2D, anisotropic.TEXTURE_MAX_ANISOTROPY_EXT, filter.sampler === "anisotropic" ? this.anisotropy : 1);
    gl.useProgram(handle);
    gl.uniformMatrix3fv(uniforms.to_uv, true, views.flat());
    gl.uniform1i(uniforms.bands, views.length);
    gl.uniform2fv(uniforms.size, size);
    gl.uniform1f(uniforms.ground, texture.picture.ground ?? 0);
    gl.uniform1i(uniforms.is_panel, Number(surface === "panel"));
    gl.uniform1i(uniforms.is_floor, Number(surface === "floor"));
    gl.viewport(0, 0, size[0], size[1]);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, views.length * repeats);
  }

  /**
   * Waits for the GPU, and gives RGBA from the origin of the picture.
   * @param {number} width
   * @param {number} height
   */
  read(width, height) {
    const { gl } = this;
    const pixels = new Uint8Array(4 * width * height);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    if (gl.isContextLost()) throw new Error(CONTEXT_LOST);
    return pixels;
  }

  /**
   * Draws are blended meanwhile, or a tile-based GPU would skip all of their repeats but the last.
   * @template T
   * @param {() => Promise<T>} work
   */
  async withOverdraw(work) {
    const { gl } = this;
    gl.blendColor(0, 0, 0, 0.5);
    gl.blendFunc(gl.CONSTANT_ALPHA, gl.ONE_MINUS_CONSTANT_ALPHA);
    gl.enable(gl.BLEND);
    try {
      return await work();
    } finally {
      gl.disable(gl.BLEND);
    }
  }

  /**
   * Draws go to a picture of this size meanwhile, and not to the canvas.
   * @template T
   * @param {number[]} size
   * @param {() => Promise<T>} work
   */
  async offscreen([width, height], work) {
    const { gl } = this;
    const [target, pixels] = [gl.createFramebuffer(), gl.createRenderbuffer()];
    gl.bindRenderbuffer(gl.RENDERBUFFER, pixels);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, width, height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, pixels);
    try {
      if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE) {
        throw new Error(gl.isContextLost() ? CONTEXT_LOST : `The GPU has no memory for ${width}×${height} pixels. Close some tabs, and measure again.`);
      }
      return await work();
    } finally {
      gl.deleteFramebuffer(target);
      gl.deleteRenderbuffer(pixels);
    }
  }
}
