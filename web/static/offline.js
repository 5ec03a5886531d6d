// The service worker: it keeps one release's files, so that the page opens without a network.
//
// The page itself comes from the network whenever there is one, so a new release shows on the next
// visit. All other files have their release in their address, and so never go stale.

/** The parts of a service worker's events that are used here. */
/** @typedef {{ waitUntil(work: Promise<unknown>): void }} Extendable */
/** @typedef {Extendable & { request: Request, respondWith(response: Promise<Response>): void }} Fetch */

const scope = /** @type {{ skipWaiting(): Promise<void>, clients: { claim(): Promise<void> } }} */ (
  /** @type {unknown} */ (self)
);
const PAGE = new URL("./", location.href).href;
// Other copies of Unbraid may live on the same origin.
const CACHE = `unbraid ${PAGE}`;
const PATIENCE_MS = 4000;

/**
 * @template T
 * @param {string} type
 * @param {(event: T) => void} listener
 */
const on = (type, listener) =>
  addEventListener(type, (event) => listener(/** @type {T} */ (event)));

on("install", (/** @type {Extendable} */ event) => event.waitUntil(scope.skipWaiting()));
on("activate", (/** @type {Extendable} */ event) => event.waitUntil(scope.clients.claim()));

let keeping = Promise.resolve();
on("message", (/** @type {Extendable & { data: string[] }} */ event) => {
  // Without a network or room, the release that is kept already stays.
  keeping = keeping.then(() => keep(event.data)).catch(() => {});
  event.waitUntil(keeping);
});

on("fetch", (/** @type {Fetch} */ event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(PAGE)) return;
  const path = request.url.slice(PAGE.length).replace(/[?#].*/, "");
  if (path === "" || path === "index.html") event.respondWith(freshPage(request.url));
  else event.respondWith(kept(request.url).then((response) => response ?? fetch(request)));
});

/** @param {string} url */
function kept(url) {
  return caches.match(url, { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
}

/** @param {string} url */
async function freshPage(url) {
  const fresh = fetch(url, { cache: "no-cache", redirect: "manual" });
  const old = await kept(PAGE);
  if (!old) return fresh;
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, old));
  const usable = fresh
    .then((response) => (response.status >= 500 ? old : response))
    .catch(() => old);
  return Promise.race([usable, late]);
}

/**
 * Keeps the files that a running page has named, and drops those of other releases. The page goes
 * in last, so that whichever page is kept has all its files.
 * @param {string[]} files
 */
async function keep(files) {
  const urls = files.map((file) => new URL(file, PAGE).href);
  const page = await fetch(PAGE, { cache: "no-cache" });
  const html = await page.text();
  // Only the worker's files and the font have a query, and the page does not link to those.
  const linked = urls.filter((url) => !url.includes("?"));
  if (!page.ok || !linked.every((url) => html.includes(url.slice(PAGE.length)))) return;

  const cache = await caches.open(CACHE);
  const present = (await cache.keys()).map(({ url }) => url);
  await cache.addAll(urls.filter((url) => !present.includes(url)));
  // A fresh response, since a browser refuses to navigate to one that was redirected.
  await cache.put(
    PAGE,
    new Response(html, { headers: { "content-type": "text/html; charset=utf-8" } }),
  );
  const stale = present.filter((url) => url !== PAGE && !urls.includes(url));
  await Promise.all(stale.map((url) => cache.delete(url, { ignoreVary: true })));
}
