// What a case has done, as the engines' own history tells it.
import { signalsIn } from "./original.js";

/**
 * @typedef {object} Host An engine that takes part in a case.
 * @property {import("../lab/host.js").Engine} engine
 * @property {string} [party] Whose it is. That of the original serves all.
 *
 * @typedef {object} Step A task of the original, or a signal.
 * @property {string} what
 * @property {string} id
 * @property {string | undefined} party
 * @property {number} start
 * @property {number} end Infinite while it is open.
 *
 * @typedef {{ name: string, value: string, party: string | undefined }} Write
 *
 * @typedef {object} History
 * @property {Step[]} steps In the order of their beginning.
 * @property {Write[]} writes
 * @property {Set<string>} visited The ids of all nodes that were reached.
 */

/**
 * A value with its type, as text. Engines and connectors choose the width of whole numbers.
 * @param {{ type: string, value: unknown } | undefined} variable
 */
export function shown(variable) {
  if (variable === undefined || variable.value === null) return "nothing";
  return `${variable.type.replace(/^(Integer|Short)$/, "Long")} ${JSON.stringify(variable.value)}`;
}

/**
 * @param {import("./original.js").Original} original
 * @param {Host[]} hosts
 * @param {string} caseId
 * @returns {Promise<History>}
 */
export async function historyOf(original, hosts, caseId) {
  /** @type {History} */
  const history = { steps: [], writes: [], visited: new Set() };
  for (const { engine, party } of hosts) {
    const query = `history/process-instance?processInstanceBusinessKey=${caseId}`;
    for (const { id: instance, processDefinitionId } of await engine.get(query)) {
      const inOrder = `processInstanceId=${instance}&sortBy=occurrence&sortOrder=asc`;
      for (const activity of await engine.get(`history/activity-instance?${inOrder}`)) {
        const { activityId: id, activityType, startTime, endTime, canceled } = activity;
        history.visited.add(id);
        // Each party's plain end has the id of the original's, which may have sent a message.
        let what = original.isTask(id) && activityType !== "noneEndEvent" && original.label(id);
        if (["signalEndEvent", "intermediateSignalThrow"].includes(activityType)) {
          const { bpmn20Xml } = await engine.get(`process-definition/${processDefinitionId}/xml`);
          what = `the signal “${(await signalsIn(bpmn20Xml))[id]}”`;
        }
        if (!what) continue;
        const start = Date.parse(startTime);
        let end = endTime ? Date.parse(endTime) : Infinity;
        // What follows an interruption does not wait until every party has heard of it.
        if (canceled) [what, end] = [`${what}, interrupted`, start];
        history.steps.push({ what, id, party: party ?? original.partyOf(id), start, end });
      }
      const updates = `history/detail?${inOrder}&variableUpdates=true&deserializeValues=false`;
      for (const { variableName: name, variableType: type, value } of await engine.get(updates)) {
        if (value !== null) history.writes.push({ name, value: shown({ type, value }), party });
      }
    }
  }
  // The engines share one clock. Within a millisecond, each one's own order stays.
  history.steps.sort((a, b) => a.start - b.start);
  return history;
}
