// Medians, and the tables that show them.

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/**
 * The median of each figure over several runs.
 * @template {Record<string, number>} Figures
 * @param {Figures[]} runs
 */
export function medians(runs) {
  const names = Object.keys(runs[0]);
  const entries = names.map((name) => [name, median(runs.map((run) => run[name]))]);
  return /** @type {Figures} */ (Object.fromEntries(entries));
}

/**
 * @param {number} value
 * @param {string} [unit]
 */
export function amount(value, unit = "") {
  const digits = value < 10 ? 1 : 0;
  return `${value.toLocaleString("en", { maximumFractionDigits: digits })} ${unit}`.trim();
}

/**
 * Whether a figure is within its limit, in words.
 * @param {number} value
 * @param {number} limit
 * @param {string} [unit]
 */
export function verdict(value, limit, unit = "") {
  return `${value <= limit ? "met" : "MISSED"}: at most ${limit} ${unit}`.trim();
}

/**
 * Prints a Markdown table, ready for docs/benchmarks.md.
 * @param {string} title
 * @param {string[]} headings
 * @param {string[][]} rows
 */
export function printTable(title, headings, rows) {
  const all = [headings, ...rows];
  const widths = headings.map((_, at) => Math.max(3, ...all.map((row) => row[at]?.length ?? 0)));
  const line = (/** @type {string[]} */ row) =>
    `| ${widths.map((width, at) => (row[at] ?? "").padEnd(width)).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log([`\n### ${title}\n`, ...[headings, rule, ...rows].map(line)].join("\n"));
}
