// The filters that the page compares.

/**
 * @typedef {object} Filter
 * @property {string} label
 * @property {string} lookup GLSL that sets `color`.
 * @property {string} [file] The shader file that it needs.
 * @property {boolean} [isAnisotropic] Whether the sampler's anisotropy is on.
 * @property {boolean} [enlargesAsSquares] Whether it is meant for pixel art.
 */

const SAMPLER_LOOKUP = "vec4 color = texture(image, uv);";

/** @param {string} name @param {string} options */
function ewaLookup(name, options = "") {
  return `tf_options options = tf_defaults(); options.levels = levels; ${options}
    vec4 color = ${name}(image, uv, dFdx(uv), dFdy(uv), options);`;
}

/** @param {number} anisotropy The most that the browser's sampler takes. */
export function filtersOf(anisotropy) {
  const crispFile = "ewa_crisp.es.glsl";
  /** @satisfies {Record<string, Filter>} */
  const filters = {
    sampler: { label: anisotropy > 1 ? `Anisotropic ${anisotropy}×` : "Best sampler", lookup: SAMPLER_LOOKUP, isAnisotropic: true },
    supersampling: { label: "Supersampling", lookup: "vec4 color = supersampled(uv);", isAnisotropic: true },
    crisp: { label: "ewa-crisp", lookup: ewaLookup("tf_ewa_crisp"), file: crispFile },
    fast: { label: "ewa-fast", lookup: ewaLookup("tf_ewa_fast"), file: "texfilter.es.glsl" },
    ewa: { label: "ewa", lookup: ewaLookup("tf_ewa"), file: "texfilter.es.glsl" },
    trilinear: { label: "Trilinear", lookup: SAMPLER_LOOKUP },
    nearest: { label: "Nearest", lookup: SAMPLER_LOOKUP, enlargesAsSquares: true },
    pixel: {
      label: "ewa-crisp, pixel art",
      lookup: ewaLookup("tf_ewa_crisp", "options.magnify = tf_magnify_pixel;"),
      file: crispFile,
      enlargesAsSquares: true,
    },
  };
  return filters;
}

/** @param {string} label */
export function isCrisp(label) {
  return label.startsWith("ewa-crisp");
}
