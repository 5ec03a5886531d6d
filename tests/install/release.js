// A second build of the page would take minutes, so this makes one from the first.

import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesBelow } from "../support/index.js";

/**
 * Changes a built site as a change of its sources would: the page and its worker get another
 * fingerprint, and the page's script and WebAssembly get other names.
 * @param {string} site
 * @param {string} fingerprint the one that the site has
 */
export function makeAnotherRelease(site, fingerprint) {
  const other = (fingerprint.startsWith("0") ? "1" : "0") + fingerprint.slice(1);
  const files = filesBelow(site);
  for (const file of files.filter((name) => name.endsWith(".wasm"))) {
    edit(join(site, file), (code) =>
      code.replaceAll(fingerprint, other).replaceAll(inlined(fingerprint), () => inlined(other)),
    );
  }
  for (const file of files.filter((name) => /-[0-9a-f]{8,}(_bg\.wasm|\.js)$/.test(name))) {
    renameSync(join(site, file), join(site, `next-${file}`));
    edit(join(site, "index.html"), (html) => html.replaceAll(file, `next-${file}`));
  }
}

/**
 * @param {string} path
 * @param {(bytes: string) => string} change
 */
function edit(path, change) {
  writeFileSync(path, change(readFileSync(path, "latin1")), "latin1");
}

/**
 * The optimiser compares short texts as numbers. This is the first eight bytes of one, as the first
 * eight bytes of such a number in WebAssembly's LEB128.
 * @param {string} text
 */
function inlined(text) {
  const number = Buffer.from(text).readBigUInt64LE();
  const group = (/** @type {number} */ at) => Number((number >> BigInt(7 * at)) & 0x7fn) | 0x80;
  return String.fromCharCode(...Array.from({ length: 8 }, (_, at) => group(at)));
}
