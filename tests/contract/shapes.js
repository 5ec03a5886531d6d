// Models of awkward shapes, in the test kit's notation, that both generators are tried on.

export const SHAPES = {
  "only the chain acts": "A[chain onChain w:d/onChain]; R[chain onChain c]; xor[chain]{ - | - }",
  "the chain owns just the start": "(start chain): A[p1]; B[p2]",
  "empty parallel branches": "par[chain]{ - | A[p1 onChain] | - }; par[chain]{ - | - }",
  "a loop that begins with a split":
    "loop[chain]{ par[chain]{ A[chain onChain] | B[p1] | C[p2 tracked] }; R[p1 again] }",
  "a loop that begins with a loop":
    "loop[chain]{ loop[chain]{ A[p2]; Q[p1 onChain inner] }; R[p1 again] }",
  "a loop beside a waiting branch":
    "par[chain]{ loop[chain]{ A[chain onChain]; Q[chain onChain c]; xor[chain]{ B[p1] | - }; R[chain onChain again repeats:c=true] } | C[p2 tracked] }",
  "a participant repeats a decision":
    "loop[chain]{ Q[p1 onChain c]; xor[chain]{ A[p2] | - | B[p1] }; R[p1 onChain again repeats:c=o1+o3] }",
  "four and twenty arguments": [4, 20]
    .flatMap((count) => ["p1 onChain", "p2 tracked", "chain onChain"].map((who) => [count, who]))
    .map(([count, who], task) => {
      const writes = Array.from({ length: Number(count) }, (_, object) => `w:d${object}/onChain`);
      return `T${task}[${who} ${writes.join(" ")}]`;
    })
    .join("; "),
};

/**
 * A frame of the chain with its ways.
 * @param {string} decision
 * @param {string} time
 * @param {string} work
 */
export const frame = (decision, time, work, late = "-", done = "-") =>
  `frame[chain ${decision}]{ ${work} }; xor[chain]{ done: ${done} | late@${time}: ${late} }`;

const PAST = "2001-01-01T00:00:00Z";
const TEXTS = "w:run/onChain w:runs/onChain w:frame/onChain w:timer/onChain";

export const TIMED_SHAPES = {
  "frames and waits in a loop in a frame in a loop": `loop[chain]{ ${frame(
    "f",
    "P3D",
    `loop[chain]{ ${frame("g", "P1D", "A[p1 tracked]", "W[chain onChain @PT12H]")}; Q[p2 onChain inner] }`,
  )}; R[chain onChain again repeats:f=late] }; Z[p2 onChain]`,
  "parallel frames and waits in a frame, some due in the same second": `loop[chain]{ ${frame(
    "f",
    "P2D",
    `par[chain]{ ${frame("g", "P2D", "A[p1 tracked]")} | ${frame("h", "P1D", "B[p2 onChain]; D[p2 onChain]")}
      | W[chain onChain @P1D]; E[p3 onChain] | V[chain onChain @PT1H] }`,
  )}; R[p1 onChain again] }`,
  "timers that are due as they start": [
    frame("f", PAST, "A[chain onChain]; B[p1 onChain]"),
    frame("g", "PT0S", "D[chain onChain]"),
    frame("h", "P1D", `W[chain onChain @${PAST}]; V[chain onChain @PT0S]; E[p1 onChain]`),
  ].join("; "),
  "deposits that may or may not be held, with as many arguments as fit": `loop[chain]{
    Quote[p2 onChain w:price]; ${frame(
      "f",
      "P5D",
      `${frame("g", "P2D", `Pay[p1 onChain r:price ${TEXTS} in:Price=price]; Check[p2 tracked]`, "Back[chain onChain out:Price>p1?]")};
       Bond[p2 onChain w:bond in:Bond=bond]; Ship[p3 onChain]`,
      "Refund[chain onChain out:Price>p1?]; Forfeit[chain onChain out:Bond>p1?]",
      "Release[chain onChain out:Price>p2?]; Return[chain onChain out:Bond>p2]",
    )}; More[p1 onChain again] }`,
};
