// Joins the controls to the stage, the measurement and the shader's card.

import { find, messageOf, radios, setText } from "./dom.mjs";
import { filtersOf, isCrisp } from "./filters.mjs";
import { measure } from "./measure.mjs";
import { filePicture, ringsPicture, textPicture, tilesPicture } from "./pictures.mjs";
import { pixelArtPicture } from "./pixel_art.mjs";
import { CONTEXT_LOST, Renderer } from "./renderer.mjs";
import { showMeasurement, showStatus } from "./results.mjs";
import { Stage } from "./stage.mjs";
import { offerShader } from "./take.mjs";

/** @import { Filter } from "./filters.mjs" */

/** @type {Record<string, () => HTMLCanvasElement>} */
const PICTURES = { text: textPicture, tiles: tilesPicture, rings: ringsPicture, "pixel art": pixelArtPicture };

const settings = find("#settings", HTMLFormElement);
const menus = [...document.querySelectorAll("select")];
const measureButtons = ["#measure", "#measure-here"].map((name) => find(name, HTMLButtonElement));
const fitCall = offerShader();

/** @param {string} name */
const setting = (name) => radios(settings, name).value;
/** @param {string} text */
const say = (text) => setText("#message", text);
/** @param {unknown} error */
const sayError = (error) => say(messageOf(error));

/** @param {boolean} isLocked */
function lockControls(isLocked) {
  settings.inert = isLocked;
  for (const control of [...menus, ...measureButtons]) control.disabled = isLocked;
}

class Page {
  renderer = new Renderer();
  /** @type {Record<string, Filter>} */
  filters = filtersOf(this.renderer.anisotropy);
  stage = new Stage(this.renderer, () => {
    radios(settings, "motion").value = "off";
    say("Motion is off, because this device draws slowly. A larger pixel size is quicker.");
    this.refresh().catch(sayError);
  });
  subject = this.#subjectOf("text", textPicture());

  /** @param {string} name @param {HTMLCanvasElement} picture */
  #subjectOf(name, picture) {
    return { name, picture, texture: this.renderer.upload(picture, setting("mips") === "on") };
  }

  /** @param {string} name @param {HTMLCanvasElement} picture */
  #setPicture(name, picture) {
    this.stage.show(null);
    this.renderer.release(this.subject.texture);
    this.subject = this.#subjectOf(name, picture);
    find("#own", HTMLElement).classList.toggle("chosen", !setting("texture"));
  }

  #chosenFilters() {
    return menus.map((menu) => this.filters[menu.value]);
  }

  async refresh() {
    const chosen = this.#chosenFilters();
    for (const [index, menu] of menus.entries()) menu.classList.toggle("ours", isCrisp(chosen[index].label));
    fitCall({ hasMips: setting("mips") === "on", isPixelArt: chosen.includes(this.filters.pixel) });
    const programs = await Promise.all(chosen.map((filter) => this.renderer.program(filter)));
    // While they compiled, the user may have chosen others, or begun to measure.
    if (settings.inert || this.#chosenFilters().some((filter, index) => filter !== chosen[index])) return;
    const [surface, zoom, isMoving] = [setting("surface"), Number(setting("zoom")), setting("motion") === "on"];
    this.stage.show({ programs, texture: this.subject.texture, surface, zoom, isMoving });
  }

  /** @param {EventTarget | null} control */
  async change(control) {
    say("");
    const input = control instanceof HTMLInputElement ? control : null;
    if (input?.type === "file") return this.open(input.files?.[0]).finally(() => (input.value = ""));
    if (input?.name === "mips") this.#setPicture(this.subject.name, this.subject.picture);
    if (input?.name === "texture") {
      const isPixelArt = input.value === "pixel art";
      if (isPixelArt || this.subject.name === "pixel art") [menus[0].value, menus[1].value] = isPixelArt ? ["nearest", "pixel"] : ["sampler", "crisp"];
      this.#setPicture(input.value, PICTURES[input.value]());
    }
    return this.refresh();
  }

  /** @param {File | undefined} file */
  async open(file) {
    if (!file) return;
    const { picture, wasShrunk } = await filePicture(file, this.renderer.longestSide);
    if (settings.inert) throw new Error(`Open ${file.name} again once the measurement has ended.`);
    for (const radio of radios(settings, "texture")) Object.assign(radio, { checked: false });
    this.#setPicture("your image", picture);
    say(wasShrunk ? `${file.name} is shrunk to ${picture.width}×${picture.height}, the largest that this page takes.` : "");
    await this.refresh();
  }

  async measure() {
    const chosen = this.#chosenFilters();
    const filters = Object.values(this.filters).filter((filter) => !filter.enlargesAsSquares || chosen.includes(filter));
    const card = find("#cost", HTMLElement);
    lockControls(true);
    this.stage.show(null);
    card.scrollIntoView({ block: "nearest" });
    try {
      showMeasurement(await measure(this.renderer, filters, this.subject, showStatus));
    } catch (error) {
      showStatus(messageOf(error), null);
    }
    card.scrollIntoView({ block: "nearest" });
    lockControls(false);
    await this.refresh();
  }
}

async function start() {
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) radios(settings, "motion").value = "off";
  // A dense display's own pixels are too small to judge by.
  if (devicePixelRatio >= 1.75) radios(settings, "zoom").value = "2";
  lockControls(true);
  const page = new Page();
  lockControls(false);
  for (const [index, menu] of menus.entries()) {
    menu.append(...Object.entries(page.filters).map(([name, { label }]) => new Option(label, name)));
    menu.value = ["sampler", "crisp"][index];
  }
  setText("#device", page.renderer.deviceName);
  if (page.renderer.anisotropy === 1) say("This browser has no anisotropic filter, so its best sampler is trilinear.");
  for (const control of [settings, ...menus]) control.onchange = ({ target }) => page.change(target).catch(sayError);
  for (const button of measureButtons) button.onclick = () => page.measure().catch(sayError);
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    page.open(event.dataTransfer?.files[0]).catch(sayError);
  });
  addEventListener("paste", (event) => page.open(event.clipboardData?.files[0]).catch(sayError));
  page.renderer.canvas.addEventListener("webglcontextlost", () => {
    page.stage.show(null);
    say(CONTEXT_LOST);
  });
  await page.refresh();
}

start().catch(sayError);
