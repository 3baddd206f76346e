// The message under the stage.

import { find, messageOf, setText } from "./dom.mjs";

/** An empty text closes the message. @param {string} text */
export function say(text) {
  setText("#message", text);
  if (text) find("#notice", HTMLElement).scrollIntoView({ block: "nearest" });
}

/** @param {unknown} error */
export function sayError(error) {
  say(messageOf(error));
}
