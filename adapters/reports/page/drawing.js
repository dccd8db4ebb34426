// Making elements and scales. Text only ever goes in as text nodes, so no name can become markup.

function byId(id) {
  return document.getElementById(id);
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("chart").namespaceURI, tag), attributes, children);
}

function refill(id, ...children) {
  byId(id).replaceChildren(filled(document.createDocumentFragment(), {}, children));
}

/** A table whose columns are { header, isNumber }, and whose rows are lists of texts. */
function table(columns, rows) {
  const cell = (tag) => (text, at) => element(tag, columns[at].isNumber ? { class: "number" } : {}, text);
  const head = element("tr", {}, columns.map((column) => column.header).map(cell("th")));
  const body = rows.map((row) => element("tr", {}, row.map(cell("td"))));
  return element("table", {}, element("thead", {}, head), element("tbody", {}, body));
}

function extent(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

/** Round values between two ends: about `count` of them, and whole ones only if asked. */
function ticks(low, high, count, isWhole) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = Math.max([1, 2, 5, 10].find((factor) => factor * power >= (high - low) / count) * power, isWhole ? 1 : 0);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function tickText(value) {
  return (value + 0).toLocaleString("en-US", { maximumSignificantDigits: 14 });
}
