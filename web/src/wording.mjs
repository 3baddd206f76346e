// A measurement in words, and as Markdown.

import { isCrisp } from "./filters.mjs";

/** @import { Measurement } from "./measure.mjs" */
/** @import { Estimate } from "./timing.mjs" */

/** The decimal places that give three digits. @param {number} ms */
const placesOf = (ms) => Math.min(Math.max(2 - Math.floor(Math.log10(ms)), 0), 3);

/** The median, and the error to the same place, rounded up. @param {Estimate} estimate */
export function millisecondsOf({ median, error }, places = placesOf(median)) {
  return [median.toFixed(places), `±\u00a0${(Math.ceil(error * 10 ** places) / 10 ** places).toFixed(places)}`];
}

/**
 * The difference of two times as the table prints them, so that a reader's own subtraction gives the same.
 * @param {Estimate} ms
 * @param {Estimate} sampler
 */
function addedOf(ms, sampler) {
  const [own, base] = [ms, sampler].map((time) => Number(millisecondsOf(time)[0]));
  return millisecondsOf({ median: own - base, error: Math.hypot(ms.error, sampler.error) }, placesOf(Math.min(ms.median, sampler.median)));
}

/** @param {number} value @param {number} places */
export function percent(value, places) {
  return Number.isFinite(value) ? `${value.toFixed(places)}%` : "none";
}

/** @param {Measurement} measurement */
export function verdictOf({ rows }) {
  const [sampler, crisp] = [rows[0], rows.find((row) => isCrisp(row.label)) ?? rows[0]];
  const [added, error] = addedOf(crisp.ms, sampler.ms);
  const cost = Math.abs(Number(added)) <= Math.hypot(crisp.ms.error, sampler.ms.error)
    ? "ewa-crisp and the sampler take the same time, within the noise."
    : `ewa-crisp takes ${added.replace("-", "")}\u00a0${error}\u00a0ms ${Number(added) > 0 ? "more" : "less"} than the sampler to fill 1920×1080.`;
  if (!Number.isFinite(sampler.sharpness + sampler.shimmer)) return `${cost} This texture has too little detail to score. Try the text.`;
  const change = Math.round(100 * (crisp.shimmer / sampler.shimmer - 1));
  const shimmer = change ? `${Math.abs(change)}% ${change < 0 ? "less" : "more"} shimmer` : "the same shimmer";
  const against = (/** @type {"sharpness" | "finest"} */ band) => `${percent(crisp[band], 0)} against ${percent(sampler[band], 0)}`;
  const finest = Number.isFinite(sampler.finest) ? `, and in the finest detail ${against("finest")}` : "";
  return `${cost} Its sharpness is ${against("sharpness")}${finest}. It has ${shimmer}.`;
}

/** @param {Measurement} measurement */
export function conditionsOf({ texture: { name, width, height, hasMips }, clock, hasTimer, device }) {
  const fallback = `Timed by the browser's clock, waiting for each draw, as ${hasTimer ? "the GPU's timer could not be believed" : "it offers no GPU timer"}.`;
  return [
    `Texture: ${name}, ${width}×${height}, with ${hasMips ? "" : "no "}mips.`,
    clock === "timer" ? "Timed by the GPU's timer (EXT_disjoint_timer_query_webgl2)." : fallback,
    ...(/swiftshader|llvmpipe|basic render|software/i.test(device) ? ["This device draws in software, so its times say little about a GPU's."] : []),
  ].join(" ");
}

/** @param {Measurement} measurement @param {string} browser */
export function markdownOf(measurement, browser) {
  const [sampler] = measurement.rows;
  const headings = ["Filter", "ms a 1920×1080 pass", "ms over the sampler", "Sharpness", "Finest", "Shimmer"];
  const rows = measurement.rows.map(({ label, ms, sharpness, finest, shimmer }, index) => [
    label,
    millisecondsOf(ms).join(" "),
    index ? addedOf(ms, sampler.ms).join(" ") : "",
    ...[sharpness, finest, shimmer].map((score) => percent(score, 1)),
  ]);
  const table = [headings, headings.map((_, column) => (column ? "--:" : "---")), ...rows];
  return [
    `**texfilter on ${measurement.device}**`,
    verdictOf(measurement),
    table.map((cells) => `| ${cells.join(" | ")} |`).join("\n"),
    `${conditionsOf(measurement)} Figures are means of eight views, and ± is a 95% confidence interval.`,
    `Browser: ${browser}\n`,
  ].join("\n\n").replaceAll("\u00a0", " ");
}
