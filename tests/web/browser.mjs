// The page, opened from disk in Chromium on SwiftShader, or in Firefox on Mesa.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

import { ROOT, tool } from "./tools.mjs";

/** Where the tests leave their pictures and files, to look at. */
export const OUTPUT = `${ROOT}target/web/output`;
export const PHONE = { width: 320, height: 568, isMobile: true, hasTouch: true };
const PAGE = pathToFileURL(`${ROOT}web/index.html`).href;
const PATIENCE_MS = 300_000;

function launch(program, options) {
  mkdirSync(OUTPUT, { recursive: true });
  const executablePath = execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim();
  return tool("puppeteer-core").launch({ executablePath, protocolTimeout: PATIENCE_MS, timeout: PATIENCE_MS, ...options });
}

export const launchChromium = () =>
  launch("chromium", {
    pipe: true,
    downloadBehavior: { policy: "allow", downloadPath: OUTPUT },
    args: [
      ...["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run", "--force-prefers-reduced-motion"],
      ...["--disable-background-networking", "--disable-component-update", "--disable-sync"],
      ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    ],
  });

/** It needs a display. */
export const launchFirefox = () =>
  launch("firefox-esr", { browser: "firefox", headless: false, extraPrefsFirefox: { "webgl.force-enabled": true, "ui.prefersReducedMotion": 1 } });

/**
 * Runs `use` on the page. Any error, warning or request for anything else fails it.
 * `prepare` runs in the page before its script, with `parameter`.
 */
export async function withPage(browser, { viewport = { width: 640, height: 400 }, isMoving = false, prepare = () => {}, parameter }, use) {
  const [page, faults] = [await browser.newPage(), []];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() === PAGE || /^(blob|data):/.test(request.url()) || faults.push(request.url()));
  // The measurement stalls on purpose, and tests lose the context on purpose.
  page.on("console", (message) => /GPU stall due to ReadPixels|CONTEXT_LOST_WEBGL|context was lost/.test(message.text()) || faults.push(message.text()));
  await page.setViewport(viewport);
  if (isMoving) await page.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: "no-preference" }]);
  await page.evaluateOnNewDocument(prepare, parameter);
  try {
    await page.goto(PAGE);
    await drawn(page);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

export const waitFor = (page, condition, ...values) => page.waitForFunction(condition, { polling: 100 }, ...values);
export const textOf = (page, selector) => page.$eval(selector, (element) => element.textContent);
export const boxOf = (page, selector) => page.$eval(selector, (element) => element.getBoundingClientRect().toJSON());
export const drawn = (page) => waitFor(page, () => document.querySelector("#stage:is([aria-busy=false], [hidden])"));
export const chosenFilters = (page) => page.$$eval("select", (menus) => menus.map((menu) => menu.selectedOptions[0].text));

export async function eventually(what, look) {
  for (const start = Date.now(); Date.now() < start + PATIENCE_MS / 5; await sleep(100)) {
    const found = await look();
    if (found) return found;
  }
  assert.fail(`no sign of ${what}`);
}

export async function choose(page, name, value) {
  await page.$eval(`input[name="${name}"][value="${value}"]`, (input) => input.click());
  await drawn(page);
}

/** Sets the left menu, and then the right. A null leaves one alone. */
export async function chooseFilters(page, ...names) {
  for (const [index, name] of names.entries()) if (name) await page.select(`figure:nth-child(${index + 1}) select`, name);
  await drawn(page);
}

/** Gives the file to the page's picker, and waits until it is shown or refused. */
export async function upload(page, path) {
  await (await page.$("input[type=file]")).uploadFile(path);
  await waitFor(page, () => !document.querySelector("input[type=file]").value);
  await drawn(page);
}

/** Chromium only. `data` is the DevTools protocol's DragData. */
export async function drop(page, data) {
  const session = await page.createCDPSession();
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 100, y: 200, data: { items: [], dragOperationsMask: 1, ...data } });
  }
}

export function fileWith(name, ...content) {
  writeFileSync(`${OUTPUT}/${name}`, ...content);
  return `${OUTPUT}/${name}`;
}

/** Saves a PNG, and gives its path. `paint` runs in the page, with a 2D context. */
export async function pictureFile(page, name, [width, height], paint) {
  const pen = await page.evaluateHandle((size) => Object.assign(document.createElement("canvas"), size).getContext("2d"), { width, height });
  await pen.evaluate(paint);
  return fileWith(name, await pen.evaluate(({ canvas }) => canvas.toDataURL().split(",")[1]), "base64");
}

/** Of each canvas that matches, its pixels as { x, y, red, green, blue }. */
export async function pixelsOf(page, selector) {
  const canvases = await page.$$eval(selector, (found) => found.map((canvas) => {
    const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    pen.drawImage(canvas, 0, 0);
    const { data, width } = pen.getImageData(0, 0, canvas.width, canvas.height);
    return { width, base64: btoa(data.reduce((text, byte) => text + String.fromCharCode(byte), "")) };
  }));
  return canvases.map(({ width, base64 }) => {
    const rgba = Buffer.from(base64, "base64");
    return Array.from({ length: rgba.length / 4 }, (_, at) =>
      ({ x: at % width, y: Math.floor(at / width), red: rgba[4 * at], green: rgba[4 * at + 1], blue: rgba[4 * at + 2] }));
  });
}

export const shareOf = (pixels, isCounted) => pixels.filter(isCounted).length / pixels.length;

/** Presses a button, and gives what it has put on the clipboard. */
export async function copiedBy(page, button) {
  // The label says so only briefly, and polling on a busy machine could miss it.
  await page.$eval(button, (element) => {
    window.hasCopied = false;
    new MutationObserver(() => (window.hasCopied ||= element.textContent === "Copied")).observe(element, { childList: true });
  });
  await page.click(button);
  await waitFor(page, () => window.hasCopied);
  const field = await page.evaluateHandle(() => document.body.appendChild(document.createElement("textarea")));
  await field.focus();
  await paste(page);
  return field.evaluate((pasted) => (pasted.remove(), pasted.value));
}

export async function paste(page) {
  await page.keyboard.down("Control");
  await page.keyboard.press("v");
  await page.keyboard.up("Control");
}

export const measurementEnded = (page) => waitFor(page, () => !document.querySelector("#measure").disabled);

/** Presses the button, and reads the result from the Markdown that it copies. */
export async function measured(page) {
  await page.click("#measure");
  await measurementEnded(page);
  assert.equal(await textOf(page, "#status"), "");
  const markdown = await copiedBy(page, "#copy-result");
  const cells = markdown.match(/^\|.*\|$/gm).slice(2).map((line) => line.split("|").slice(1, -1));
  const rows = cells.map(([label, ...figures]) => {
    const [ms, added, sharpness, finest, shimmer] = figures.map(parseFloat);
    return [label.trim(), { ms, added, sharpness, finest, shimmer }];
  });
  return { markdown, rows: Object.fromEntries(rows) };
}
