// The two panes that show one picture under two filters, each with a loupe.

import { find, penOf } from "./dom.mjs";
import { firstSpot, surfaceView } from "./surfaces.mjs";

/** @import { Program, Renderer, Texture } from "./renderer.mjs" */
/** @typedef {{ renderer: Renderer, programs: Program[], texture: Texture, surface: string, zoom: number, isMoving: boolean }} Showing */

/** A loupe's width and height, as parts of its pane's. */
const LOUPE_SHARE = [0.44, 0.3];
const SLOW_FRAME_SECONDS = 0.25;
/** How far a key moves the loupes, in parts of a pane. Shift moves them five times as far. @type {Record<string, number[]>} */
const KEY_STEPS = { ArrowLeft: [-0.02, 0], ArrowRight: [0.02, 0], ArrowUp: [0, -0.02], ArrowDown: [0, 0.02] };

/**
 * Each pixel of a canvas covers whole pixels of the display, or the browser would filter it again.
 * @param {HTMLCanvasElement} canvas
 * @param {number[]} size
 * @param {number} zoom
 */
function fitCanvas(canvas, [width, height], zoom) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  Object.assign(canvas.style, { width: `${(width * zoom) / devicePixelRatio}px`, height: `${(height * zoom) / devicePixelRatio}px` });
}

/** @param {Texture} texture */
const aspectOf = ({ picture: { canvas } }) => canvas.width / canvas.height;

export class Stage {
  #element = find("#stage", HTMLElement);
  #panes = [...document.querySelectorAll("figure")];
  /** Where the loupes look, in parts of a pane. */
  #spot = [0.5, 0.5];
  #wasSpotMoved = false;
  #seconds = 0;
  #lastFrame = 0;
  #slowFrames = 0;
  #isQueued = false;
  #isInView = true;
  #isHeld = true;
  /** Whether the panes must be drawn again. The loupes alone need no GPU. */
  #isStale = true;
  /** @type {Showing | null} */
  #showing = null;

  /** @param {() => void} onTooSlow */
  constructor(onTooSlow) {
    this.onTooSlow = onTooSlow;
    new ResizeObserver(() => {
      this.#isStale = true;
      this.#queue();
    }).observe(this.#element);
    new IntersectionObserver((changes) => {
      this.#isInView = changes[changes.length - 1].isIntersecting;
      this.#queue();
    }).observe(this.#element);
    for (const pane of this.#panes) {
      const picture = find(".picture", HTMLCanvasElement, pane);
      /** @param {MouseEvent} event */
      const follow = (event) => this.#lookAt([event.offsetX / pane.clientWidth, event.offsetY / pane.clientHeight]);
      picture.onclick = follow;
      picture.onpointermove = (event) => event.pointerType === "mouse" && follow(event);
      picture.onkeydown = (event) => {
        const step = KEY_STEPS[event.key];
        if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        this.#lookAt(this.#spot.map((part, axis) => part + step[axis] * (event.shiftKey ? 5 : 1)));
      };
    }
  }

  /** @param {Showing} showing */
  show(showing) {
    const isSameScene = showing.surface === this.#showing?.surface && showing.texture.picture === this.#showing.texture.picture;
    if (!isSameScene) [this.#wasSpotMoved, this.#seconds] = [false, 0];
    [this.#showing, this.#lastFrame, this.#slowFrames, this.#isHeld, this.#isStale] = [showing, 0, 0, false, true];
    this.#queue();
  }

  /** Until the next `show`, the last frame stays, dimmed, and the GPU is left alone. */
  hold() {
    this.#isHeld = true;
    this.#element.setAttribute("aria-busy", "true");
  }

  /** @param {number[]} spot */
  #lookAt(spot) {
    [this.#spot, this.#wasSpotMoved] = [spot, true];
    this.#queue();
  }

  #queue() {
    if (this.#isQueued) return;
    this.#isQueued = true;
    requestAnimationFrame((now) => {
      this.#isQueued = false;
      const showing = this.#showing;
      if (!showing || this.#isHeld || showing.renderer.isLost) return;
      const isMoving = showing.isMoving && this.#isInView;
      if (isMoving || this.#isStale) this.#drawPanes(showing);
      this.#drawLoupes(showing);
      this.#advance(isMoving ? now : 0);
    });
  }

  /** @param {number} now In milliseconds, or 0 to stand still. */
  #advance(now) {
    const step = now && this.#lastFrame ? (now - this.#lastFrame) / 1000 : 0;
    this.#lastFrame = now;
    this.#seconds += Math.min(step, 0.1);
    this.#slowFrames = step > SLOW_FRAME_SECONDS ? this.#slowFrames + 1 : 0;
    if (this.#slowFrames === 8) this.onTooSlow();
    if (now) this.#queue();
  }

  /** @param {Showing} showing */
  #drawPanes({ renderer, programs, texture, surface, zoom }) {
    const { clientWidth, clientHeight } = this.#panes[0];
    const size = [clientWidth, clientHeight].map((side) => Math.max(Math.ceil(((side + 0.5) * devicePixelRatio) / zoom), 1));
    const views = [surfaceView(surface, this.#seconds, aspectOf(texture), size)];
    fitCanvas(renderer.canvas, size, zoom);
    for (const [index, pane] of this.#panes.entries()) {
      const picture = find(".picture", HTMLCanvasElement, pane);
      fitCanvas(picture, size, zoom);
      renderer.draw(programs[index], { texture, size, views, surface });
      penOf(picture).drawImage(renderer.canvas, 0, 0);
    }
    this.#isStale = false;
    this.#element.setAttribute("aria-busy", "false");
  }

  /** @param {Showing} showing */
  #drawLoupes({ renderer, texture, surface, zoom }) {
    const size = [renderer.canvas.width, renderer.canvas.height];
    // In the loupe a pixel is about three CSS pixels wide, or twice its size on the stage.
    const loupeZoom = Math.max(Math.round(3 * devicePixelRatio), 2 * zoom);
    const seen = size.map((side, axis) => Math.ceil((LOUPE_SHARE[axis] * side * zoom) / loupeZoom));
    const reach = size.map((side, axis) => seen[axis] / side / 2);
    const wanted = this.#wasSpotMoved ? this.#spot : firstSpot(surface, texture.picture.focus, aspectOf(texture), size);
    this.#spot = wanted.map((part, axis) => Math.min(Math.max(part, reach[axis]), 1 - reach[axis]));
    const corner = size.map((side, axis) => Math.round((this.#spot[axis] - reach[axis]) * side));
    const [left, top, width, height] = [...corner, ...seen].map((pixels) => `${(pixels * zoom) / devicePixelRatio}px`);
    const wouldHideSpot = this.#spot.every((part, axis) => part + reach[axis] > 1 - LOUPE_SHARE[axis]);
    for (const pane of this.#panes) {
      const [picture, loupe] = [".picture", ".loupe"].map((name) => find(name, HTMLCanvasElement, pane));
      fitCanvas(loupe, seen, loupeZoom);
      loupe.classList.toggle("raised", wouldHideSpot);
      penOf(loupe).drawImage(picture, -corner[0], -corner[1]);
      Object.assign(find(".spot", HTMLElement, pane).style, { left, top, width, height });
    }
  }
}
