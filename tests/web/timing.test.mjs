// The timing, on simulated GPUs whose costs are known.

import assert from "node:assert/strict";
import test from "node:test";

import { timerClock, wallClock } from "../../web/src/clocks.mjs";
import { estimate, timePasses } from "../../web/src/timing.mjs";

/**
 * Draws queue up, and waiting for them takes `delay` ms more. The GPU is three times as slow for its first 300 ms of work,
 * and each draw is up to 2% off. `timer` turns a draw's time into what the extension reports.
 */
async function simulate(costs, { tick = 0.1, delay = 3, timer = null, disjointEvery = Infinity }) {
  let [now, queued, worked, longestDraw, seed, flagReads] = [0, 0, 0, 0, 1, 0];
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const passes = costs.map((cost) => (amount) => {
    const ms = cost * amount * (worked < 300 ? 3 : 1) * (0.98 + 0.04 * random());
    [queued, worked, longestDraw] = [queued + ms, worked + ms, Math.max(longestDraw, ms)];
  });
  const gpu = {
    now: () => Math.floor((now += 0.001) / tick) * tick,
    flush() {},
    finish: () => ([now, queued] = [now + queued + delay, 0]),
    pause: async () => (now += 4 + random()),
  };
  let open;
  const gl = {
    QUERY_RESULT: "result",
    QUERY_RESULT_AVAILABLE: "available",
    createQuery: () => ({}),
    deleteQuery() {},
    beginQuery: (_, query) => (open = Object.assign(query, { start: worked })),
    endQuery: () => Object.assign(open, { result: 1e6 * timer(worked - open.start), readyAt: now + 100 }),
    getQueryParameter: (query, name) => (name === "available" ? now > query.readyAt : query.result),
    getParameter: () => ++flagReads % disjointEvery === 0,
  };
  const clocks = { wall: wallClock(gpu), timer: timer && timerClock(gpu, gl, {}), now: gpu.now };
  const outcome = await timePasses(passes, clocks, () => {});
  return { ...outcome, longestDraw, seconds: now / 1000 };
}

const GPUS = { "a fast card": 0.02, "a laptop": 0.7, "a slow phone": 60 };
const CLOCKS = {
  "the timer": [{ timer: (ms) => ms }, "timer"],
  "a timer that is often disjoint": [{ timer: (ms) => ms, disjointEvery: 6 }, "timer"],
  "a timer that reads zero": [{ timer: () => 0 }, "wall"],
  "a timer that reads a fortieth": [{ timer: (ms) => ms / 40 }, "wall"],
  "a timer that reads double": [{ timer: (ms) => ms * 2 }, "wall"],
  "no timer": [{}, "wall"],
  "no timer, and a clock of whole milliseconds": [{ tick: 1 }, "wall"],
  "no timer, and a clock of whole frames": [{ tick: 50 / 3 }, "wall"],
};

for (const [gpu, cost] of Object.entries(GPUS)) {
  for (const [name, [conditions, wantedClock]] of Object.entries(CLOCKS)) {
    test(`${gpu} with ${name} reads its costs, in short draws`, async () => {
      const costs = [cost, 4 * cost, 1.5 * cost];
      const [mostError, mostSeconds] = conditions.tick > 1 ? [0.3, 15] : [0.1, 5];
      const { timings, clock, longestDraw, seconds } = await simulate(costs, conditions);
      assert.equal(clock, wantedClock);
      for (const [index, ms] of timings.entries()) {
        const found = JSON.stringify({ ms, truth: costs[index] });
        assert.ok(Math.abs(ms.median - costs[index]) <= Math.max(ms.error, 0.02 * costs[index]) && ms.error < mostError * costs[index], found);
      }
      assert.ok(longestDraw < 30 && seconds < mostSeconds, `a draw of ${longestDraw} ms, and ${seconds} s in all`);
    });
  }
}

test("the interval of a median comes from the ranks", () => {
  // Of 17 samples, the 5th and the 13th enclose the median with a chance of 95.1%; the 4th and 14th are the safe side of that.
  const { median, error } = estimate(Array.from({ length: 17 }, (_, index) => ((index * 5) % 17) + 1));
  assert.deepEqual([median, error], [9, 5]);
  assert.deepEqual(estimate([1, 2, 3, 10]), { median: 2.5, error: 7.5 });
});
