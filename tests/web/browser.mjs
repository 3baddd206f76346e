// The page, opened from disk in Chromium on SwiftShader.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { pathToFileURL } from "node:url";

import { ROOT, tool } from "./tools.mjs";

/** Where the tests leave their pictures and files, to look at. */
export const OUTPUT = `${ROOT}target/web/output`;
const PAGE = pathToFileURL(`${ROOT}web/index.html`).href;
const PATIENCE_MS = 300_000;

export function launch() {
  mkdirSync(OUTPUT, { recursive: true });
  return tool("puppeteer-core").launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    pipe: true,
    protocolTimeout: PATIENCE_MS,
    downloadBehavior: { policy: "allow", downloadPath: OUTPUT },
    args: [
      ...["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run"],
      ...["--disable-background-networking", "--disable-component-update", "--disable-sync"],
      ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    ],
  });
}

/** Runs `use` on the page. Any error, warning or request for anything else fails it. `prepare` runs in the page before its script. */
export async function withPage(browser, { viewport = { width: 640, height: 480 }, isMoving = false, prepare = () => {} }, use) {
  const [page, faults] = [await browser.newPage(), []];
  page.setDefaultTimeout(PATIENCE_MS);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() === PAGE || /^(blob|data):/.test(request.url()) || faults.push(request.url()));
  // The measurement stalls on purpose.
  page.on("console", (message) => message.text().includes("GPU stall due to ReadPixels") || faults.push(message.text()));
  await page.setViewport(viewport);
  await page.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: isMoving ? "no-preference" : "reduce" }]);
  await page.evaluateOnNewDocument(prepare);
  try {
    await page.goto(PAGE);
    await waitFor(page, () => document.querySelector(".spot").style.left || document.querySelector("#message").textContent);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

export const waitFor = (page, condition, ...values) => page.waitForFunction(condition, { polling: 100 }, ...values);
export const textOf = (page, selector) => page.$eval(selector, (element) => element.textContent);
export const choose = (page, name, value) => page.$eval(`input[name="${name}"][value="${value}"]`, (input) => input.click());

export async function upload(page, path) {
  await (await page.$("input[type=file]")).uploadFile(path);
  await waitFor(page, () => document.querySelector("#own.chosen") || document.querySelector("#message").textContent);
}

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
  await page.keyboard.press("v", { commands: ["Paste"] });
  return field.evaluate((pasted) => (pasted.remove(), pasted.value));
}
