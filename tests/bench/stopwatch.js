// Times what a user waits for: from an event until the browser has painted its result.

/** @typedef {import("playwright-core").Page} Page */

/**
 * Milliseconds from the first `event` that `act` causes until the end of the first frame that meets
 * each condition. Conditions are JavaScript expressions. They are tried in order, and one that
 * holds before the event is an error.
 * @template {string} Name
 * @param {Page} page
 * @param {string} event
 * @param {() => Promise<unknown>} act
 * @param {Record<Name, string>} conditions
 * @returns {Promise<Record<Name, number>>}
 */
export async function timeUntilPainted(page, event, act, conditions) {
  const tests = Object.entries(conditions).map(([name, code]) => `["${name}", () => ${code}]`);
  await page.evaluate(`window.stopwatch = (${watch})("${event}", [${tests}]); undefined`);
  await act();
  return page.evaluate("window.stopwatch");
}

/**
 * Runs in the page.
 * @param {string} event
 * @param {[string, () => unknown][]} conditions
 */
async function watch(event, conditions) {
  const PATIENCE_MS = 600_000;
  const frame = () => new Promise(requestAnimationFrame);
  // A message that is posted during a frame arrives once that frame is painted.
  const painted = () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(performance.now());
      port2.postMessage(undefined);
    });

  if (conditions[0][1]()) throw new Error(`"${conditions[0][0]}" holds before anything is done`);
  /** @type {number} */
  const started = await new Promise((resolve) =>
    addEventListener(event, () => resolve(performance.now()), { capture: true, once: true }),
  );
  const ends = [];
  await frame();
  for (const [name, holds] of conditions) {
    while (!holds()) {
      if (performance.now() - started > PATIENCE_MS) throw new Error(`"${name}" never came`);
      await frame();
    }
    ends.push(painted().then((end) => [name, end - started]));
  }
  return Object.fromEntries(await Promise.all(ends));
}

/**
 * The longest task of the page's main thread while `act` runs, in milliseconds, by the browser's
 * own trace.
 * @param {import("playwright-core").Browser} browser
 * @param {Page} page
 * @param {() => Promise<unknown>} act
 */
export async function longestTask(browser, page, act) {
  const MARK = "measured-thread";
  await browser.startTracing(page, { categories: ["toplevel", "blink.user_timing"] });
  await page.evaluate((mark) => void performance.mark(mark), MARK);
  await act();
  /** @type {{ name: string, pid: number, tid: number, ts: number, dur?: number }[]} */
  const events = JSON.parse((await browser.stopTracing()).toString()).traceEvents;
  const mark = events.find(({ name }) => name === MARK);
  const tasks = events.filter(
    ({ name, pid, tid, ts }) =>
      name.endsWith("RunTask") && pid === mark?.pid && tid === mark.tid && ts > mark.ts,
  );
  if (tasks.length === 0) throw new Error("the trace has no task of the main thread");
  return tasks.reduce((longest, { dur = 0 }) => Math.max(longest, dur), 0) / 1000;
}
