// Engines have no long poll for user tasks. All cases share each look, or looking would take most
// of the processor.
import { setTimeout as sleep } from "node:timers/promises";

/**
 * @typedef {import("../lab/host.js").Engine} Engine
 *
 * @typedef {object} Work What waits for a person, or for a worker of the user's.
 * @property {Engine} engine
 * @property {"person" | "worker"} waitsFor
 * @property {string} caseId
 * @property {string} node
 * @property {any} task As the engine lists it.
 */

/**
 * Lets all who ask about an engine within a pause share the one answer that follows it.
 * @template T
 * @param {number} pauseMs
 * @param {(engine: Engine) => Promise<T>} ask
 * @returns {(engine: Engine) => Promise<T>}
 */
function shared(pauseMs, ask) {
  /** @type {Map<Engine, Promise<T>>} */
  const coming = new Map();
  return (engine) => {
    const answer =
      coming.get(engine) ??
      sleep(pauseMs).then(() => {
        coming.delete(engine);
        return ask(engine);
      });
    coming.set(engine, answer);
    return answer;
  };
}

/** @type {Map<string, string>} */
const caseOfInstance = new Map();

/** @type {(engine: Engine, instance: string) => Promise<string>} */
async function caseOf(engine, instance) {
  const caseId =
    caseOfInstance.get(instance) ??
    (await engine.get(`history/process-instance/${instance}`)).businessKey;
  caseOfInstance.set(instance, caseId);
  return caseId;
}

export const openWork = shared(120, async (engine) => {
  const [tasks, external] = await Promise.all([engine.get("task"), engine.get("external-task")]);
  /** @type {Work[]} */
  const work = [];
  for (const task of tasks) {
    const caseId = await caseOf(engine, task.processInstanceId);
    work.push({ engine, waitsFor: "person", caseId, node: task.taskDefinitionKey, task });
  }
  for (const task of external) {
    if (task.topicName.startsWith("unbraid-")) continue;
    work.push({
      engine,
      waitsFor: "worker",
      caseId: task.businessKey,
      node: task.activityId,
      task,
    });
  }
  return work;
});

/** The running instances, each with its incident if it has one. */
export const openInstances = shared(120, async (engine) => {
  /** @type {any[][]} */
  const [instances, incidents] = await Promise.all([
    engine.get("process-instance"),
    engine.get("incident"),
  ]);
  return instances.map(({ id, businessKey }) => ({
    engine,
    id,
    caseId: businessKey,
    incident: incidents.find(({ processInstanceId }) => processInstanceId === id),
  }));
});
