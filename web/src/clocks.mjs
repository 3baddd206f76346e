// Two ways to time draws.

/**
 * @typedef {object} Gpu
 * @property {() => number} now The browser's clock, in milliseconds.
 * @property {() => void} flush Sends the draws so far on their way.
 * @property {() => void} finish Waits for them.
 * @property {() => Promise<void>} pause Throws if the measurement is to stop.
 */
/**
 * @typedef {object} Clock
 * @property {"timer" | "wall"} kind
 * @property {number} resolution The least difference that it can tell in one draw, in milliseconds.
 * @property {(draws: (() => void)[]) => Promise<number[] | null>} time Each draw's milliseconds, or null if they cannot be believed.
 */
/** @typedef {{ TIME_ELAPSED_EXT: number, GPU_DISJOINT_EXT: number }} TimerExtension */

/** Under a frame, so that a phone stays responsive and no watchdog resets the GPU. */
export const DRAW_MS = 12;
const QUERY_PATIENCE_MS = 2000;

/** Browsers coarsen their clock, to anything from 0.005 to 100 ms. @param {Gpu} gpu */
function tickOf(gpu) {
  const steps = [0, 1, 2].map(() => {
    const start = gpu.now();
    let now = start;
    while (now === start) now = gpu.now();
    return now - start;
  });
  return Math.min(...steps);
}

/**
 * The browser's clock, around draws that are waited for. The wait's own delay is measured and taken off.
 * @param {Gpu} gpu
 * @returns {Clock}
 */
export function wallClock(gpu) {
  const tick = tickOf(gpu);
  const repeats = Math.min(Math.max(Math.ceil((30 * tick) / DRAW_MS), 2), 16);
  /** @param {() => void} draw @param {number} count */
  const waitFor = (draw, count) => {
    const start = gpu.now();
    for (let done = 0; done < count; done++) {
      draw();
      gpu.flush();
    }
    gpu.finish();
    return gpu.now() - start;
  };
  return {
    kind: "wall",
    resolution: tick / repeats,
    async time(draws) {
      const times = [];
      for (const draw of draws) {
        await gpu.pause();
        gpu.finish();
        const delay = waitFor(draw, 0);
        times.push(Math.max(waitFor(draw, repeats) - delay, 0) / repeats);
      }
      return times;
    },
  };
}

/**
 * The GPU's own timer. Some drivers get it wrong, so it must agree with the browser's clock.
 * @param {Gpu} gpu
 * @param {WebGL2RenderingContext} gl
 * @param {TimerExtension} extension
 * @returns {Clock}
 */
export function timerClock(gpu, gl, { TIME_ELAPSED_EXT, GPU_DISJOINT_EXT }) {
  const tick = tickOf(gpu);
  return {
    kind: "timer",
    resolution: 0,
    async time(draws) {
      gpu.finish();
      // Reading the flag clears it.
      gl.getParameter(GPU_DISJOINT_EXT);
      const start = gpu.now();
      const queries = draws.map((draw) => {
        const query = gl.createQuery();
        gl.beginQuery(TIME_ELAPSED_EXT, query);
        draw();
        gl.endQuery(TIME_ELAPSED_EXT);
        gpu.flush();
        return query;
      });
      gpu.finish();
      const wall = gpu.now() - start;
      const areReady = () => queries.every((query) => gl.getQueryParameter(query, gl.QUERY_RESULT_AVAILABLE));
      let times;
      try {
        while (!areReady() && gpu.now() < start + wall + QUERY_PATIENCE_MS) await gpu.pause();
        if (!areReady() || gl.getParameter(GPU_DISJOINT_EXT)) return null;
        times = queries.map((query) => gl.getQueryParameter(query, gl.QUERY_RESULT) / 1e6);
      } finally {
        for (const query of queries) gl.deleteQuery(query);
      }
      const total = times.reduce((sum, time) => sum + time);
      return times.every((time) => time > 0) && total > 0.5 * (wall - tick) && total < 1.1 * (wall + tick) ? times : null;
    },
  };
}
