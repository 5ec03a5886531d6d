// The site's archive, unpacked outside the checkout and served under a sub-path.

import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { Modeller } from "../browser/modeller.js";
import { root, serve, temporaryFolder } from "../support/index.js";
import { makeAnotherRelease } from "./release.js";
import { unpackedArchives } from "./support.js";

const { site } = unpackedArchives();

/** Reads a file and draws what is derived from it, which takes both the page and its worker. */
async function assertWorks(modeller) {
  await modeller.openFile(join(root, "examples/supply-chain.bpmn"), "Supply chain");
  const [global, psa] = [await modeller.read("global"), await modeller.read("psa")];
  assert.ok(global.length > 2 && psa.length > global.length, `${global.length}, ${psa.length}`);
}

/** The addresses of the files that a visit runs on, the worker's included. */
async function filesInUse({ page }) {
  const loaded = () => performance.getEntriesByType("resource").map(({ name }) => name);
  const [worker] = page.workers();
  const all = [...(await page.evaluate(loaded)), worker.url(), ...(await worker.evaluate(loaded))];
  return all.filter((url) => /\.(js|wasm)\b/.test(url));
}

/** Waits until the page is kept for offline use, with the files in use and none of `gone`. */
async function keptForOffline(modeller, gone = []) {
  // The font is in use only on a machine that lacks its widths.
  const font = new URL("arimo.woff2?1", modeller.page.url()).href;
  const wanted = [modeller.page.url(), font, ...(await filesInUse(modeller))];
  let kept = [];
  for (let tries = 0; tries < 600; tries++) {
    kept = await modeller.page.evaluate(async () => {
      const name = (await caches.keys()).find((it) => it.startsWith("unbraid "));
      return name ? (await (await caches.open(name)).keys()).map(({ url }) => url) : [];
    });
    if (wanted.every((url) => kept.includes(url)) && !gone.some((url) => kept.includes(url)))
      return;
    await pause(100);
  }
  assert.fail(`wanted ${wanted.join(" ")}\nbut kept ${kept.join(" ")}`);
}

test("it works under a sub-path, and asks nothing of any other origin", async (t) => {
  const server = await serve(site);
  t.after(server.close);
  const asked = [];
  const modeller = await Modeller.open(t, {
    url: server.url,
    serviceWorkers: "allow",
    before: async (context) => context.on("request", (request) => asked.push(request.url())),
  });
  await assertWorks(modeller);
  const views = modeller.page.getByRole("navigation", { name: "Views" }).getByRole("button");
  for (const view of await views.all()) {
    await view.click();
    await modeller.settled();
  }
  await modeller.exportAll();

  assert.ok(
    asked.some((url) => url.includes("worker_bg.wasm")),
    "the worker's requests are seen",
  );
  assert.deepEqual(
    asked.filter((url) => !url.startsWith(server.url) && !/^(blob|data):/.test(url)),
    [],
  );
  assert.deepEqual(
    server.requests.filter(({ status }) => status !== 200),
    [],
  );
});

test("after one visit it works with the server gone", async (t) => {
  // So that the browser's own cache cannot stand in for ours.
  const server = await serve(site, { headers: { "cache-control": "no-store" } });
  t.after(server.close);
  const modeller = await Modeller.open(t, { url: server.url, serviceWorkers: "allow" });
  await keptForOffline(modeller);
  await server.close();
  const offline = await modeller.newTab();
  await assertWorks(offline);
  await offline.choose("Help", "Glossary");
  await offline.page.getByRole("heading", { name: "Reverse oracle" }).waitFor();
});

test("a new release replaces a cached old one, worker included", async (t) => {
  const served = temporaryFolder();
  cpSync(site, served, { recursive: true });
  // Static hosts let browsers reuse any file for a while without asking.
  const server = await serve(served, { headers: { "cache-control": "max-age=600" } });
  t.after(server.close);
  const modeller = await Modeller.open(t, { url: server.url, serviceWorkers: "allow" });
  await keptForOffline(modeller);
  const old = await filesInUse(modeller);

  const next = temporaryFolder();
  cpSync(site, next, { recursive: true });
  makeAnotherRelease(next, new URL(modeller.page.workers()[0].url()).search.slice(1));
  rmSync(served, { recursive: true });
  cpSync(next, served, { recursive: true });

  // A worker refuses the page of another release, so only a new pair can draw the PsA.
  const assertIsNew = async (visit) => {
    await assertWorks(visit);
    assert.deepEqual(
      (await filesInUse(visit)).filter((url) => old.includes(url)),
      [],
    );
  };
  const online = await modeller.newTab();
  await assertIsNew(online);
  await keptForOffline(online, old);
  await server.close();
  await assertIsNew(await modeller.newTab());
});
