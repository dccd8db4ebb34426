// The front as page/content.py wrote it, and what the reader has chosen so far.

const data = JSON.parse(document.getElementById("content").textContent);
const state = { selected: data.shown, limits: [], x: 0, y: 1 };
const unpacked = {};

/** One point's row of a packed matrix, which holds runs of differences from the row before. */
function packedRow(name, width, point) {
  if (!unpacked[name]) {
    const runs = data.packed[name];
    const cells = (unpacked[name] = new Int32Array(width * data.detailed.length));
    for (let run = 0, at = 0; run < runs.length; run += 2) {
      for (const end = at + runs[run]; at < end; at++) cells[at] = runs[run + 1] + (at < width ? 0 : cells[at - width]);
    }
  }
  const row = data.detailed.indexOf(point);
  return unpacked[name].subarray(row * width, (row + 1) * width);
}

function isDetailed(point) {
  return data.detailed.includes(point);
}

function scheduleOf(point) {
  const row = (name) => packedRow(name, data.tasks.length, point);
  const [mode, start, finish, slack, wait] = ["mode", "start", "finish", "slack", "wait"].map(row);
  const [startDate, finishDate] = data.dates.length ? ["startDate", "finishDate"].map(row) : [[], []];
  return data.tasks.map((name, index) => ({
    name,
    index,
    ...data.modes[mode[index]],
    start: data.times[start[index]],
    finish: data.times[finish[index]],
    slack: data.times[slack[index]],
    startDate: data.dates[startDate[index]],
    finishDate: data.dates[finishDate[index]],
    waitsFor: data.waits[wait[index]],
  }));
}

function variablesOf(point) {
  return Array.from(packedRow("value", data.variables.length, point), (value) => data.variableValues[value]);
}

/** What can go on an axis: the objectives, then the total cost if there is one. */
function measures() {
  const objectives = data.signs.map((sign, index) => ({
    title: data.columns[index + 1].header,
    values: data.values.map((values) => values[index]),
    bound: data.bound.map((values) => values[index]),
    texts: data.columns[index + 1].texts,
    sign,
    hasDates: Boolean(data.calendar) && data.isPlan && index === 0,
  }));
  return data.totals ? [...objectives, { title: data.totalHeader, values: data.totals, sign: 1 }] : objectives;
}

/** The points within the limits that the reader has typed. */
function visiblePoints() {
  const isWithin = (values) => state.limits.every((limit, at) => limit === null || data.signs[at] * (values[at] - limit) <= 0);
  return [...data.values.keys()].filter((point) => isWithin(data.values[point]));
}
