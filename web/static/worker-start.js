// Starts the WebAssembly worker and passes it the page's requests. The query of this script's
// address names the release, and is handed on so that no cache mixes the files of two releases.

/**
 * @typedef {((options: { module_or_path: string }) => Promise<unknown>) &
 *   { answer(request: Uint8Array): Uint8Array<ArrayBuffer> }} Bindings
 */
/* global wasm_bindgen */

importScripts(`worker.js${location.search}`);

/** @type {Bindings} */
// @ts-expect-error The script imported above declares it.
const bindings = wasm_bindgen;
const loaded = bindings({ module_or_path: `worker_bg.wasm${location.search}` });

const MEASURES_KEPT = 10_000;
let answered = 0;

addEventListener("message", (/** @type {MessageEvent<Uint8Array>} */ { data }) => {
  loaded
    .then(() => {
      const start = performance.now();
      const reply = bindings.answer(data);
      // For profilers and the benchmark.
      if (++answered % MEASURES_KEPT === 0) performance.clearMeasures();
      performance.measure("derive", { start });
      postMessage(reply, { transfer: [reply.buffer] });
    })
    .catch(reportError);
});

// A worker that is shut down fires no event, but it does let go of its locks. The page waits for
// this one.
const lifeline = `unbraid-worker-${Math.random()}`;
navigator.locks
  ?.request(lifeline, () => {
    postMessage(lifeline);
    return new Promise(() => {});
  })
  .catch(() => {
    // Locks are denied along with storage. Errors still reach the page.
  });
