// Makes the events of a case happen, on whichever engine waits for them.
import { asVariables } from "../lab/participant.js";

/**
 * @typedef {object} Occurrence
 * @property {string} event The id of a catching event.
 * @property {string} [during] The task that must be open. Without one, it happens once it is awaited.
 * @property {boolean} [besides] Whether that task stays open, as it does for a reminder.
 * @property {string} [error] The code with which the task's worker fails, for an error event.
 * @property {Record<string, unknown>} [variables] What a message brings, or makes a condition true.
 */

/**
 * Fires a timer, or sends what an event waits for. Returns false if no instance waits for it.
 * @param {{ engine: import("../lab/host.js").Engine, id: string }[]} instances
 * @param {Occurrence} occurrence
 */
export async function occur(instances, { event, variables: values = {} }) {
  const variables = asVariables(values);
  for (const { engine, id } of instances) {
    const own = `processInstanceId=${id}&activityId=${event}`;
    const [timer] = await engine.get(`job?timers=true&${own}`);
    if (timer) {
      await engine.post(`job/${timer.id}/execute`, {});
      return true;
    }
    const [subscription] = await engine.get(`event-subscription?${own}`);
    if (!subscription) continue;
    const { eventType, eventName: name, executionId } = subscription;
    if (eventType === "message") {
      const message = { messageName: name, processInstanceId: id, processVariables: variables };
      await engine.post("message", message);
    } else if (eventType === "signal") {
      await engine.post("signal", { name, executionId, variables });
    } else {
      await engine.post(`process-instance/${id}/variables`, { modifications: variables });
    }
    return true;
  }
  return false;
}
