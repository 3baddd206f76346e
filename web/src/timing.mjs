// Times passes against each other.

import { DRAW_MS } from "./clocks.mjs";

/** @import { Clock } from "./clocks.mjs" */
/** @typedef {(amount: number) => void} Pass Draws this many whole passes, or under 1 that part of a pass. */
/** @typedef {{ median: number, error: number }} Estimate The error reaches the further end of a 95% confidence interval. */

/** A slow device draws a pass in part, but never in a strip so narrow that its edges count. */
const PARTS = 30;
const MOST_REPEATS = 4096;
const WARM_UP = { ms: 600, leastRounds: 3, mostRounds: 16 };
const SAMPLING = { ms: 3000, leastRounds: 9, mostFailures: 3, error: 0.02 };

/**
 * The interval comes from the ranks of the samples, so it assumes no distribution.
 * @param {number[]} samples
 * @returns {Estimate}
 */
export function estimate(samples) {
  const sorted = [...samples].sort((a, b) => a - b);
  const count = sorted.length;
  const median = (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
  const outside = Math.max(Math.floor((count - 1) / 2 - 0.98 * Math.sqrt(count)), 0);
  return { median, error: Math.max(median - sorted[outside], sorted[count - 1 - outside] - median) };
}

/** @param {number} amount */
function drawable(amount) {
  return amount < 1 ? Math.max(Math.round(amount * PARTS), 1) / PARTS : Math.min(Math.round(amount), MOST_REPEATS);
}

/**
 * Grows each draw from the smallest to about DRAW_MS, and goes on while the GPU's clocks rise.
 * @param {Pass[]} passes
 * @param {Clock} clock
 */
async function warmUp(passes, clock) {
  let amounts = passes.map(() => drawable(0));
  for (let round = 1, busy = 0; round <= WARM_UP.mostRounds; round++) {
    const times = (await clock.time(passes.map((pass, index) => () => pass(amounts[index])))) ?? [];
    const next = times.map((time, index) => drawable(amounts[index] * Math.min(DRAW_MS / (time + clock.resolution), 4)));
    const isSteady = next.every((amount, index) => Math.abs(Math.log2(amount / amounts[index])) <= 1);
    amounts = next;
    // The first round may hold the driver's last stage of compiling.
    busy += round > 1 ? times.reduce((sum, time) => sum + time) : 0;
    if (isSteady && round >= WARM_UP.leastRounds && busy >= WARM_UP.ms) break;
  }
  return amounts;
}

/**
 * The passes take turns, in an order that rotates and reverses, so that drift falls on all alike.
 * @param {Pass[]} passes
 * @param {number[]} amounts
 * @param {Clock} clock
 * @param {() => number} now
 * @param {(part: number) => void} onProgress
 * @returns {Promise<Estimate[] | null>} The milliseconds of each whole pass.
 */
async function takeTurns(passes, amounts, clock, now, onProgress) {
  /** @type {number[][]} */
  const samples = passes.map(() => []);
  const start = now();
  for (let round = 0, failures = 0; failures <= SAMPLING.mostFailures + samples[0].length; round++) {
    const order = passes.map((_, place) => (place + (round >> 1)) % passes.length);
    if (round & 1) order.reverse();
    const times = await clock.time(order.map((index) => () => passes[index](amounts[index])));
    if (!times) {
      failures++;
      continue;
    }
    for (const [place, index] of order.entries()) samples[index].push(times[place] / amounts[index]);
    const [enough, spent] = [samples[0].length / SAMPLING.leastRounds, (now() - start) / SAMPLING.ms];
    onProgress(Math.min(enough, spent, 1));
    if (enough >= 1 && (spent >= 1 || samples.map(estimate).every(({ median, error }) => error <= SAMPLING.error * median))) {
      // A coarse clock can give the same reading every time.
      return samples.map(estimate).map(({ median, error }, index) => ({ median, error: Math.max(error, clock.resolution / amounts[index]) }));
    }
  }
  return null;
}

/**
 * The wall clock sizes the draws, since a timer that reads too little would let them grow until the GPU hangs.
 * @param {Pass[]} passes
 * @param {{ wall: Clock, timer: Clock | null, now: () => number }} clocks
 * @param {(part: number) => void} onProgress
 */
export async function timePasses(passes, { wall, timer, now }, onProgress) {
  const amounts = await warmUp(passes, wall);
  for (const clock of timer ? [timer, wall] : [wall]) {
    const timings = await takeTurns(passes, amounts, clock, now, onProgress);
    if (timings) return { timings, clock: clock.kind, hasTimer: timer !== null };
  }
  throw new Error("No clock of this browser can time the GPU.");
}
