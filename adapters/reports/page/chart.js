// The front's chart: its points, the band down to its bound, and the selected point.

const RAMP = ["#440154", "#3b528b", "#21918c", "#5ec962", "#e6d21e"];
let places = new Map(); // where each visible point is drawn

function drawChart() {
  const all = measures();
  const counter = { title: "Point", values: data.values.map((_, point) => point + 1), sign: 1 };
  const [across, up] = all.length === 1 ? [counter, all[0]] : [all[state.x], all[state.y]];
  const curves = crewCurves();
  const shade = curves.length ? undefined : all.slice(0, data.signs.length).find((measure) => data.signs.length > 2 && measure !== across && measure !== up);
  const points = visiblePoints();
  const lines = outlines(across, up, points);
  const { width, height } = byId("chart").getBoundingClientRect();
  const y = axis(up, points, lines.bound.map((corner) => corner[1]), height - (across.hasDates ? 58 : 44), 10, 7);
  const left = 36 + 7 * Math.max(...y.ticks.map((tick) => tickText(tick).length), 1);
  const x = axis(across, points, lines.bound.map((corner) => corner[0]), left, width - 28, width / (across.hasDates ? 110 : 90));
  const path = (corners) => corners.map(([a, b]) => `${x.place(a)},${y.place(b)}`).join(" ");
  places = new Map(points.map((point) => [point, [x.place(across.values[point]), y.place(up.values[point])]]));
  refill(
    "chart",
    drawAxes(x, y),
    shape("polygon", { class: "band", points: lines.bound.length ? path([...lines.front, ...[...lines.bound].reverse()]) : "" }),
    shape("polyline", { class: "bound", points: path(lines.bound) }),
    shape("polyline", { class: "steps", points: data.signs.length === 2 ? path(lines.front) : "" }),
    curves.toReversed().map((curve) => shape("path", { class: "steps", style: `stroke:${curve.colour}`, d: stairs(curve.points.map((point) => places.get(point)).filter(Boolean)) })),
    drawPoints(shade, curves),
    shape("g", { id: "selection", "data-left": x.from, "data-bottom": y.from }),
  );
  drawLegend(shade, curves, lines.bound.length > 0);
  drawSelection();
}

function axis(measure, points, further, from, to, tickCount) {
  const values = [...(points.length ? points.map((point) => measure.values[point]) : measure.values), ...further];
  const [least, most] = extent(values);
  const margin = (most - least) * 0.05 || Math.abs(most) * 0.05 || 1;
  const [low, high] = [least - margin, most + margin];
  const place = (value) => Math.round(10 * (from + ((value - low) / (high - low)) * (to - from))) / 10;
  return { title: measure.title, hasDates: measure.hasDates, from, to, place, ticks: ticks(low, high, tickCount, values.every(Number.isInteger)) };
}

function drawAxes(x, y) {
  const middle = { "text-anchor": "middle" };
  return [
    ...x.ticks.flatMap((tick) => [
      shape("line", { class: "grid", x1: x.place(tick), x2: x.place(tick), y1: y.from, y2: y.to }),
      shape("text", { x: x.place(tick), y: y.from + 17, ...middle }, tickText(tick)),
      shape("text", { x: x.place(tick), y: y.from + 31, ...middle }, x.hasDates ? finishDay(tick) : ""),
    ]),
    ...y.ticks.flatMap((tick) => [
      shape("line", { class: "grid", x1: x.from, x2: x.to, y1: y.place(tick), y2: y.place(tick) }),
      shape("text", { x: x.from - 8, y: y.place(tick) + 4, "text-anchor": "end" }, tickText(tick)),
    ]),
    shape("text", { class: "title", x: (x.from + x.to) / 2, y: y.from + (x.hasDates ? 52 : 38), ...middle }, x.hasDates ? `${x.title} and finish date` : x.title),
    shape("text", { class: "title", transform: `translate(12 ${(y.from + y.to) / 2}) rotate(-90)`, ...middle }, y.title),
  ];
}

/** The staircases of the points and of the bound, as staircases.py draws them, for any two objectives. */
function outlines(across, up, points) {
  const pair = (values) => (index) => [across.sign * across[values][index], up.sign * up[values][index]];
  const restored = (corners) => corners.map(([a, b]) => [across.sign * a, up.sign * b]);
  const found = points.map(pair("values"));
  if (!across.bound || !up.bound || !found.length) return { front: up.bound ? [] : points.map(pair("values")), bound: [] };
  const upper = steps(found);
  if (!up.bound.length || points.length < data.values.length) return { front: restored(upper), bound: [] };
  const lower = steps([...found, ...[...up.bound.keys()].map(pair("bound"))]);
  const [top, right] = [Math.max(upper[0][1], lower[0][1]), Math.max(upper.at(-1)[0], lower.at(-1)[0])];
  const framed = (line) => restored([[line[0][0], top], ...line, [right, line.at(-1)[1]]]);
  return { front: framed(upper), bound: framed(lower) };
}

function steps(pairs) {
  const corners = [];
  for (const [a, b] of [...pairs].sort((one, other) => one[0] - other[0] || one[1] - other[1])) {
    if (!corners.length) corners.push([a, b]);
    else if (b < corners.at(-1)[1]) corners.push([a, corners.at(-1)[1]], [a, b]);
  }
  return corners;
}

function drawPoints(shade, curves) {
  const colours = new Map(curves.toReversed().flatMap((curve) => curve.points.map((point) => [point, curve.colour])));
  const r = places.size <= 40 ? 5 : places.size <= 200 || shade || curves.length ? 3 : 1.8;
  const [low, high] = shade ? extent(shade.values) : [];
  const dots = [...places].map(([point, [cx, cy]]) => {
    const dot = shape("circle", { class: data.proven[point] ? "point" : "point unproven", "data-point": point, cx, cy, r });
    if (shade) dot.style.color = rampColour((shade.values[point] - low) / (high - low || 1));
    if (curves.length) dot.style.color = colours.get(point) ?? "var(--faint)";
    return dot;
  });
  const best = places.get(data.recommended);
  return best ? [...dots, shape("circle", { class: "ring", cx: best[0], cy: best[1], r: 11 })] : dots;
}

function rampColour(share) {
  const stop = Math.min(Math.floor(share * (RAMP.length - 1)), RAMP.length - 2);
  return `color-mix(in srgb, ${RAMP[stop]}, ${RAMP[stop + 1]} ${Math.round(100 * (share * (RAMP.length - 1) - stop))}%)`;
}

function drawLegend(shade, curves, hasBand) {
  const key = (kind, text) => element("span", {}, element("i", { class: kind }), text);
  const keys = curves.map((curve) => element("span", {}, element("i", { style: `background:${curve.colour}` }), curve.name));
  if (curves.length) keys.push(key("faint", "Other sizes"));
  if (data.proven.includes(0)) keys.push(key("dot", "Proven optimal"), key("hollow", "Not proven"));
  if (hasBand) keys.push(key("band", "Where better points may lie, down to the proven bound"));
  if (data.recommended !== null) keys.push(key("ring", "Recommended"));
  if (shade) {
    const [low, high] = extent(shade.values).map((value) => shade.texts[shade.values.indexOf(value)]);
    const ramp = element("i", { class: "ramp", style: `background: linear-gradient(90deg, ${RAMP})` });
    keys.push(element("span", {}, `${shade.title}: ${low}`, ramp, high));
  }
  refill("legend", keys, element("span", {}, "Click a point, or use the arrow keys."));
}

function drawSelection() {
  const { left, bottom } = byId("selection").dataset;
  const [cx, cy] = places.get(state.selected) ?? [];
  if (cx === undefined) return refill("selection");
  const guide = shape("path", { class: "guide", d: `M${left} ${cy}H${cx}V${bottom}` });
  refill("selection", guide, shape("circle", { class: "selected", cx, cy, r: 7 }));
}

/** The point nearest to the pointer, since those of a long front are too small to hit. */
function pointNear(event) {
  const frame = byId("chart").getBoundingClientRect();
  const [clientX, clientY] = [event.clientX, event.clientY].map(Math.floor); // as in a click, so that the tooltip agrees
  let [nearest, least] = [null, 40];
  for (const [point, [x, y]] of places) {
    const distance = Math.hypot(frame.left + x - clientX, frame.top + y - clientY);
    if (distance < least) [nearest, least] = [point, distance];
  }
  return nearest ?? (event.target.dataset.point === undefined ? null : Number(event.target.dataset.point));
}

function showTooltip(event) {
  const [point, tooltip] = [pointNear(event), byId("tooltip")];
  tooltip.hidden = point === null;
  if (point === null) return;
  const shown = data.columns.filter((column) => column.texts[point]);
  tooltip.textContent = shown.map((column) => `${column.header}: ${column.texts[point]}`).join("\n");
  const [[x, y], frame, card] = [places.get(point), ...["chart", "front"].map((id) => byId(id).getBoundingClientRect())];
  const side = x > frame.width / 2 ? -tooltip.offsetWidth - 14 : 14;
  tooltip.style.left = `${frame.left - card.left + x + side}px`;
  tooltip.style.top = `${Math.max(frame.top - card.top + y - tooltip.offsetHeight - 10, 0)}px`;
}
