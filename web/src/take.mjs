// The card that gives a shader file and its call.

import { copyOnClick, embedded, find, radios, setText } from "./dom.mjs";
import { LANGUAGES, SHADERS, callOf, fileOf, samplerAdviceOf } from "./languages.mjs";

/** @import { Filter } from "./filters.mjs" */
/** @import { ShaderName } from "./languages.mjs" */

/** @param {string} name Of the radio buttons, and of their fieldset. @param {string[]} labels */
function addChoices(name, labels) {
  for (const [index, value] of labels.entries()) {
    const choice = document.createElement("label");
    choice.append(Object.assign(document.createElement("input"), { type: "radio", name, value, checked: !index }), value);
    find(`#${name}s`, HTMLElement).append(choice);
  }
}

export class ShaderCard {
  #form = find("#take form", HTMLFormElement);
  #link = find("#download", HTMLAnchorElement);
  #texture = { hasMips: true, isPixelArt: false };

  constructor() {
    addChoices("shader", Object.keys(SHADERS));
    addChoices("language", LANGUAGES.map(({ label }) => label));
    this.#form.onchange = () => this.#show();
    this.#show();
    copyOnClick("#copy-file", () => embedded(this.#link.download));
    copyOnClick("#copy-call", () => find("#call", HTMLElement).textContent ?? "");
  }

  /** Offers the first of these that is ours. @param {Filter[]} filters */
  followFilters(filters) {
    const filter = filters.find(({ shader }) => shader);
    if (filter?.shader) radios(this.#form, "shader").value = filter.shader;
    this.#texture.isPixelArt = filter?.isForPixelArt ?? false;
    this.#show();
  }

  /** @param {boolean} hasMips */
  followMips(hasMips) {
    this.#texture.hasMips = hasMips;
    this.#show();
  }

  #show() {
    const shader = /** @type {ShaderName} */ (radios(this.#form, "shader").value);
    const [language] = LANGUAGES.filter(({ label }) => label === radios(this.#form, "language").value);
    const name = fileOf(language, shader);
    setText("#call", callOf(language, shader, this.#texture));
    if (this.#link.download === name) return;
    setText("#language-use", language.use);
    setText("#language-sampler", samplerAdviceOf(embedded(name)));
    URL.revokeObjectURL(this.#link.href);
    // As text, a phone would add .txt to the name.
    const file = new Blob([embedded(name)], { type: "application/octet-stream" });
    Object.assign(this.#link, { href: URL.createObjectURL(file), download: name, textContent: `Download ${name}` });
  }
}
