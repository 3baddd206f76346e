/**
 * Passes each result of an object's method through `after`. Where the user's function calls the one that it replaced,
 * `after` still runs once, and last.
 *
 * The method stays a plain property. With an accessor, V8 would keep the object as a dictionary, and slow every draw.
 */
export class Hook {
  /** @type {Function | undefined} */
  #wrapper;
  /** @type {Function | undefined} */
  #method;
  #isRunning = false;

  /**
   * @param {any} object
   * @param {string} name
   * @param {(result: any, ...parameters: any[]) => unknown} after
   */
  constructor(object, name, after) {
    this.object = object;
    this.name = name;
    this.after = after;
  }

  /** False too once the user has assigned another function. */
  get isAttached() {
    return this.object[this.name] === this.#wrapper;
  }

  attach() {
    if (this.isAttached) return;
    const { object, name, after } = this;
    const hook = this;
    const method = object[name];
    /**
     * @this {unknown}
     * @param {unknown[]} parameters
     */
    function wrapper(...parameters) {
      // The user may keep this function after a detach, or lend it to an object that has hooks of its own or wants none.
      if (hook.#isRunning || !hook.#wrapper || this !== object) return method?.apply(this, parameters);
      hook.#isRunning = true;
      try {
        return after(method?.apply(this, parameters), ...parameters);
      } finally {
        hook.#isRunning = false;
      }
    }
    // three.js tells programs apart by the text of onBeforeCompile.
    wrapper.toString = () => String(method);
    this.#method = method;
    this.#wrapper = wrapper;
    Object.defineProperty(object, name, { value: wrapper, writable: true, configurable: true });
  }

  detach() {
    if (this.isAttached) this.object[this.name] = this.#method;
    this.#wrapper = undefined;
  }
}

/**
 * False where a library has made the method its own, by an accessor or a lock.
 * @param {object} object
 * @param {string} name
 */
export function canHook(object, name) {
  for (let holder = object; holder; holder = Object.getPrototypeOf(holder)) {
    const found = Object.getOwnPropertyDescriptor(holder, name);
    if (found) return Boolean(found.writable && found.configurable) && Object.isExtensible(object);
  }
  return Object.isExtensible(object);
}
