// Typed access to the page.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} parent
 */
export function find(selector, type, parent = document) {
  const found = parent.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** @param {string} selector @param {string} text */
export function setText(selector, text) {
  find(selector, HTMLElement).textContent = text;
}

/** A shader file that the page holds. @param {string} name */
export function embedded(name) {
  return find(`script[data-file="${name}"]`, HTMLScriptElement).text;
}

/** @param {HTMLFormElement} form @param {string} name */
export function radios(form, name) {
  return /** @type {RadioNodeList} */ (form.elements.namedItem(name));
}

/** @param {HTMLCanvasElement} canvas @param {CanvasRenderingContext2DSettings} settings */
export function penOf(canvas, settings = {}) {
  const pen = canvas.getContext("2d", { alpha: false, ...settings });
  if (!pen) throw new Error("This browser has no memory for another canvas. Close some tabs, and reload the page.");
  return pen;
}

/** @param {HTMLCanvasElement} canvas */
export function pixelsOf(canvas) {
  return penOf(canvas).getImageData(0, 0, canvas.width, canvas.height);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** Lets the browser draw and take input. @returns {Promise<void>} */
export function pause() {
  return new Promise((resume) => setTimeout(resume));
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page served over plain HTTP, as to a phone on the local network, has no clipboard object.
    const field = Object.assign(document.createElement("textarea"), { value: text, readOnly: true });
    field.style.cssText = "position: fixed; top: 0; opacity: 0";
    document.body.append(field);
    field.select();
    const isCopied = document.execCommand("copy");
    field.remove();
    return isCopied;
  }
}

/** @param {string} selector @param {() => string} text */
export function copyOnClick(selector, text) {
  const button = find(selector, HTMLButtonElement);
  const label = (button.dataset.label ??= button.textContent ?? "");
  button.onclick = async () => {
    button.style.minWidth = `${button.offsetWidth}px`;
    button.textContent = (await copy(text())) ? "Copied" : "The browser refused";
    setTimeout(() => (button.textContent = label), 1500);
  };
}
