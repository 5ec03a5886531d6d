// Writes a pool with lanes as Camunda Modeler saves it for Camunda 7.

/**
 * @typedef {Record<string, string | number | undefined>} Attributes
 *
 * @typedef {object} Content
 * @property {Attributes} [attributes]
 * @property {string} [documentation]
 * @property {string[]} [extensions] As XML.
 * @property {string} [body] The XML that follows the lists of flows.
 *
 * @typedef {Content & { id: string, tag: string, lane: string, parent?: Node, x: number }} Node
 *
 * @typedef {object} Exit A flow that does not have its target yet.
 * @property {Node} from
 * @property {string} [name]
 * @property {{ text: string, language?: string }} [condition]
 * @property {boolean} [isDefault]
 * @property {string[]} [extensions]
 *
 * @typedef {Exit & { id: string, to: Node }} Flow
 */

const NAMESPACES = {
  "xmlns:bpmn": "http://www.omg.org/spec/BPMN/20100524/MODEL",
  "xmlns:bpmndi": "http://www.omg.org/spec/BPMN/20100524/DI",
  "xmlns:dc": "http://www.omg.org/spec/DD/20100524/DC",
  "xmlns:di": "http://www.omg.org/spec/DD/20100524/DI",
  "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
  "xmlns:camunda": "http://camunda.org/schema/1.0/bpmn",
  "xmlns:modeler": "http://camunda.org/schema/modeler/1.0",
};

const [COLUMN, LANE_HEIGHT] = [140, 160];

/** @param {string} text */
const escaped = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {string | (string | false | undefined)[]} [content] Text, or the XML of its children.
 */
export function element(tag, attributes, content = []) {
  const pairs = Object.entries(attributes).flatMap(([name, value]) =>
    value === undefined ? [] : ` ${name}="${escaped(`${value}`).replaceAll('"', "&#34;")}"`,
  );
  const open = `<${tag}${pairs.join("")}`;
  if (typeof content === "string") return `${open}>${escaped(content)}</${tag}>`;
  const children = content.filter(Boolean).map((child) => `\n${child}`);
  if (children.length === 0) return `${open} />`;
  return `${open}>${children.join("").replace(/\n(?= *<)/g, "\n  ")}\n</${tag}>`;
}

/** @param {string[]} [extensions] */
const extensionElements = (extensions = []) =>
  extensions.length > 0 && element("bpmn:extensionElements", {}, extensions);

export class Drawing {
  /** @type {Node[]} */
  nodes = [];
  /** @type {Flow[]} */
  flows = [];
  /** @type {string[]} The process's own. */
  extensions = [];
  /** @type {string[]} Signals and the like, as XML. */
  roots = [];
  /** @type {string[]} The process's data objects, as XML. */
  data = [];

  /**
   * @param {string} processId
   * @param {string[]} lanes
   * @param {import("./dice.js").Dice} dice
   */
  constructor(processId, lanes, dice) {
    this.processId = processId;
    this.lanes = lanes;
    this.dice = dice;
  }

  /** @param {string} prefix */
  newId(prefix) {
    const digits = this.dice.below(2 * 36 ** 6).toString(36);
    return `${prefix}_${digits.padStart(7, "0")}`;
  }

  /**
   * @param {string} tag
   * @param {string} lane
   * @param {Node | undefined} parent
   * @param {Content} content
   */
  add(tag, lane, parent, content) {
    const id = this.newId(/Event|Gateway/.exec(tag)?.[0] ?? "Activity");
    /** @type {Node} */
    const node = { ...content, id, tag, lane, parent, x: 200 + COLUMN * this.nodes.length };
    this.nodes.push(node);
    return node;
  }

  /**
   * @param {Exit[]} exits
   * @param {Node} to
   */
  connect(exits, to) {
    this.flows.push(...exits.map((exit) => ({ ...exit, to, id: this.newId("Flow") })));
  }

  toXml() {
    // Each lane lists its nodes, but those of a sub-process only where they leave its lane.
    const lanes = this.lanes.map((name, row) => {
      const own = this.nodes.filter(({ lane, parent }) => lane === name && parent?.lane !== name);
      const references = own.map(({ id }) => element("bpmn:flowNodeRef", {}, id));
      return element("bpmn:lane", { id: `Lane_${row}`, name }, references);
    });
    const pool = { id: "Participant_0", name: "Joint venture", processRef: this.processId };
    const process = { id: this.processId, isExecutable: "true", "camunda:historyTimeToLive": 30 };
    const definitions = {
      ...NAMESPACES,
      id: this.newId("Definitions"),
      targetNamespace: "http://bpmn.io/schema/bpmn",
      exporter: "Camunda Modeler",
      exporterVersion: "5.38.0",
      "modeler:executionPlatform": "Camunda Platform",
      "modeler:executionPlatformVersion": "7.23.0",
    };
    const root = element("bpmn:definitions", definitions, [
      element("bpmn:collaboration", { id: "Collaboration_0" }, [element("bpmn:participant", pool)]),
      element("bpmn:process", process, [
        extensionElements(this.extensions),
        element("bpmn:laneSet", { id: "LaneSet_0" }, lanes),
        ...this.data,
        ...this.#inside(undefined),
      ]),
      ...this.roots,
      element("bpmndi:BPMNDiagram", { id: "BPMNDiagram_1" }, [
        element("bpmndi:BPMNPlane", { id: "Plane_1", bpmnElement: "Collaboration_0" }, [
          ...this.#shapes(),
          ...this.flows.map((flow) => this.#edge(flow)),
        ]),
      ]),
    ]);
    return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
  }

  /**
   * The flows are shuffled. The engine tries conditions in their order, not that of `outgoing`.
   * @param {Node | undefined} parent
   * @returns {string[]}
   */
  #inside(parent) {
    const flows = this.dice.shuffled(this.flows.filter(({ from }) => from.parent === parent));
    return [
      ...this.nodes.filter((node) => node.parent === parent).map((node) => this.#node(node)),
      ...flows.map(({ id, name, from, to, condition, extensions }) => {
        const formal = { "xsi:type": "bpmn:tFormalExpression", language: condition?.language };
        return element("bpmn:sequenceFlow", { id, name, sourceRef: from.id, targetRef: to.id }, [
          extensionElements(extensions),
          condition && element("bpmn:conditionExpression", formal, condition.text),
        ]);
      }),
    ];
  }

  /** @param {Node} node */
  #node(node) {
    const incoming = this.flows.filter(({ to }) => to === node);
    const outgoing = this.flows.filter(({ from }) => from === node);
    const fallback = outgoing.find(({ isDefault }) => isDefault)?.id;
    return element(`bpmn:${node.tag}`, { id: node.id, ...node.attributes, default: fallback }, [
      node.documentation && element("bpmn:documentation", {}, node.documentation),
      extensionElements(node.extensions),
      ...incoming.map(({ id }) => element("bpmn:incoming", {}, id)),
      ...outgoing.map(({ id }) => element("bpmn:outgoing", {}, id)),
      node.body,
      ...this.#inside(node),
    ]);
  }

  /** @param {Node} node */
  #centre({ x, lane }) {
    return { x, y: LANE_HEIGHT * (this.lanes.indexOf(lane) + 0.5) };
  }

  /**
   * @param {Node} node
   * @returns {{ x: number, y: number, width: number, height: number }}
   */
  #bounds(node) {
    const size = node.tag.endsWith("Event") ? 36 : node.tag.endsWith("Gateway") ? 50 : 90;
    const { x, y } = this.#centre(node);
    const inner = this.nodes.filter(({ parent }) => parent === node).map((it) => this.#bounds(it));
    const [left, top] = [x - size / 2, Math.min(y - size / 2, ...inner.map((it) => it.y - 10))];
    const right = Math.max(x + size / 2, ...inner.map((it) => it.x + it.width + 10));
    const bottom = Math.max(y + size / 2, ...inner.map((it) => it.y + it.height + 10));
    return { x: left, y: top, width: right - left, height: bottom - top };
  }

  #shapes() {
    /** @type {(id: string, bounds: Attributes, more: Attributes) => string} */
    const shape = (id, bounds, more) =>
      element("bpmndi:BPMNShape", { id: `${id}_di`, bpmnElement: id, ...more }, [
        element("dc:Bounds", bounds),
      ]);
    const [width, across] = [COLUMN * (this.nodes.length + 1), { isHorizontal: "true" }];
    const height = LANE_HEIGHT * this.lanes.length;
    return [
      shape("Participant_0", { x: 70, y: 0, width: width + 30, height }, across),
      ...this.lanes.map((_, row) =>
        shape(`Lane_${row}`, { x: 100, y: LANE_HEIGHT * row, width, height: LANE_HEIGHT }, across),
      ),
      ...this.nodes.map((node) =>
        shape(node.id, this.#bounds(node), node.tag === "subProcess" ? { isExpanded: "true" } : {}),
      ),
    ];
  }

  /** @param {Flow} flow */
  #edge({ id, from, to }) {
    const points = [from, to].map((node) => element("di:waypoint", this.#centre(node)));
    return element("bpmndi:BPMNEdge", { id: `${id}_di`, bpmnElement: id }, points);
  }
}
