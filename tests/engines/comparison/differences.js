// Holds the run of an export against that of its original.

/**
 * @typedef {import("./case.js").Run} Run
 * @typedef {import("./history.js").Step} Step
 * @typedef {import("./original.js").Original} Original
 * @typedef {(original: Original, expected: Run, actual: Run) => Iterable<string>} Check
 */

/** @type {(subject: string, expected: unknown, actual: unknown) => string[]} */
function unlike(subject, expected, actual) {
  const [before, after] = [expected, actual].map((it) =>
    typeof it === "string" ? it : JSON.stringify(it),
  );
  return before === after ? [] : [`${subject}: ${before} in the original, ${after} in the export`];
}

/** @type {Check} */
function ending(_, expected, actual) {
  if (expected.ending.how === actual.ending.how) return [];
  const told = (/** @type {Run} */ { ending: { how, why } }) => (why ? `${how} (${why})` : how);
  return unlike("The case", told(expected), told(actual));
}

/** @type {(run: Run, what: string) => Step[]} */
const stepsLike = ({ steps }, what) => steps.filter((step) => step.what === what);

/** @type {Check} */
function* tasks(_, expected, actual) {
  for (const what of new Set([...expected.steps, ...actual.steps].map((step) => step.what))) {
    const parties = (/** @type {Run} */ run) => stepsLike(run, what).map(({ party }) => party);
    yield* unlike(`Who does ${what}`, parties(expected), parties(actual));
  }
}

/** @type {Check} */
function* order(original, expected, actual) {
  const twin = (/** @type {Step} */ step) =>
    stepsLike(actual, step.what)[stepsLike(expected, step.what).indexOf(step)];
  for (const [position, earlier] of expected.steps.entries()) {
    for (const later of expected.steps.slice(position + 1)) {
      const [first, second] = [twin(earlier), twin(later)];
      if (!first || !second || original.areConcurrent(earlier.id, later.id)) continue;
      if (first.end > second.start || actual.steps.indexOf(first) > actual.steps.indexOf(second)) {
        yield `In the export, ${later.what} does not wait for ${earlier.what}`;
      }
    }
  }
}

/** @type {Check} */
function* views(original, expected, actual) {
  for (const [id, all] of expected.views) {
    const inOrder = (views = all) =>
      original.areConcurrent(id, id)
        ? views.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)))
        : views;
    const others = inOrder(actual.views.get(id) ?? []);
    for (const [time, view] of inOrder().entries()) {
      for (const aspect of others[time] ? Object.keys(view) : ["waitsFor"]) {
        const subject = `${original.label(id)}, time ${time + 1}, ${aspect}`;
        yield* unlike(subject, view[aspect], others[time]?.[aspect] ?? null);
      }
    }
  }
}

/**
 * Scripts, expressions, mappings and listeners show what they saw by what they write.
 * @type {Check}
 */
function* writes(original, expected, actual) {
  for (const name of new Set(expected.writes.map((write) => write.name))) {
    const [before, after] = [expected, actual].map((run) =>
      run.writes.filter((write) => write.name === name),
    );
    const user = isEntered(expected.inputs, name) ? undefined : original.onlyUserOf(name);
    if (expected.ending.how === "fails") {
      // The original's engine takes back all since the last wait, so the export may keep more.
      const kept = after.filter(({ value }) => before.some((write) => write.value === value));
      yield* unlike(`The values of ${name}`, distinct(before), distinct(kept));
    } else if (user === undefined) {
      // Connectors write copies, so how often and where a value is written says nothing.
      yield* unlike(`The values of ${name}`, distinct(before), distinct(after));
    } else {
      // Nothing else names it, so each write is a run of that element's code, and of no copy.
      const party = original.partyOf(user);
      yield* unlike(
        `The writes of ${name}`,
        before.map(({ value }) => `${value} at ${party}`).sort(),
        after.map((write) => `${write.value} at ${party && write.party}`).sort(),
      );
    }
  }
}

/** @type {(inputs: Run["inputs"], name: string) => boolean} */
const isEntered = ({ start = {}, startForm = {}, answers = {}, events = [] }, name) => {
  const brought = events.map(({ variables = {} }) => variables);
  return [start, startForm, ...Object.values(answers).flat(), ...brought].some((it) => name in it);
};

/** @param {import("./history.js").Write[]} writes */
const distinct = (writes) => [...new Set(writes.map(({ value }) => value))].sort();

/**
 * Says in sentences how two runs differ.
 * @param {Original} original
 * @param {Run} expected
 * @param {Run} actual
 */
export function differences(original, expected, actual) {
  const checks = [ending, tasks, order, views, writes];
  return checks.flatMap((check) => [...check(original, expected, actual)]);
}
