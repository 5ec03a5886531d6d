// Headless Firefox, driven over WebDriver BiDi.

import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import WebSocket from "ws";
import { temporaryFolder } from "../support/index.js";
import { WINDOW, start, until } from "./driver.js";

/** Debian calls it `firefox-esr`. */
function findFirefox() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, "firefox-esr")).find(existsSync) ?? "firefox";
}

/**
 * @param {URL} proxy the only server that the browser may reach
 * @param {string} downloads
 */
const preferences = (proxy, downloads) => ({
  "network.proxy.type": 1,
  "network.proxy.http": proxy.hostname,
  "network.proxy.http_port": Number(proxy.port),
  "network.proxy.ssl": proxy.hostname,
  "network.proxy.ssl_port": Number(proxy.port),
  "network.proxy.failover_direct": false,
  "network.proxy.allow_bypass": false,
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "browser.download.folderList": 2,
  "browser.download.dir": downloads,
  "browser.download.alwaysOpenPanel": false,
  "ui.prefersReducedMotion": 1,
});

/**
 * @param {import("./driver.js").OnEnd} onEnd
 * @param {URL} proxy
 * @returns {Promise<import("./driver.js").Driver>}
 */
export async function launchFirefox(onEnd, proxy) {
  const [profile, downloads] = [temporaryFolder(), temporaryFolder()];
  const lines = Object.entries(preferences(proxy, downloads)).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  writeFileSync(join(profile, "user.js"), lines.join(""));
  const output = await start(
    onEnd,
    findFirefox(),
    ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"],
    { env: { MOZ_CRASHREPORTER_DISABLE: "1" } },
  );
  const [address] = await until("Firefox", () => output().match(/ws:\/\/127\.0\.0\.1:\d+(?=\s)/));
  const send = await connect(onEnd, `${address}/session`);
  await send("session.new", { capabilities: {} });
  const { context } = await send("browsingContext.create", { type: "tab" });
  await send("browsingContext.setViewport", { context, viewport: WINDOW });

  /** @param {string} expression */
  const evaluate = async (expression) => {
    const parameters = { expression, target: { context }, awaitPromise: true };
    const { result, exceptionDetails } = await send("script.evaluate", parameters);
    if (exceptionDetails) throw new Error(exceptionDetails.text);
    return result;
  };
  return {
    downloads,
    visit: (url) => send("browsingContext.navigate", { context, url, wait: "complete" }),
    evaluate: async (script) => (await evaluate(script)).value,
    perform: (source) => send("input.performActions", { context, actions: [source] }),
    async chooseFile(selector, path) {
      const { sharedId } = await evaluate(`document.querySelector(${JSON.stringify(selector)})`);
      await send("input.setFiles", { context, element: { sharedId }, files: [path] });
    },
  };
}

/**
 * @param {import("./driver.js").OnEnd} onEnd
 * @param {string} address
 * @returns {Promise<(method: string, params: object) => Promise<any>>}
 */
async function connect(onEnd, address) {
  const socket = new WebSocket(address);
  await once(socket, "open");
  onEnd(async () => socket.terminate());
  /** @type {((reply: any) => void)[]} */
  const waiting = [];
  socket.on("message", (/** @type {Buffer} */ data) => {
    const reply = JSON.parse(data.toString());
    waiting[reply.id]?.(reply);
  });
  socket.on("close", () => waiting.forEach((answer) => answer({ error: "Firefox has gone" })));
  return async (method, params) => {
    const { result, error, message } = await new Promise((answer) => {
      const request = JSON.stringify({ id: waiting.push(answer) - 1, method, params });
      socket.send(request, (/** @type {Error?} */ error) => error && answer({ error }));
    });
    if (error) throw new Error(`${method}: ${error}: ${message}`);
    return result;
  };
}
