"use strict";
// Names come from data and plugins, so they only ever enter the page as text nodes.
const PAGE = 200;
const byId = (id) => document.getElementById(id);
const source = JSON.parse(byId("cells").textContent);
const cells = source.data.map((row) => Object.fromEntries(source.columns.map((key, i) => [key, row[i]])));
const state = { key: null, sign: 1, shown: PAGE };

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

const percent = (share) => (share === null ? "" : `${Math.round(100 * share)}%`);
const marks = (cell) => [cell.synthetic && "synthetic", cell.in_sample && "in-sample"].filter(Boolean);
const badges = (texts, kind = "") => texts.flatMap((text) => [" ", element("span", `mark ${kind}`, text)]);
const faults = (cell) => ["failed", "skipped"].filter((key) => cell[key]).map((key) => `${cell[key]} ${key}`);

function measure(key, first) {
  const show = (cell) => {
    if (cell[key] === null) return [];
    const places = Math.min(cell[`${key}_places`], 20);
    const digits = (part) => cell[key + part].toFixed(places).replace(/^-?\d{5,}/, (whole) => BigInt(whole).toLocaleString("en"));
    return [digits(""), element("small", "", `${digits("_low")}\u00a0to ${digits("_high")}`)];
  };
  return { key, show, first, kind: "number" };
}

function method(cell) {
  const button = element("button", "", cell.method);
  button.setAttribute("aria-expanded", "false");
  button.onclick = () => toggleRule(button, cell);
  return [button, cell.pareto ? " ★" : ""];
}

const settings = ["policy", "nuisance", "scalarization", "budget"].map((key) => ({
  key,
  kind: "setting",
  values: new Set(cells.map((cell) => cell[key]).filter((value) => value !== "")),
  show: (cell) => [key === "budget" ? percent(cell.budget) : cell[key]],
}));
const columns = [
  { key: "method", show: method, kind: "method" },
  measure("value", -1),
  measure("action_unfairness", 1),
  measure("outcome_unfairness", 1),
  ...settings.filter((column) => column.values.size > 1),
  { key: "treated_share", title: "treated", kind: "number", show: (cell) => [percent(cell.treated_share)] },
  { key: "exact", title: "search", show: (cell) => [cell.exact === null ? "" : cell.exact ? "exact" : "local"] },
  { key: "fit_seconds", kind: "number", show: (cell) => [cell.fit_seconds?.toFixed(2) ?? ""] },
  { key: "repeats", kind: "number", show: (cell) => [cell.repeats, ...badges(faults(cell), "bad")] },
];

function toggleRule(button, cell) {
  const row = button.closest("tr");
  const open = button.getAttribute("aria-expanded") === "true";
  button.setAttribute("aria-expanded", String(!open));
  if (open) return row.nextSibling.remove();
  const groups = [0, 1].filter((group) => cell[`value_group_${group}`] != null).map((group) =>
    `group ${group}: value ${cell[`value_group_${group}`].toFixed(cell.value_places)}, ` +
    `${percent(cell[`treated_share_group_${group}`])} treated`);
  const detail = element("td", "", element("div", "",
    element("p", "note", cell.rule < 0 ? "No rule is stored for this cell." : `The rule of repeat ${cell.repeat}:`),
    element("pre", "", source.rules[cell.rule] ?? ""),
    element("p", "note", groups.length ? `Over all repeats, ${groups.join("; ")}.` : "")));
  detail.colSpan = columns.length;
  row.after(element("tr", "rule", detail));
}

function banner(cell) {
  const text = element("div", "", `${cell.dataset}, ${cell.metric}`, ...badges(marks(cell)));
  const head = element("td", "", text);
  head.colSpan = columns.length;
  return element("tr", "contest", head);
}

// Figures from different data or metrics do not compete, so rows stay under their own banner.
function order(a, b) {
  if (a.contest !== b.contest || !state.key) return a.contest - b.contest;
  const [x, y] = [a[state.key], b[state.key]];
  if (x === null || y === null) return (x === null) - (y === null);
  return state.sign * (typeof x === "string" ? collator.compare(x, y) : x - y);
}
const collator = new Intl.Collator(undefined, { numeric: true });

function draw() {
  const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
  const kept = cells.filter((cell) =>
    (cell.pareto || !byId("pareto").checked) && words.every((word) => cell.text.includes(word)));
  const shown = kept.sort(order).slice(0, state.shown);
  const rows = shown.flatMap((cell, index) => {
    const row = element("tr", "", ...columns.map((column) => element("td", column.kind, ...column.show(cell))));
    row.firstChild.style.borderLeftColor = cell.colour;
    return cell.contest === shown[index - 1]?.contest ? [row] : [banner(cell), row];
  });
  byId("table").tBodies[0].replaceChildren(...rows);
  byId("count").textContent = `${shown.length.toLocaleString("en")} of ${kept.length.toLocaleString("en")} cells`;
  byId("more").hidden = shown.length === kept.length;
}

function heading(column) {
  const button = element("button", "", column.title ?? column.key.replaceAll("_", " "));
  const head = element("th", column.kind, button);
  button.onclick = () => {
    state.sign = state.key === column.key ? -state.sign : column.first ?? 1;
    state.key = column.key;
    for (const other of head.parentNode.children) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", state.sign > 0 ? "ascending" : "descending");
    draw();
  };
  return head;
}

for (const cell of cells) {
  cell.text = [cell.method, cell.dataset, cell.metric, ...settings.map(({ key }) => cell[key]), ...marks(cell), ...faults(cell)].join(" ").toLowerCase();
}
for (const { key, show } of settings.filter((column) => column.values.size === 1)) {
  byId("fixed").append(`${key} `, element("b", "", ...show(cells.find((cell) => cell[key] !== ""))), "\u2003");
}
byId("table").tHead.append(element("tr", "", ...columns.map(heading)));
byId("filter").oninput = byId("pareto").onchange = () => { state.shown = PAGE; draw(); };
byId("more").onclick = () => { state.shown += 5 * PAGE; draw(); };
byId("section")?.addEventListener("change", (event) => {
  document.querySelectorAll(".figures").forEach((node, index) => { node.hidden = index !== event.target.selectedIndex; });
});
draw();
