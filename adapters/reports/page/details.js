// The selected point's figures and choices, and the table of all points.

const MAX_LISTED_POINTS = 3000;
const CHANGE_COLUMNS = ["Task", "Option", "Duration", "Extra cost"].map((header, at) => ({ header, isNumber: at > 0 }));

function drawDetails() {
  const point = state.selected;
  const roles = { [data.cheapest]: " (cheapest)", [data.recommended]: " (recommended)" };
  byId("point-title").textContent = `Point ${point + 1} of ${data.values.length}${roles[point] ?? ""}`;
  const figure = (column) => element("div", {}, element("dt", {}, column.header), element("dd", {}, column.texts[point] || "–"));
  refill("figures", data.columns.slice(1).map(figure));
  refill("choices", isDetailed(point) ? [...taskChanges(point), ...variableValues(point)] : nearestDetailed(point));
}

function heading(title, remark) {
  return element("h3", {}, `${title} `, element("small", {}, remark));
}

function taskChanges(point) {
  if (data.cheapest === null || !data.tasks.length) return [];
  const crashed = changeList("What was crashed", `against the cheapest plan, point ${data.cheapest + 1}`, data.cheapest, point);
  const slower = data.slower?.[point] ?? null;
  if (slower === null || slower === data.cheapest || !isDetailed(slower)) return crashed;
  return [...changeList("The last step", `from the next slower plan, point ${slower + 1}`, slower, point), ...crashed];
}

function changeList(title, remark, from, to) {
  const before = scheduleOf(from);
  const money = { minimumFractionDigits: data.costPlaces, maximumFractionDigits: data.costPlaces, signDisplay: "exceptZero" };
  const rows = scheduleOf(to)
    .map((task) => [before[task.index], task])
    .filter(([old, task]) => old.option !== task.option)
    .map(([old, task]) => [
      task.name,
      `${old.option} → ${task.option}`,
      `${old.duration.text} → ${task.duration.text}`,
      (task.cost.value - old.cost.value).toLocaleString("en-US", money),
    ]);
  return [heading(title, `${remark}${rows.length > 1 ? `: ${rows.length} tasks` : ""}`), rows.length ? table(CHANGE_COLUMNS, rows) : element("p", { class: "muted" }, "Nothing.")];
}

function variableValues(point) {
  if (!data.variables.length) return [];
  const before = variablesOf(isDetailed(point - 1) ? point - 1 : point);
  const rows = variablesOf(point).map((value, at) => [data.variables[at], value, value === before[at] ? "" : before[at]]);
  const columns = ["Variable", "Value", isDetailed(point - 1) ? `At point ${point}, if different` : ""];
  return [heading("Values chosen", ""), table(columns.map((header) => ({ header })), rows)];
}

function nearestDetailed(point) {
  const nearest = data.detailed.reduce((best, other) => (Math.abs(other - point) < Math.abs(best - point) ? other : best));
  const button = element("button", {}, `Go to point ${nearest + 1}`);
  button.addEventListener("click", () => select(nearest));
  return [element("p", { class: "muted" }, data.samplingNote), button];
}

function drawPointTable() {
  const points = visiblePoints();
  const listed = points.slice(0, MAX_LISTED_POINTS);
  const list = table(data.columns, listed.map((point) => data.columns.map((column) => column.texts[point])));
  [...list.tBodies[0].rows].forEach((row, at) => {
    row.dataset.point = listed[at];
    row.classList.toggle("recommended", listed[at] === data.recommended);
  });
  refill("points", list);
  const within = points.length < data.values.length ? `${points.length} of ${data.values.length} are within the limits.` : "";
  byId("count").textContent = `${within} ${listed.length < points.length ? `The first ${listed.length} are listed.` : ""}`;
  markSelectedRow();
}

function markSelectedRow() {
  byId("points").querySelector(".selected")?.classList.remove("selected");
  byId("points").querySelector(`[data-point="${state.selected}"]`)?.classList.add("selected");
}
