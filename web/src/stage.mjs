// The two panes that show one picture under two filters, each with a loupe.

import { find, penOf } from "./dom.mjs";
import { firstSpot, surfaceView } from "./surfaces.mjs";

/** @import { Program, Renderer, Texture } from "./renderer.mjs" */
/** @typedef {{ programs: Program[], texture: Texture, surface: string, zoom: number, isMoving: boolean }} Showing */

/** A loupe's width and height, as parts of its pane's. */
const LOUPE_SHARE = [0.44, 0.3];
const SLOW_FRAME_SECONDS = 0.25;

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

export class Stage {
  #panes = [...document.querySelectorAll("figure")];
  /** Where the user has pointed the loupes, in parts of a pane. @type {number[] | null} */
  #spot = null;
  #seconds = 0;
  #lastFrame = 0;
  #slowFrames = 0;
  #isQueued = false;
  /** @type {Showing | null} */
  #showing = null;

  /** @param {Renderer} renderer @param {() => void} onTooSlow */
  constructor(renderer, onTooSlow) {
    this.renderer = renderer;
    this.onTooSlow = onTooSlow;
    this.isInView = true;
    const stage = find("#stage", HTMLElement);
    new ResizeObserver(() => this.#queue()).observe(stage);
    new IntersectionObserver((changes) => {
      this.isInView = changes[changes.length - 1].isIntersecting;
      this.#queue();
    }).observe(stage);
    for (const pane of this.#panes) {
      const picture = find(".picture", HTMLCanvasElement, pane);
      /** @param {MouseEvent} event */
      const look = (event) => {
        this.#spot = [event.offsetX / pane.clientWidth, event.offsetY / pane.clientHeight];
        this.#queue();
      };
      picture.onclick = look;
      picture.onpointermove = (event) => event.pointerType === "mouse" && look(event);
    }
  }

  /** With `null`, the last frame stays and the GPU is left alone. @param {Showing | null} showing */
  show(showing) {
    if (showing && this.#showing && showing.surface !== this.#showing.surface) this.#spot = null;
    [this.#showing, this.#lastFrame, this.#slowFrames] = [showing, 0, 0];
    this.#queue();
  }

  #queue() {
    if (this.#isQueued) return;
    this.#isQueued = true;
    requestAnimationFrame((now) => {
      this.#isQueued = false;
      if (!this.#showing) return;
      this.#advance(this.#showing.isMoving && this.isInView ? now : 0);
      this.#draw(this.#showing);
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
  #draw({ programs, texture, surface, zoom }) {
    const { renderer } = this;
    const { clientWidth, clientHeight } = this.#panes[0];
    const size = [clientWidth, clientHeight].map((side) => Math.max(Math.ceil(((side + 0.5) * devicePixelRatio) / zoom), 1));
    const views = [surfaceView(surface, this.#seconds, texture.width / texture.height, size)];
    // In the loupe a pixel is about three CSS pixels wide, or twice its size on the stage.
    const loupeZoom = Math.max(Math.round(3 * devicePixelRatio), 2 * zoom);
    const seen = size.map((side, axis) => Math.ceil((LOUPE_SHARE[axis] * side * zoom) / loupeZoom));
    const spot = this.#spot ?? firstSpot(surface, texture.width / texture.height, size);
    const corner = size.map((side, axis) => Math.round(Math.min(Math.max(spot[axis] * side - seen[axis] / 2, 0), side - seen[axis])));
    const [left, top, width, height] = [...corner, ...seen].map((pixels) => `${(pixels * zoom) / devicePixelRatio}px`);
    fitCanvas(renderer.canvas, size, zoom);
    for (const [index, pane] of this.#panes.entries()) {
      const [picture, loupe] = [".picture", ".loupe"].map((name) => find(name, HTMLCanvasElement, pane));
      fitCanvas(picture, size, zoom);
      fitCanvas(loupe, seen, loupeZoom);
      renderer.draw(programs[index], { texture, size, views, surface });
      penOf(picture).drawImage(renderer.canvas, 0, 0);
      penOf(loupe).drawImage(picture, -corner[0], -corner[1]);
      Object.assign(find(".spot", HTMLElement, pane).style, { left, top, width, height });
    }
  }
}
