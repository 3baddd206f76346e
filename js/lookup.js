// The shader function that takes the place of an engine's lookup. Its settings arrive as a constant, packed into one
// integer, so the compiler keeps only the code that each map needs.

/** @import { Options } from "./types/options.js" */
import { glsl, wgsl } from "./shaders.js";

/** In the order of the tf_magnify_ constants. */
export const MAGNIFY = ["linear", "cubic", "pixel"];
export const DEFAULT_SIGMA = 0.5;
/** The level count of a full chain, which the shader works out from the texture's size. */
export const FULL_CHAIN = 0;

/** The settings of a map that is left to the sampler. */
export const UNFILTERED = 0;
const FILTERED = 1;
const MAGNIFY_SHIFT = 1;
export const STRAIGHT_ALPHA = 8;
/** The lookup returns sRGB-encoded values. */
export const ENCODED = 16;
/** Only the cell that is passed to the lookup is read. */
export const IN_CELL = 32;
/** The sampler repeats, so a cell may lie whole turns away. */
export const REPEATS = 64;
export const NEAREST = 128;

/**
 * @param {Options} options
 * @param {number} flags
 */
export function packedSettings(options, flags) {
  return FILTERED | (MAGNIFY.indexOf(options.magnify ?? "linear") << MAGNIFY_SHIFT) | flags;
}

/**
 * The `region` option as the arguments of a vec4.
 * @param {Options} options
 */
export function regionOf(options) {
  return (options.region ?? [0, 0, 1, 1]).map((bound) => bound.toFixed(8)).join(", ");
}

/** Matches the last argument of a call, with parentheses up to three deep. */
export const LAST_ARGUMENT = String.raw`(?:[^(),]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))+`;

/**
 * Sends the filter's taps on 2D textures through tf_fetch.
 * @param {string} library
 * @param {string} tap
 */
function withOwnFetch(library, tap) {
  return library.replace(/(sampler2D tex|tex: texture_2d<)[^]*?\n\}/g, (body) => body.replaceAll(`${tap}(`, "tf_fetch("));
}

/**
 * The branches that guard most of the filter's code, by the macro that takes the place of each in GLSL. A driver inlines
 * both sides before it learns that the options are constant, which makes a compile several times as long.
 */
const BRANCHES = { TEXFILTER_IS_PLAIN: "tf_has_plain_taps(options)", TEXFILTER_IS_CUBIC: "options.magnify == tf_magnify_cubic" };

/** @param {string} library */
function withMacros(library) {
  return Object.entries(BRANCHES).reduce((text, [macro, test]) => text.replaceAll(`if (${test})`, `if (${macro})`), library);
}

/**
 * The value of each macro: a literal where all of a shader's lookups agree, and else the test itself.
 * @param {number[]} lookups The settings of each. With none, the filter serves any call.
 */
export function macrosFor(lookups) {
  if (lookups.length === 0) return BRANCHES;
  const isNeverPlain = lookups.every((settings) => settings & (STRAIGHT_ALPHA | ENCODED));
  const isAlwaysPlain = !lookups.some((settings) => settings & (STRAIGHT_ALPHA | ENCODED | IN_CELL));
  return {
    TEXFILTER_IS_PLAIN: isAlwaysPlain || isNeverPlain ? String(isAlwaysPlain) : BRANCHES.TEXFILTER_IS_PLAIN,
    TEXFILTER_IS_CUBIC: String(MAGNIFY[(lookups[0] >> MAGNIFY_SHIFT) & 3] === "cubic"),
  };
}

/**
 * The parts of a language's code. A shader takes one of the two fetches, then `lookup`. `blendingFetch` makes a
 * bilinear tap of four nearest ones, so that a nearest texture can be filtered and still not be changed.
 *
 * In `lookup`, a cell grows to whole texels, since people inset theirs by half of one. A pixel whose coordinate lies
 * outside the cell, as on a mesh that tiles, reads as usual. So does one that does not shrink a cell that is the whole
 * texture, since that may be one tile of many.
 * @typedef {{ plainFetch: string, blendingFetch: string, lookup: string }} Code
 */

/**
 * Each type has its precision, since the engine's default may be mediump.
 * @type {Code}
 */
export const GLSL = {
  plainFetch: `
mediump vec4 tf_fetch(mediump sampler2D tex, highp vec2 uv, highp float lod) {
    return textureLod(tex, uv, lod);
}
`,
  blendingFetch: `
mediump vec4 tf_fetch(mediump sampler2D tex, highp vec2 uv, highp float lod) {
    highp float level = floor(max(lod, 0.0) + 0.5);
    highp vec2 size = vec2(max(textureSize(tex, 0) >> int(level), 1));
    highp vec2 position = uv * size - 0.5;
    highp vec2 part = fract(position);
    highp vec4 at = (floor(position).xyxy + vec4(0.5, 0.5, 1.5, 1.5)) / size.xyxy;
    mediump vec4 low = mix(textureLod(tex, at.xy, level), textureLod(tex, at.zy, level), part.x);
    return mix(low, mix(textureLod(tex, at.xw, level), textureLod(tex, at.zw, level), part.x), part.y);
}
`,
  lookup: `${withMacros(withOwnFetch(glsl, "textureLod"))}
highp vec4 tf_cell_of(highp vec2 u, highp vec2 v, highp vec2 origin) {
    return origin.xyxy + vec4(min(u, 0.0) + min(v, 0.0), max(u, 0.0) + max(v, 0.0));
}

mediump vec4 tf_lookup(mediump sampler2D tex, highp vec2 uv, int settings, int levels, highp float sigma, highp vec4 cell) {
    highp vec2 ddx = dFdx(uv);
    highp vec2 ddy = dFdy(uv);
    highp vec2 shift = vec2(0.0);
    tf_options options = tf_defaults();
    options.levels = levels;
    options.magnify = (settings >> ${MAGNIFY_SHIFT}) & 3;
    options.straight_alpha = (settings & ${STRAIGHT_ALPHA}) != 0;
    options.decode_srgb = (settings & ${ENCODED}) != 0;
    options.sigma = sigma;
    if ((settings & ${IN_CELL}) != 0) {
        highp vec2 size = vec2(textureSize(tex, 0));
        highp vec4 box = vec4(floor(cell.xy * size + 0.25), ceil(cell.zw * size - 0.25)) / size.xyxy;
        shift = (settings & ${REPEATS}) != 0 ? floor(box.xy + 1e-5) : shift;
        highp vec2 slack = abs(ddx) + abs(ddy);
        options.region = box - shift.xyxy;
        highp vec4 room = min(vec4(uv - box.xy, box.zw - uv) + slack.xyxy, vec4(options.region.xy, 1.0 - options.region.zw));
        bool is_needed = any(lessThan(box.zw - box.xy, vec2(0.99999))) || any(greaterThan(slack * size, vec2(1.5)));
        options.has_region = is_needed && all(greaterThan(room, vec4(-1e-5)));
    }
    return tf_ewa_crisp(tex, uv - shift, ddx, ddy, options);
}
`,
};

/** @type {Code} */
export const WGSL = {
  plainFetch: `
fn tf_fetch(tex: texture_2d<f32>, samp: sampler, uv: vec2f, lod: f32) -> vec4f {
    return textureSampleLevel(tex, samp, uv, lod);
}
`,
  blendingFetch: `
fn tf_fetch(tex: texture_2d<f32>, samp: sampler, uv: vec2f, lod: f32) -> vec4f {
    let level = floor(max(lod, 0.0) + 0.5);
    let size = vec2f(max(textureDimensions(tex) >> vec2u(u32(level)), vec2u(1u)));
    let place = uv * size - 0.5;
    let part = fract(place);
    let at = (floor(place).xyxy + vec4f(0.5, 0.5, 1.5, 1.5)) / size.xyxy;
    let low = mix(textureSampleLevel(tex, samp, at.xy, level), textureSampleLevel(tex, samp, at.zy, level), part.x);
    let high = mix(textureSampleLevel(tex, samp, at.xw, level), textureSampleLevel(tex, samp, at.zw, level), part.x);
    return mix(low, high, part.y);
}
`,
  lookup: `${withOwnFetch(wgsl, "textureSampleLevel")}
fn tf_cell_of(u: vec2f, v: vec2f, origin: vec2f) -> vec4f {
    return origin.xyxy + vec4f(min(u, vec2f()) + min(v, vec2f()), max(u, vec2f()) + max(v, vec2f()));
}

fn tf_lookup(tex: texture_2d<f32>, samp: sampler, uv: vec2f, settings: i32, levels: i32, sigma: f32, cell: vec4f) -> vec4f {
    let ddx = dpdx(uv);
    let ddy = dpdy(uv);
    var shift = vec2f();
    var options = tf_defaults();
    options.levels = levels;
    options.magnify = (settings >> ${MAGNIFY_SHIFT}u) & 3;
    options.straight_alpha = (settings & ${STRAIGHT_ALPHA}) != 0;
    options.decode_srgb = (settings & ${ENCODED}) != 0;
    options.sigma = sigma;
    if ((settings & ${IN_CELL}) != 0) {
        let size = vec2f(textureDimensions(tex));
        let box = vec4f(floor(cell.xy * size + 0.25), ceil(cell.zw * size - 0.25)) / size.xyxy;
        shift = select(shift, floor(box.xy + 1e-5), (settings & ${REPEATS}) != 0);
        let slack = abs(ddx) + abs(ddy);
        options.region = box - shift.xyxy;
        let room = min(vec4f(uv - box.xy, box.zw - uv) + slack.xyxy, vec4f(options.region.xy, 1.0 - options.region.zw));
        let is_needed = any(box.zw - box.xy < vec2f(0.99999)) || any(slack * size > vec2f(1.5));
        options.has_region = is_needed && all(room > vec4f(-1e-5));
    }
    return tf_ewa_crisp_options(tex, samp, uv - shift, ddx, ddy, options);
}
`,
};

/**
 * @param {Code} code
 * @param {{ settings: number }[]} maps Those that the shader filters.
 * @param {string} rest The rest of the shader, which may call the filter with options of its own.
 */
export function libraryFor(code, maps, rest) {
  const macros = code === GLSL ? macrosFor(rest.includes("tf_ewa_crisp") ? [] : maps.map(({ settings }) => settings)) : {};
  const defines = Object.entries(macros).map(([macro, value]) => `#define ${macro} ${value}\n`).join("");
  return defines + (maps.some(({ settings }) => settings & NEAREST) ? code.blendingFetch : code.plainFetch) + code.lookup;
}
