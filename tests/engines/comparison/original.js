// What a user's Camunda 7 file says, read by other code than the product's.
import { createRequire } from "node:module";
import { BpmnModdle } from "bpmn-moddle";

const camunda = createRequire(import.meta.url)("camunda-bpmn-moddle/resources/camunda.json");

/**
 * The words in an element's attributes and text, without those of the flow inside it.
 * @param {any} value
 * @returns {string[]}
 */
function wordsOf(value) {
  if (typeof value === "string") return value.match(/[\p{L}\w]+/gu) ?? [];
  const parts = Object.entries({ ...value?.$attrs, ...value });
  return parts.flatMap(([key, part]) => (key === "flowElements" ? [] : wordsOf(part)));
}

/**
 * The names of the signals that a file's events refer to, by the event's id.
 * @param {string} xml
 */
export async function signalsIn(xml) {
  const { elementsById } = await new BpmnModdle().fromXML(xml);
  const named = Object.values(elementsById).map((it) => [it.id, signalOf(it)]);
  return /** @type {Record<string, string | undefined>} */ (Object.fromEntries(named));
}

const signalOf = (/** @type {any} */ event) => event.eventDefinitions?.[0]?.signalRef?.name;

/** A file with one process. Its elements are those of bpmn-moddle. */
export class Original {
  /** @type {Map<string, any>} */
  #elements = new Map();
  /** @type {Map<any, string>} */
  #lanes = new Map();
  /** @type {Set<any>[][]} For each node that can start several branches, what each one reaches. */
  #forks;

  /**
   * @param {string} xml
   * @param {any} process
   */
  constructor(xml, process) {
    this.xml = xml;
    this.process = process;
    const all = [...process.flowElements];
    for (const element of all) {
      this.#elements.set(element.id, element);
      all.push(...(element.flowElements ?? []));
    }
    for (const { name, flowNodeRef = [] } of process.laneSets[0].lanes) {
      for (const node of flowNodeRef) this.#lanes.set(node, name);
    }
    const starts = all.filter((element) => element.$type === "bpmn:StartEvent");
    this.start = starts[0];
    this.#forks = forksOf(starts, all);
  }

  /** @param {string} xml */
  static async parse(xml) {
    const { rootElement } = await new BpmnModdle({ camunda }).fromXML(xml);
    const isProcess = (/** @type {any} */ root) => root.$type === "bpmn:Process";
    return new Original(xml, rootElement.rootElements.find(isProcess));
  }

  /**
   * The lane of an element. A flow has none, and the process has that of its start.
   * @param {string} id
   * @returns {string | undefined}
   */
  partyOf(id) {
    const element = id === this.process.id ? this.start : this.#elements.get(id);
    if (!element?.$instanceOf("bpmn:FlowNode")) return undefined;
    return this.#lanes.get(element) ?? this.partyOf(element.$parent.id);
  }

  /**
   * Whether it is a task, a call or an event that sends a message.
   * @param {string} id
   */
  isTask(id) {
    const element = this.#elements.get(id);
    const is = (/** @type {string} */ type) => element?.$instanceOf(`bpmn:${type}`) ?? false;
    const sends = () => element.eventDefinitions?.[0]?.$type === "bpmn:MessageEventDefinition";
    return is("Task") || is("CallActivity") || (is("ThrowEvent") && sends());
  }

  /** @param {string} id */
  label(id) {
    const name = this.#elements.get(id)?.name;
    return name ? `“${name}” (${id})` : id;
  }

  /**
   * The variables that a task shows to a person or hands to a worker.
   * @param {string} id
   * @returns {string[]}
   */
  shownBy(id) {
    const { extensionElements, dataInputAssociations = [] } = this.#elements.get(id) ?? {};
    /** @type {any[]} */
    const extensions = extensionElements?.values ?? [];
    const fields = extensions.flatMap((it) => it.fields ?? []).map((field) => field.id);
    const inputs = extensions.flatMap((it) => it.inputParameters ?? []).map((input) => input.name);
    /** @type {any[]} */
    const read = dataInputAssociations.flatMap((/** @type {any} */ it) => it.sourceRef);
    return [...fields, ...inputs, ...read.map((it) => it.name ?? it.dataObjectRef.name)];
  }

  /**
   * The id of the element that names a variable, if the file names it just once.
   * @param {string} variable
   * @returns {string | undefined}
   */
  onlyUserOf(variable) {
    const users = [this.process, ...this.#elements.values()].flatMap((element) =>
      wordsOf(element).flatMap((word) => (word === variable ? [element.id] : [])),
    );
    return users.length === 1 ? users[0] : undefined;
  }

  /**
   * Whether two nodes lie in different branches that can run at the same time.
   * @param {string} first
   * @param {string} second
   */
  areConcurrent(first, second) {
    const [a, b] = [this.#elements.get(first), this.#elements.get(second)];
    if (a === b) return a.loopCharacteristics?.$type.includes("Multi") && !isSequential(a);
    if (reminderAround(a) !== reminderAround(b)) return true;
    /** @type {(branch: Set<any>, node: any) => boolean} */
    const holds = (branch, node) => !!node && (branch.has(node) || holds(branch, node.$parent));
    return this.#forks.some(
      (branches) =>
        branches.some((branch) => holds(branch, a) && !holds(branch, b)) &&
        branches.some((branch) => holds(branch, b) && !holds(branch, a)),
    );
  }
}

/** @type {(node: any) => any} */
const reminderAround = (node) =>
  node?.triggeredByEvent ? node : node && reminderAround(node.$parent);

const isSequential = (/** @type {any} */ task) => task.loopCharacteristics.isSequential;

/**
 * @param {any[]} starts
 * @param {any[]} elements
 */
function forksOf(starts, elements) {
  /** @type {Map<any, any[]>} Each node's successors, without the flows back. */
  const forward = new Map();
  /** @type {(node: any, path: any[]) => void} */
  const visit = (node, path) => {
    if (forward.has(node)) return;
    const targets = elements.filter((it) => it.sourceRef === node).map((flow) => flow.targetRef);
    const ahead = targets.filter((target) => target !== node && !path.includes(target));
    forward.set(node, ahead);
    for (const target of ahead) visit(target, [...path, node]);
  };
  for (const start of starts) visit(start, []);

  const reachedFrom = (/** @type {any} */ first) => {
    const reached = new Set([first]);
    for (const node of reached) forward.get(node)?.forEach((next) => reached.add(next));
    return reached;
  };
  return [...forward]
    .filter(([node, ahead]) => ahead.length > 1 && !/Exclusive|EventBased/.test(node.$type))
    .map(([, ahead]) => ahead.map(reachedFrom));
}
