import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const PROGRAMS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

/** The browser named by `UNBRAID_CHROMIUM`, else the first one on `PATH`. */
export function findChromium() {
  if (process.env.UNBRAID_CHROMIUM) return process.env.UNBRAID_CHROMIUM;
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = PROGRAMS.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = [...candidates, MAC_CHROME].find(existsSync);
  if (!found) throw new Error("no Chromium on PATH: install it, or set UNBRAID_CHROMIUM");
  return found;
}

/**
 * Starts a headless Chromium that makes no requests of its own. The caller closes it.
 * @param {string[]} [args] further command-line switches
 */
export function launchChromium(args = []) {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      ...args,
    ],
  });
}
