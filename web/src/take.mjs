// The card that gives the shader file and its call.

import { copyOnClick, embedded, find, radios, setText } from "./dom.mjs";
import { LANGUAGES, callOf } from "./languages.mjs";

/** Gives a function that fits the call to the texture on the stage. */
export function offerShader() {
  const form = find("#take form", HTMLFormElement);
  const link = find("#download", HTMLAnchorElement);
  let texture = { hasMips: true, isPixelArt: false };
  for (const [index, { label }] of LANGUAGES.entries()) {
    const choice = document.createElement("label");
    choice.append(Object.assign(document.createElement("input"), { type: "radio", name: "language", value: index, checked: !index }), label);
    find("#languages", HTMLElement).append(choice);
  }
  const show = () => {
    const language = LANGUAGES[Number(radios(form, "language").value)];
    setText("#call", callOf(language, texture));
    setText("#language-use", language.use);
    setText("#language-sampler", language.sampler);
    const name = `ewa_crisp.${language.ending}`;
    if (link.download === name) return;
    URL.revokeObjectURL(link.href);
    // As text, a phone would add .txt to the name.
    const file = new Blob([embedded(name)], { type: "application/octet-stream" });
    Object.assign(link, { href: URL.createObjectURL(file), download: name, textContent: `Download ${name}` });
  };
  form.onchange = show;
  show();
  copyOnClick("#copy-file", () => embedded(link.download));
  copyOnClick("#copy-call", () => find("#call", HTMLElement).textContent ?? "");
  return (/** @type {typeof texture} */ shown) => {
    texture = shown;
    show();
  };
}
