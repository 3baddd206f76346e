// The card that shows a measurement. The last result stays until there is a new one.

import { copyOnClick, find, setText } from "./dom.mjs";
import { isCrisp } from "./filters.mjs";
import { conditionsOf, markdownOf, millisecondsOf, percent, verdictOf } from "./wording.mjs";

/** @import { Measurement } from "./measure.mjs" */

/** @param {string} text @param {number | null} progress Or null once the work has ended. */
export function showStatus(text, progress) {
  if (find("#status", HTMLElement).textContent !== text) setText("#status", text);
  find("#running", HTMLElement).hidden = progress === null;
  find("progress", HTMLProgressElement).value = progress ?? 0;
}

/** @param {Measurement} measurement */
export function showMeasurement(measurement) {
  const { rows } = measurement;
  showStatus("", null);
  setText("#verdict", verdictOf(measurement));
  setText("#conditions", conditionsOf(measurement));
  setText("#measure-here", "Measure again");
  const [slowest, mostShimmer] = [Math.max(...rows.map((row) => row.ms.median)), Math.max(...rows.map((row) => row.shimmer))];
  const body = find("tbody", HTMLTableSectionElement);
  body.replaceChildren();
  for (const { label, ms, sharpness, finest, shimmer } of rows) {
    const row = body.insertRow();
    row.classList.toggle("ours", isCrisp(label));
    row.append(Object.assign(document.createElement("th"), { scope: "row", textContent: label }));
    /** @param {number} share Of the column's width, for its bar. @param {(string | Node)[]} content */
    const addCell = (share, ...content) => {
      const cell = row.insertCell();
      cell.style.setProperty("--share", String(Math.min(share, 1) || 0));
      cell.append(...content);
    };
    const [median, error] = millisecondsOf(ms);
    addCell(ms.median / slowest, `${median} `, Object.assign(document.createElement("small"), { textContent: error }));
    for (const contrast of [sharpness, finest]) addCell(contrast / 100, percent(contrast, 0));
    addCell(shimmer / mostShimmer, percent(shimmer, 1));
  }
  copyOnClick("#copy-result", () => markdownOf(measurement, navigator.userAgent));
  for (const result of ["table", "#copy-result"]) find(result, HTMLElement).hidden = false;
}
