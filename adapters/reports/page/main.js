// The controls, and what each of them redraws.

function select(point) {
  if (point === null || point === undefined) return;
  state.selected = point;
  byId("previous").disabled = neighbour(-1) === undefined;
  byId("next").disabled = neighbour(1) === undefined;
  drawSelection();
  drawDetails();
  drawGantt();
  markSelectedRow();
}

function neighbour(direction) {
  const beyond = visiblePoints().filter((point) => Math.sign(point - state.selected) === direction);
  return beyond.at(direction > 0 ? 0 : -1);
}

function axisChooser(name, label) {
  const options = measures().map((measure, index) => element("option", { value: index }, measure.title));
  const chooser = element("select", { id: `axis-${name}` }, options);
  chooser.value = state[name];
  chooser.addEventListener("change", () => {
    state[name] = Number(chooser.value);
    drawChart();
  });
  return element("label", {}, `${label} `, chooser);
}

function limitField(measure, index) {
  const field = element("input", { id: `limit-${index}`, type: "number", step: "any", placeholder: "any" });
  state.limits[index] = null;
  field.addEventListener("input", () => {
    state.limits[index] = field.value === "" ? null : Number(field.value);
    const points = visiblePoints();
    drawChart();
    drawPointTable();
    select(points.length && !points.includes(state.selected) ? points.at(-1) : state.selected);
  });
  return element("label", {}, `${measure.title} ${measure.sign > 0 ? "at most" : "at least"} `, field);
}

function listen() {
  const on = (id, type, action) => byId(id).addEventListener(type, action);
  on("chart", "click", (event) => select(pointNear(event)));
  on("chart", "pointermove", showTooltip);
  on("chart", "pointerleave", () => (byId("tooltip").hidden = true));
  on("previous", "click", () => select(neighbour(-1)));
  on("next", "click", () => select(neighbour(1)));
  const showClicked = (event) => {
    const row = event.target.closest("[data-point]");
    if (!row) return;
    select(Number(row.dataset.point));
    byId("point").scrollIntoView({ block: "nearest" });
  };
  for (const id of ["points", "crews"]) on(id, "click", showClicked);
  for (const id of ["compact", "search", "show", "order"]) on(id, "input", drawGantt);
  document.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (direction && !event.altKey && !event.target.matches("input, select")) select(neighbour(direction));
  });
  for (const draw of [drawChart, drawCrews]) window.addEventListener("resize", draw);
}

if (data.values.length) {
  byId("report").hidden = false;
  if (measures().length > 2) refill("axes", axisChooser("x", "Across"), axisChooser("y", "Up"));
  if (data.values.length > 1) refill("limits", measures().slice(0, data.signs.length).map(limitField));
  byId("show").append(...crewFilters());
  listen();
  drawChart();
  drawCrews();
  drawPointTable();
  select(state.selected);
}
