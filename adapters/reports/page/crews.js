// What one more of a resource buys: a chart and a table for each whose peak is an objective.

function drawCrews() {
  refill("crews", data.crews.map(crewSection));
  data.crews.forEach((crew, index) => drawCrewChart(crew, `crew-chart-${index}`));
}

function crewSection(crew, index) {
  const list = table(crew.columns, crew.points.map((_, row) => crew.columns.map((column) => column.texts[row])));
  [...list.tBodies[0].rows].forEach((row, at) => (row.dataset.point = crew.points[at]));
  const chart = shape("svg", { id: `crew-chart-${index}`, class: "chart", role: "img", "aria-label": crew.title });
  const body = element("div", { class: "top" }, chart, element("div", { class: "scroll" }, list));
  return element("section", {}, element("h2", {}, crew.title), element("p", { class: "muted" }, crew.sentence), body);
}

function drawCrewChart(crew, id) {
  const { width, height } = byId(id).getBoundingClientRect();
  const rows = [...crew.points.keys()];
  const y = axis({ title: crew.columns[1].header, values: crew.values }, rows, [], height - 44, 16, 7);
  const left = 36 + 7 * Math.max(...y.ticks.map((tick) => tickText(tick).length), 1);
  const x = axis({ title: `${crew.columns[0].header} available`, values: crew.sizes }, rows, [], left, width - 28, width / 70);
  const dots = rows.map((row) => [x.place(crew.sizes[row]), y.place(crew.values[row])]);
  const gain = (row) => shape("text", { class: "gain", x: dots[row][0] + 5, y: dots[row][1] - 7 }, crew.gains[row]);
  refill(
    id,
    drawAxes(x, y),
    shape("path", { class: "steps", d: stairs(dots) }),
    dots.map(([cx, cy], row) => shape("circle", { class: "size", "data-point": crew.points[row], cx, cy, r: 5 })),
    rows.filter((row) => crew.gains[row]).map(gain),
  );
}

/** The time-cost fronts of a few crew sizes, if the chart shows time and cost. */
function crewCurves() {
  return state.x === 0 && state.y === 1 ? (data.crews[0]?.curves ?? []) : [];
}

function stairs(corners) {
  return corners.map(([x, y], at) => (at ? `H${x}V${y}` : `M${x} ${y}`)).join("");
}
