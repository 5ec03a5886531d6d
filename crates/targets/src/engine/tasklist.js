// Runs in Camunda 7's Tasklist, as the script of an embedded form.
//
// It binds no variable through Tasklist, which rounds large integers and cannot edit Bytes. Names
// and values are only ever set as text, after AngularJS has compiled the form.
/* exported showForm */

/**
 * @typedef {object} Field
 * @property {string} variable
 * @property {string} label
 * @property {"string" | "json" | "integer" | "boolean" | "choice"} type
 * @property {boolean} editable
 * @property {boolean} onChain
 * @property {string} [question] Set on the tick boxes of a decision.
 * @property {[outcome: string, label: string][]} [options]
 *
 * @typedef {{ type: string, value: unknown }} Variable As the REST API has it.
 *
 * @typedef {object} Control
 * @property {Field} field
 * @property {HTMLElement} group
 * @property {() => string} read What it holds, as text.
 * @property {(text: string) => void} write
 */

/** The engine's column for a String holds no more UTF-16 units. Longer text is UTF-8 in Bytes. */
const LONGEST_STRING = 4000;

/** The most that the connector passes on, measured as JSON. */
const MAX_VALUE_BYTES = 1 << 20;

const MISSING = "Fill this in.";

/**
 * @param {any} camForm Tasklist's handle on the form.
 * @param {any} scope The form's AngularJS scope.
 * @param {{ task: string, fields: Field[] }[]} forms
 */
async function showForm(camForm, scope, forms) {
  /** @type {HTMLFormElement} */
  const form = camForm.formElement[0];
  const state = scope[form.name];
  const status = element("p", { className: "text-muted", role: "status" }, "Loading…");
  form.append(status);
  state.$setValidity("entries", false);

  let task, variables, fields;
  try {
    const paths = ["", "/variables?deserializeValues=false"];
    [task, variables] = await Promise.all(paths.map((it) => load(camForm.taskBasePath + it)));
    const key = task.taskDefinitionKey;
    fields = forms.find((it) => it.task === key)?.fields;
    if (!fields) throw new Error(`the deployed file has no form for ${key}`);
  } catch (error) {
    status.className = "alert alert-danger";
    status.textContent = `The form cannot be shown: ${/** @type {Error} */ (error).message}.`;
    return;
  }

  const stored = new Map(Object.entries(variables).map(([name, it]) => [name, textOf(it)]));
  // Tasklist's Save button keeps the form's variables in the browser, and has restored them by now.
  const kept = camForm.variableManager.variables;
  const draft = new Map(kept.ub_draft?.value);
  /** @type {(Control & { before?: string })[]} */
  const entries = [];
  const question = fields.find((it) => it.question !== undefined)?.question;
  const ticks = titled(question ?? "");
  for (const field of fields) {
    const isTick = field.question !== undefined;
    // A decision is made afresh in each round of a loop.
    const text = isTick || field.type === "choice" ? undefined : stored.get(field.variable);
    if (!field.editable) {
      status.before(display(field, text));
      continue;
    }
    const control = controlFor(field);
    control.write(text ?? "");
    entries.push({ ...control, before: text === undefined ? undefined : control.read() });
    if (draft.has(field.variable)) control.write(draft.get(field.variable));
    if (isTick) ticks.append(control.group);
    status.before(isTick ? ticks : control.group);
  }

  const check = () => {
    const open = entries.filter((it) => !validate(it)).map((it) => `“${it.field.label}”`);
    if (question !== undefined && !ticks.querySelector(":checked")) {
      open.push(`“${question}” (tick at least one)`);
    }
    status.textContent = open.length > 0 ? `Still to fill in: ${open.join(", ")}` : "";
    scope.$evalAsync(() => state.$setValidity("entries", open.length === 0));
  };
  check();
  form.addEventListener("input", () => {
    state.$setDirty();
    check();
  });
  camForm.on("store", () => {
    const value = entries.map((it) => [it.field.variable, it.read()]);
    camForm.variableManager.variables.ub_draft = { name: "ub_draft", value };
  });

  // The route that Tasklist takes, `submit-form`, turns Bytes into the name of a Java array.
  const route = task.delegationState === "PENDING" ? "resolve" : "complete";
  camForm.submitVariables = (/** @type {Function} */ done) => {
    // A text area changes line ends, so text that nobody has edited stays as it is stored.
    const sent = entries.filter((it) => !isText(it.field) || it.read() !== it.before);
    const values = sent.map((it) => [it.field.variable, variableOf(it.field, it.read())]);
    const data = { variables: Object.fromEntries(values) };
    camForm.client.resource("task").http.post(`task/${task.id}/${route}`, { data, done });
  };
}

/**
 * Fetches JSON, with each number as its text: a Long has more digits than JavaScript keeps.
 * @param {string} url
 */
async function load(url) {
  const response = await fetch(url, { headers: { accept: "application/json" }, cache: "no-store" });
  if (!response.ok) throw new Error(`the engine answered with status ${response.status}`);
  const tokens = /\\.|"|-?\d[\d.eE+-]*/g;
  let inString = false;
  const quoted = (await response.text()).replace(tokens, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' ? token : `"${token}"`;
  });
  return JSON.parse(quoted);
}

/** @param {Field} field */
function isText({ type }) {
  return type === "string" || type === "json";
}

/** @param {Variable} variable */
function textOf({ type, value }) {
  if (value === null) return undefined;
  if (type !== "Bytes") return String(value);
  const bytes = Uint8Array.from(atob(String(value)), (it) => it.charCodeAt(0));
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
}

/**
 * @param {Field} field
 * @param {string} text
 * @returns {Variable}
 */
function variableOf({ type }, text) {
  if (type === "boolean") return { type: "Boolean", value: text === "true" };
  if (type === "integer") return { type: "Long", value: String(BigInt(text)) };
  // PostgreSQL refuses a NUL in text.
  if (text.length <= LONGEST_STRING && !text.includes("\0")) return { type: "String", value: text };
  const characters = Array.from(new TextEncoder().encode(text), (it) => String.fromCharCode(it));
  return { type: "Bytes", value: btoa(characters.join("")) };
}

/**
 * Why the text is no value of the field, if it is none.
 * @param {Field} field
 * @param {string} text
 */
function problemOf(field, text) {
  if (text === "") return MISSING;
  if (field.type === "integer") {
    if (!/^\s*[+-]?\d+\s*$/.test(text)) return "Enter a whole number, with digits only.";
    if (BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) {
      return "Enter a number from -9223372036854775808 to 9223372036854775807.";
    }
  }
  if (new TextEncoder().encode(JSON.stringify(text)).length > MAX_VALUE_BYTES) {
    return "This is too long: a value holds at most 1 MiB.";
  }
  try {
    if (field.type === "json") JSON.parse(text);
  } catch (error) {
    return `This is not JSON: ${/** @type {Error} */ (error).message}`;
  }
  return undefined;
}

/**
 * Says beside a control what is wrong with its content, and returns whether it can be sent.
 * @param {Control} control
 */
function validate({ field, group, read }) {
  const problem = problemOf(field, read());
  // An empty field is no mistake yet.
  const mistake = problem === MISSING ? undefined : problem;
  const hints = [
    field.type === "json" && "A JSON document.",
    field.type === "integer" && "A whole number.",
    field.onChain && "This goes on the chain, where others can read it for ever.",
  ];
  const help = group.querySelector(".help-block");
  if (help) help.textContent = mistake ?? hints.filter(Boolean).join(" ");
  group.classList.toggle("has-error", mistake !== undefined);
  group.querySelector(".form-control")?.setAttribute("aria-invalid", `${mistake !== undefined}`);
  return problem === undefined;
}

/**
 * @param {Field} field
 * @param {string} [text]
 */
function display(field, text) {
  const box = element("textarea", {
    readOnly: true,
    placeholder: text === undefined ? "(not set)" : "(empty)",
  });
  const answer = text === "true" ? "Yes" : "No";
  box.value = field.type === "boolean" && text !== undefined ? answer : (text ?? "");
  fitRows(box);
  return labelled(field, box);
}

/**
 * @param {Field} field
 * @returns {Control}
 */
function controlFor(field) {
  if (field.type === "boolean") {
    const box = element("input", { type: "checkbox" });
    const label = element("label", {}, box, field.label);
    return {
      field,
      group: groupOf(field, box, element("div", { className: "checkbox" }, label)),
      read: () => `${box.checked}`,
      write: (text) => (box.checked = text === "true"),
    };
  }
  if (field.type === "choice") {
    const group = titled(field.label);
    const buttons = (field.options ?? []).map(([value, label]) => {
      const button = element("input", { type: "radio", name: `ub_${field.variable}`, value });
      group.append(element("div", { className: "radio" }, element("label", {}, button, label)));
      return button;
    });
    return {
      field,
      group,
      read: () => buttons.find((it) => it.checked)?.value ?? "",
      write: (text) => buttons.forEach((it) => (it.checked = it.value === text)),
    };
  }
  const box = element(isText(field) ? "textarea" : "input", {
    ariaRequired: "true",
    autocomplete: "off",
    spellcheck: field.type === "string",
  });
  const fit = () => box instanceof HTMLTextAreaElement && fitRows(box);
  box.addEventListener("input", fit);
  return {
    field,
    group: labelled(field, box),
    read: () => box.value,
    write(text) {
      box.value = text;
      fit();
    },
  };
}

/** @param {string} question */
function titled(question) {
  return element("fieldset", { className: "form-group" }, element("legend", {}, question));
}

/**
 * An estimate, for browsers without `field-sizing`.
 * @param {HTMLTextAreaElement} box
 */
function fitRows(box) {
  const rows = box.value
    .split("\n")
    .reduce((sum, line) => sum + 1 + Math.floor(line.length / 70), 0);
  box.rows = Math.min(rows, 15);
}

/**
 * @param {Field} field
 * @param {HTMLElement} box
 */
function labelled(field, box) {
  box.id = `ub_${field.variable}`;
  box.className = `form-control ub-${field.type}`;
  return groupOf(field, box, element("label", { htmlFor: box.id }, field.label), box);
}

/**
 * The parts of a field, above the place for what describes its box.
 * @param {Field} field
 * @param {HTMLElement} box
 * @param {HTMLElement[]} parts
 */
function groupOf(field, box, ...parts) {
  const help = element("p", { className: "help-block", id: `ub-help_${field.variable}` });
  box.setAttribute("aria-describedby", help.id);
  return element("div", { className: "form-group" }, ...parts, help);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const created = document.createElement(tag);
  Object.assign(created, properties);
  created.append(...children);
  return created;
}
