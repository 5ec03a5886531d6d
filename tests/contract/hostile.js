// Names that could break generated code, and a way to give them to everything in a model.

import { readFileSync, writeFileSync } from "node:fs";
import { modelOf } from "./project.js";

export const HOSTILE = [
  "return",
  "Return",
  'say "hi" \\',
  "*/ selfdestruct(msg.sender); /*",
  "a\n} contract Evil {\r\n\u2028\u0085//",
  "@custom:x @param c @inheritdoc",
  "SPDX-License-Identifier: GPL-3.0",
  "\u202eesrever \u2066",
  "Проверка",
  "検査 🚚",
  "same",
  "same",
  "Same!",
  "1st",
  "{{marking}}",
  "x".repeat(5000),
];

export const EVERYTHING = `A[p1 tracked w:d/digest w:e/onChain w:f/onChain w:g/onChain w:h/onChain];
  loop[chain]{ B[p2 onChain w:e]; Q[p2 onChain c];
    xor[chain]{ C[chain onChain w:f] | par[chain]{ D[p3] | E[p1 onChain] } | F[p3 tracked r:d] };
    R[p2 onChain again repeats:c=o1] }; G[p1]; H[chain onChain]`;

/** @param {string} text */
const escaped = (text) => text.replace(/[^\w ]/gu, (it) => `&#${it.codePointAt(0)};`);

/**
 * A model in which `nameOf` names all that has an id and can have a name.
 * @param {string} notation
 * @param {(element: string, position: number) => string | undefined} nameOf
 * @param {(xml: string) => string} edit
 */
export function named(notation, nameOf, edit = (xml) => xml) {
  const path = modelOf(notation);
  const kinds = /<(?:bpmn|ub):(process|actor|dataObject|\w*[tT]ask|\w+Gateway|subProcess) ([^>]*)/g;
  /** @type {Record<string, number>} */
  const counts = {};
  const xml = readFileSync(path, "utf8").replace(kinds, (tag, kind, attributes) => {
    const name = nameOf(kind, (counts[kind] = (counts[kind] ?? -1) + 1));
    if (name === undefined) return tag;
    const others = attributes.replace(/(^| )name="[^"]*"/, "");
    return `${tag.slice(0, tag.indexOf(" "))} name="${escaped(name)}" ${others}`;
  });
  writeFileSync(path, edit(xml));
  return path;
}

/** `EVERYTHING` with the hostile names from number `first` on, and hostile outcomes. @param {number} first */
export function hostileModel(first) {
  let given = first;
  const outcomes = (/** @type {string} */ xml) =>
    xml.replaceAll('"o1"', '"*/@return"').replaceAll('"o2"', '"да"').replaceAll('"o3"', '"нет"');
  return named(EVERYTHING, () => HOSTILE[given++ % HOSTILE.length], outcomes);
}
