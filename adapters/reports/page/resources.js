// Under the Gantt chart: each resource's use against its capacity.

const MOST_PINNED = 4; // so many resources stay in view while the tasks scroll

function drawResources(tasks, axis, end) {
  const rows = data.resources
    .map((resource, index) => [resource, usePeriods(tasks, index, resource.steps, end)])
    .filter(([, periods]) => periods.some((period) => period.use > 0))
    .map(([resource, periods]) => resourceRow(resource, periods, axis));
  refill("resources", rows);
  byId("resources").classList.toggle("pinned", rows.length <= MOST_PINNED);
  byId("use-key").hidden = !rows.length;
  byId("capacity-key").hidden = !byId("resources").querySelector(".capacity");
  byId("over-key").hidden = !byId("resources").querySelector(".over");
}

/** The stretches of working time between the moments at which the use or the capacity changes. */
function usePeriods(tasks, resource, steps, end) {
  const changes = new Map([0, end, ...steps.map(([time]) => time).filter((time) => time < end)].map((time) => [time, 0]));
  const add = (time, amount) => changes.set(time, (changes.get(time) ?? 0) + amount);
  for (const task of tasks.filter((task) => task.uses[resource])) {
    add(task.start.value, task.uses[resource]);
    add(task.finish.value, -task.uses[resource]);
  }
  const times = [...changes.keys()].sort((one, other) => one - other);
  let use = 0;
  return times.slice(0, -1).map((start, at) => {
    use = Number((use + changes.get(start)).toFixed(9)); // or 0.1 + 0.2 would overload a capacity of 0.3
    return { start, finish: times[at + 1], use, capacity: steps.findLast(([time]) => time <= start)?.[1] ?? null };
  });
}

function resourceRow(resource, periods, axis) {
  const peak = extent(periods.map((period) => period.use))[1];
  const limits = resource.steps.length ? extent(periods.map((period) => period.capacity ?? 0)) : [];
  const height = (amount) => `${(100 * amount) / Math.max(peak, ...limits)}%`;
  const boxes = periods.flatMap(({ start, finish, use, capacity }, at) => {
    const span = axis.span(placeOf(start, false), placeOf(finish, at === periods.length - 1));
    const title = `${resource.name}: ${tickText(use)}${capacity === null ? "" : ` of ${tickText(capacity)}`} in use`;
    const box = (kind, from, to) => element("b", { class: kind, title, style: `${span};bottom:${height(from)};height:${height(to - from)}` });
    if (capacity === null) return [box("use", 0, use)];
    return [box("use", 0, use), ...(use > capacity ? [box("over", capacity, use)] : []), box("capacity", 0, capacity)];
  });
  const capacity = [...new Set(limits)].map(tickText).join(" to ");
  const isOver = periods.some(({ use, capacity }) => capacity !== null && use > capacity);
  const caption = `peak ${tickText(peak)}${capacity && `, capacity ${capacity}${resource.isEnforced ? "" : " (not enforced)"}`}${isOver ? ", overloaded" : ""}`;
  const label = element("span", { class: "label" }, element("strong", {}, resource.name), " ", element("span", { class: "muted" }, caption));
  return element("div", { class: "row resource" }, label, element("div", { class: "track" }, boxes));
}
