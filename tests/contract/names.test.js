// Whatever users call things, the code is valid and does the same.

import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { EVERYTHING, HOSTILE, hostileModel, named } from "./hostile.js";
import { play } from "./play.js";
import { modelOf, Project } from "./project.js";
import { compile } from "./solc.js";

const LANGUAGE = `abi abstract addmod address after alias anonymous apply as assembly assert at auto
  blobhash block blockhash bool break byte bytes bytes32 calldata case catch constant constructor
  continue contract copyof days default define delete do ecrecover else emit enum erc7201 error ether event
  external fallback false final fixed fixed128x18 for from function gasleft global gwei hex hours if
  immutable implements import in indexed inline int int8 interface internal is keccak256 layout leave
  let library macro mapping match memory minutes modifier msg mulmod mutable new now null of override
  partial payable pragma private promise public pure receive reference relocatable require return
  returns revert ripemd160 sealed seconds selfdestruct sha256 sha3 sizeof static storage string struct
  suicide super supports switch this throw transient true try tx type typedef typeof ufixed uint uint256
  unchecked unicode using var view virtual weeks wei while years`.split(/\s+/);

/** Checks names and comments without generating code, which would be too large. */
function assertValid(model) {
  const project = new Project(model, "--max-size", "1000000");
  rmSync(join(project.folder, "Hooks.sol"));
  assert.deepEqual(Object.keys(compile(project.folder)), ["Process"]);
}

for (const shift of [0, 5, 10]) {
  test(`hostile names from number ${shift} on leave a contract that runs`, async () => {
    assert.ok((await play(new Project(hostileModel(shift)), { cases: 1 })).steps > 4);
  });
}

test("everything may have the same name", async () => {
  assert.ok((await play(new Project(named(EVERYTHING, () => "Case")), { cases: 1 })).steps > 4);
});

test("every word of the language and of a contract may name a task, an object or an actor", () => {
  const table = (xml) =>
    xml.replace(
      /(<bpmn:businessRuleTask [^>]*id="Z"[^>]*>)/,
      '$1<bpmn:extensionElements><ub:table default="false"><ub:input data="e"/><ub:row outcome="true"><ub:test>"SPDX-License-Identifier: x"</ub:test></ub:row></ub:table></bpmn:extensionElements>',
    );
  const body = `${EVERYTHING}; Z[p1 onChain r:e z]; xor[p1]{ - | - }`;
  const row = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join("; ");
  const samples = [body, `${body}; ${row(260, (at) => `T${at}[chain onChain]`)}`].map((notation) =>
    new Project(
      named(notation, () => undefined, table),
      "--max-size",
      "1000000",
    ).read("Process.sol"),
  );
  assert.match(samples[0], /_hashOf/);
  const own = samples
    .join()
    .replace(/\/\/.*/g, "")
    .match(/\b[a-z][a-zA-Z]*\b/g);
  const words = [...new Set([...LANGUAGE, ...own, "finish", ...HOSTILE])];
  const trial = (count, wanted, make, list = words) => {
    const nameOf = (kind, at) => (kind === wanted ? list[at] : undefined);
    assertValid(named(`${row(count, make)}; ${body}`, nameOf, table));
  };
  trial(words.length, "task", (at) => `W${at}[p1 onChain]`);
  trial(words.length, "dataObject", (at) => `W${at}[p1 onChain w:a${at}/onChain]`);
  for (let from = 0; from < words.length; from += 120) {
    trial(120, "actor", (at) => `W${at}[a${at} onChain]`, words.slice(from));
  }
  // Few enough for a contract of one word, whose code differs.
  const few = [...new Set(own)].filter((word) => !LANGUAGE.includes(word));
  trial(few.length, "task", (at) => `W${at}[p1 onChain]`, few);
});

test("the words of frames and waits may name a task, an object or the process", () => {
  const body = `loop[chain]{ frame[chain f]{ V[chain onChain timer]; A[p1 tracked] };
    xor[chain]{ done: - | late: - }; R[p1 onChain again] }`;
  const source = new Project(modelOf(body)).read("Process.sol").replace(/\/\/.*/g, "");
  const timers = source.slice(source.indexOf("event TimerStarted"), source.indexOf("paymentDue(b"));
  const words = [...new Set(["runs", ...timers.match(/\b[a-z][a-zA-Z]*\b/g)])];
  assert.ok(words.includes("fireTimer"));
  const tasks = words.map((_, at) => `W${at}[p1 onChain w:a${at}/onChain]`).join("; ");
  const notation = `frame[chain g]{ ${tasks} }; xor[chain]{ done: - | late: - }; ${body}`;
  for (const wanted of ["task", "dataObject"]) {
    assertValid(named(notation, (kind, at) => (kind === wanted ? words[at] : undefined)));
  }
  for (const [, name] of timers.matchAll(/(?:struct|event|error) (\w+)/g)) {
    const project = new Project(named(body, (kind) => (kind === "process" ? name : undefined)));
    assert.equal(project.interface.contractName, `${name}_`);
  }
});

test("a process may be named after any type, event or error", () => {
  const notation = "A[p1 tracked w:d/digest]; R[chain onChain c]; xor[chain]{ - | - }";
  const source = new Project(modelOf(notation)).read("Process.sol");
  const declared = source.matchAll(/^ *(?:abstract contract|struct|enum|event|error) (\w+)/gm);
  for (const name of [...[...declared].map((match) => match[1]), "Error", "Panic", "END"]) {
    const project = new Project(named(notation, (kind) => (kind === "process" ? name : undefined)));
    assert.ok(project.interface.contractName in compile(project.folder), name);
  }
});
