// The card that shows a measurement.

import { copyOnClick, find, setText } from "./dom.mjs";
import { isCrisp } from "./filters.mjs";
import { conditionsOf, markdownOf, millisecondsOf, percent, verdictOf } from "./wording.mjs";

/** @import { Measurement } from "./measure.mjs" */

/** @param {string} text @param {number | null} progress Or null once the work has ended. */
export function showStatus(text, progress) {
  if (find("#verdict", HTMLElement).textContent !== text) setText("#verdict", text);
  Object.assign(find("progress", HTMLProgressElement), { hidden: progress === null, value: progress ?? 0 });
  for (const result of ["table", "#conditions", "#copy-result"]) find(result, HTMLElement).hidden = true;
}

/** @param {Measurement} measurement */
export function showMeasurement(measurement) {
  const { rows } = measurement;
  showStatus(verdictOf(measurement), null);
  setText("#conditions", conditionsOf(measurement));
  setText("#measure-here", "Measure again");
  const [slowest, mostShimmer] = [Math.max(...rows.map((row) => row.ms.median)), Math.max(...rows.map((row) => row.shimmer))];
  const body = find("tbody", HTMLTableSectionElement);
  body.replaceChildren();
  for (const { label, ms, sharpness, shimmer } of rows) {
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
    addCell(sharpness / 100, percent(sharpness, 0));
    addCell(shimmer / mostShimmer, percent(shimmer, 1));
  }
  copyOnClick("#copy-result", () => markdownOf(measurement, navigator.userAgent));
  for (const result of ["table", "#conditions", "#copy-result"]) find(result, HTMLElement).hidden = false;
}
