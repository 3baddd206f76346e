// Joins the controls to the stage, the measurement and the shader's card.

import { find, messageOf, radios, setText } from "./dom.mjs";
import { filtersOf } from "./filters.mjs";
import { measure } from "./measure.mjs";
import { say, sayError } from "./notice.mjs";
import { filePicture } from "./own_picture.mjs";
import { ringsPicture, textPicture, tilesPicture } from "./pictures.mjs";
import { PIXEL_ART, pixelArtPicture } from "./pixel_art.mjs";
import { CONTEXT_LOST, Renderer } from "./renderer.mjs";
import { showMeasurement, showStatus } from "./results.mjs";
import { Stage } from "./stage.mjs";
import { ShaderCard } from "./take.mjs";

/** @import { Picture } from "./pictures.mjs" */

/** @type {Record<string, () => Picture>} */
const PICTURES = { text: textPicture, tiles: tilesPicture, rings: ringsPicture, [PIXEL_ART]: pixelArtPicture };
/** If the GPU is reset twice within this time, our own draws may be the cause. */
const RESET_PATIENCE_MS = 10_000;
/** In a pane with fewer rows of pixels, the small print cannot be read. */
const LEAST_ROWS = 320;

const settings = find("#settings", HTMLFormElement);
const menus = [...document.querySelectorAll("select")];
const measureButtons = ["#measure", "#measure-here"].map((name) => find(name, HTMLButtonElement));
const stopButton = find("#stop", HTMLButtonElement);
const shaderCard = new ShaderCard();

/** @param {string} name */
const setting = (name) => radios(settings, name).value;

/** @param {boolean} isLocked */
function lockControls(isLocked) {
  settings.inert = isLocked;
  for (const control of [...menus, ...measureButtons]) control.disabled = isLocked;
}

class Page {
  #renderer = new Renderer(() => this.#recover());
  #filters = filtersOf(this.#renderer.anisotropy);
  #picture = textPicture();
  #stage = new Stage(() => {
    radios(settings, "motion").value = "off";
    say("Motion is off, because this device draws slowly. A larger pixel size is quicker.");
    this.refresh().catch(sayError);
  });
  /** What the menus held before pixel art took them over. */
  #usualFilters = ["sampler", "crisp"];
  #refreshes = 0;
  #lastReset = -Infinity;
  /** Stops the measurement that is running. @type {AbortController | null} */
  #measuring = null;

  constructor() {
    for (const menu of menus) menu.append(...Object.entries(this.#filters).map(([name, { label }]) => new Option(label, name)));
    this.#chooseFilters(this.#usualFilters);
    setText("#device", this.#renderer.deviceName);
    if (this.#renderer.anisotropy === 1) say("This browser has no anisotropic filter, so its best sampler is trilinear.");
  }

  /** A browser need not restore a context that it has taken away, so a new one is made. */
  #liveRenderer() {
    if (this.#renderer.isLost) this.#renderer = new Renderer(() => this.#recover());
    return this.#renderer;
  }

  #recover() {
    // The loss may have been noticed, and made good, before its event came.
    if (!this.#renderer.isLost) return;
    const isRepeated = performance.now() - this.#lastReset < RESET_PATIENCE_MS;
    this.#lastReset = performance.now();
    this.#stage.hold();
    if (this.#measuring) return this.stop(`${CONTEXT_LOST} Measure again.`);
    say(`${CONTEXT_LOST} ${isRepeated ? "Change a setting to draw again." : "The picture is drawn afresh."}`);
    if (!isRepeated) this.refresh().catch(sayError);
  }

  #chosenFilters() {
    return menus.map((menu) => this.#filters[menu.value]);
  }

  /** @param {string[]} names */
  #chooseFilters(names) {
    for (const [index, menu] of menus.entries()) menu.value = names[index];
    shaderCard.followFilters(this.#chosenFilters().reverse());
  }

  /** @param {Picture} picture */
  #setPicture(picture) {
    if (this.#picture.name === PIXEL_ART) this.#chooseFilters(this.#usualFilters);
    if (picture.name === PIXEL_ART) {
      this.#usualFilters = menus.map((menu) => menu.value);
      this.#chooseFilters(["nearest", "pixel"]);
    }
    this.#picture = picture;
    for (const radio of settings.querySelectorAll("input")) if (radio.name === "texture") radio.checked = radio.value === picture.name;
    find("#own", HTMLElement).classList.toggle("chosen", !setting("texture"));
  }

  async refresh() {
    const turn = ++this.#refreshes;
    const [chosen, hasMips] = [this.#chosenFilters(), setting("mips") === "on"];
    for (const [index, menu] of menus.entries()) menu.classList.toggle("ours", Boolean(chosen[index].shader));
    shaderCard.followMips(hasMips);
    this.#stage.hold();
    const renderer = this.#liveRenderer();
    const programs = await Promise.all(chosen.map((filter) => renderer.program(filter, hasMips)));
    // While they compiled, the user may have chosen others, or begun to measure.
    if (turn !== this.#refreshes || this.#measuring) return;
    const [surface, zoom, isMoving] = [setting("surface"), Number(setting("zoom")), setting("motion") === "on"];
    this.#stage.show({ renderer, programs, texture: renderer.keptTexture(this.#picture, hasMips), surface, zoom, isMoving });
  }

  /** @param {EventTarget | null} control */
  async change(control) {
    say("");
    if (control instanceof HTMLSelectElement) shaderCard.followFilters([this.#filters[control.value], ...this.#chosenFilters()]);
    if (control instanceof HTMLInputElement) {
      if (control.type === "file") return this.open(control.files?.[0]).finally(() => (control.value = ""));
      if (control.name === "texture") this.#setPicture(PICTURES[control.value]());
    }
    return this.refresh();
  }

  /** @param {File | undefined} file */
  async open(file) {
    if (!file) return;
    const { picture, wasShrunk } = await filePicture(file, this.#renderer.longestSide);
    this.stop("Stopped, to show your image.");
    this.#setPicture(picture);
    find("#stage", HTMLElement).scrollIntoView({ block: "nearest" });
    say(wasShrunk ? `${file.name} is shrunk to ${picture.canvas.width}×${picture.canvas.height}, the largest that this page takes.` : "");
    await this.refresh();
  }

  async measure() {
    const chosen = this.#chosenFilters();
    const filters = Object.values(this.#filters).filter((filter) => !filter.isForPixelArt || chosen.includes(filter));
    const renderer = this.#liveRenderer();
    const texture = renderer.keptTexture(this.#picture, setting("mips") === "on");
    this.#measuring = new AbortController();
    lockControls(true);
    this.#stage.hold();
    showStatus("Starting…", 0);
    stopButton.focus({ preventScroll: true });
    find("#running", HTMLElement).scrollIntoView({ block: "nearest" });
    try {
      showMeasurement(await measure(renderer, filters, texture, { signal: this.#measuring.signal, onProgress: showStatus }));
      find("#cost", HTMLElement).scrollIntoView({ block: "nearest" });
    } catch (error) {
      showStatus(messageOf(this.#measuring.signal.reason ?? error), null);
    }
    this.#measuring = null;
    lockControls(false);
    // The button that had the focus is gone.
    if ([stopButton, document.body].some((element) => element === document.activeElement)) measureButtons[1].focus({ preventScroll: true });
    await this.refresh();
  }

  /** Ends the measurement, if one is running. @param {string} reason */
  stop(reason) {
    this.#measuring?.abort(new Error(reason));
  }
}

/** @param {Page} page */
function listen(page) {
  for (const control of [settings, ...menus]) control.onchange = ({ target }) => page.change(target).catch(sayError);
  for (const button of measureButtons) button.onclick = () => page.measure().catch(sayError);
  stopButton.onclick = () => page.stop("Stopped.");
  addEventListener("keydown", ({ key }) => key === "Escape" && page.stop("Stopped."));
  // A hidden tab's timers and GPU work are held back.
  document.addEventListener("visibilitychange", () => page.stop("The tab was hidden, which spoils the times. Keep it in front, and measure again."));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) page.open(file).catch(sayError);
    else say("That is no file, and this page fetches nothing. Save the image or copy it, then drop or paste it here.");
  });
  addEventListener("paste", (event) => page.open(event.clipboardData?.files[0]).catch(sayError));
}

async function start() {
  find("#dismiss", HTMLButtonElement).onclick = () => say("");
  addEventListener("keydown", ({ key }) => key === "Escape" && say(""));
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) radios(settings, "motion").value = "off";
  // A dense display's own pixels are too small to judge by.
  if (devicePixelRatio >= 1.75 && find("figure", HTMLElement).clientHeight * devicePixelRatio >= 2 * LEAST_ROWS) radios(settings, "zoom").value = "2";
  let page;
  try {
    page = new Page();
  } catch (error) {
    for (const useless of ["#stage", "#settings", "#cost", "#measure"]) find(useless, HTMLElement).hidden = true;
    throw error;
  }
  listen(page);
  await page.refresh();
}

start().catch(sayError);
