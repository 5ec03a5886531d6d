// Small files for the browser tests.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/index.js";

/** @param {string} stem */
export const examplePath = (stem) => join(root, "examples", `${stem}.bpmn`);

/** @param {string} text */
export const asFile = (text, name = "model.bpmn") => ({
  name,
  mimeType: "application/xml",
  buffer: Buffer.from(text),
});

/** @param {string} text */
export const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/**
 * The procurement example with some of its names replaced.
 * @param {Record<string, string>} names
 */
export function renamedExample(names) {
  const text = readFileSync(examplePath("procurement"), "utf8");
  return text.replace(/ name="([^"]*)"/g, (same, name) =>
    name in names ? ` name="${escaped(names[name])}"` : same,
  );
}
