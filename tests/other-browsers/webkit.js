// WebKitGTK, which has Safari's engine, on a virtual display and driven over WebDriver.

import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { temporaryFolder } from "../support/index.js";
import { PATIENCE_MS, WINDOW, start, until } from "./driver.js";

/**
 * @param {import("./driver.js").OnEnd} onEnd
 * @param {URL} proxy the only server that the browser may reach
 * @returns {Promise<import("./driver.js").Driver>}
 */
export async function launchWebKit(onEnd, proxy) {
  const screen = ["-screen", "0", "1600x1000x24"];
  const xvfb = await start(onEnd, "Xvfb", ["-displayfd", "1", "-nolisten", "tcp", ...screen]);
  const [display] = await until("the display", () => xvfb().match(/^\d+$/m));

  const [home, downloads, port] = [temporaryFolder(), temporaryFolder(), await freePort()];
  mkdirSync(join(home, ".config"));
  writeFileSync(join(home, ".config/user-dirs.dirs"), `XDG_DOWNLOAD_DIR="${downloads}"\n`);
  const env = {
    DISPLAY: `:${display}`,
    // Without a graphics card, painting directly is much faster than emulating one.
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
    // The desktop's services are not the test's to use.
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    DBUS_SYSTEM_BUS_ADDRESS: "disabled:",
    GSETTINGS_BACKEND: "memory",
    NO_AT_BRIDGE: "1",
  };
  const args = ["--host=127.0.0.1", `--port=${port}`];
  const output = await start(onEnd, "WebKitWebDriver", args, { home, env });

  /** @type {(path: string, body?: object) => Promise<any>} */
  const request = async (path, body) => {
    const options = body && { method: "POST", body: JSON.stringify(body) };
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, { ...options, signal });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}\n${output()}`);
    return value;
  };
  await until("WebKit's driver", () => (output(), request("status").catch(() => undefined)));
  const alwaysMatch = {
    proxy: { proxyType: "manual", httpProxy: proxy.host, sslProxy: proxy.host },
  };
  const { sessionId } = await request("session", { capabilities: { alwaysMatch } });
  /** @type {typeof request} */
  const send = (path, body) => request(`session/${sessionId}/${path}`, body);
  const TOOL_BAR = 40;
  await send("window/rect", { ...WINDOW, height: WINDOW.height + TOOL_BAR });

  return {
    downloads,
    visit: (url) => send("url", { url }),
    evaluate: (script) => send("execute/sync", { script: `return ${script}`, args: [] }),
    perform: (source) => send("actions", { actions: [source] }),
    async chooseFile(selector, path) {
      const [id] = Object.values(await send("element", { using: "css selector", value: selector }));
      await send(`element/${id}/value`, { text: path });
    },
  };
}

/** The driver cannot be told to pick one itself. */
async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await new Promise((closed) => server.close(closed));
  return port;
}
