// The selected point's Gantt chart.

const COMPACT_HEIGHT = 600;

function drawGantt() {
  byId("schedule").hidden = !data.tasks.length || !isDetailed(state.selected);
  if (byId("schedule").hidden) return;
  const base = scheduleOf(data.cheapest ?? state.selected);
  const schedule = scheduleOf(state.selected);
  const end = extent(schedule.map((task) => task.finish.value))[1];
  const tasks = schedule.map((task) => ({
    ...task,
    drawnSlack: Math.min(task.slack.value, end - task.finish.value),
    isChanged: task.option !== base[task.index].option,
    saved: base[task.index].duration.value - task.duration.value,
    isCritical: task.slack.value === 0,
  }));
  const figures = ganttFigures();
  const [axis, chosen] = [ganttAxis(figures), chosenTasks(tasks)];
  const [critical, waiting] = [tasks.filter((task) => task.isCritical), tasks.filter((task) => task.waitsFor)];
  const waits = waiting.length ? `, ${waiting.length} waiting for a crew` : "";
  byId("schedule-title").textContent = `Schedule of point ${state.selected + 1}: ${critical.length} of ${tasks.length} tasks critical${waits}`;
  byId("saved-key").hidden = data.cheapest === null;
  byId("wait-key").hidden = !waiting.length;
  const style = byId("timeline").style;
  style.setProperty("--backdrop", backdrop(axis));
  style.setProperty("--figures", figures.map((figure) => `${figure.width}px`).join(" "));
  style.setProperty("--names", `${0.6 * extent(data.tasks.map((name) => name.length))[1] + 4}em`);
  style.setProperty("--row", `${Math.min(Math.max(Math.floor(COMPACT_HEIGHT / chosen.length), 1), 10)}px`);
  byId("timeline").classList.toggle("compact", byId("compact").checked);
  byId("timeline").classList.toggle("dated", Boolean(data.calendar));
  const scale = axis.marks.map(([place, text]) => element("span", { class: "tick", style: `left:${axis.share(place)}` }, text));
  const head = ganttRow("row head", "Task", figures.map((figure) => figureCell(figure, figure.header)), scale);
  refill("gantt", head, chosen.map((task) => taskRow(task, figures, axis)));
  drawResources(tasks, axis, end);
}

/** The columns between a task's name and its bar. */
function ganttFigures() {
  const dateWidth = 16 + 8 * (data.dates[0]?.start.length ?? 0);
  const isInstant = (task) => task.startDate === task.finishDate;
  return [
    { header: "Option", width: 56, text: (task) => String(task.option) },
    { header: "Duration", width: 70, text: (task) => task.duration.text },
    ...(data.dates.length
      ? [
          { header: "Start", width: dateWidth, text: (task) => task.startDate.start },
          { header: "Finish", width: dateWidth, text: (task) => task.finishDate[isInstant(task) ? "start" : "finish"] },
        ]
      : [
          { header: "Start", width: 58, text: (task) => task.start.text },
          { header: "Finish", width: 58, text: (task) => task.finish.text },
        ]),
    { header: "Slack", width: 66, text: (task) => task.slack.text },
    ...(data.waits.some(Boolean) ? [{ header: "Waits for", width: 104, isText: true, text: (task) => task.waitsFor }] : []),
  ];
}

function figureCell(figure, text) {
  return element("span", { class: figure.isText ? "figure words" : "figure number" }, text);
}

/** Further choices of the tasks to show: those that wait, and those that use each resource. */
function crewFilters() {
  const using = data.resources.map((resource, index) => element("option", { value: index }, `Tasks that use ${resource.name}`));
  return [...(data.waits.some(Boolean) ? [element("option", { value: "waiting" }, "Tasks that wait for a crew")] : []), ...using];
}

function chosenTasks(tasks) {
  const [wanted, kind] = [byId("search").value.trim().toLowerCase(), byId("show").value];
  const tests = { all: () => true, critical: (task) => task.isCritical, changed: (task) => task.isChanged, waiting: (task) => task.waitsFor };
  const test = tests[kind] ?? ((task) => task.uses[kind]);
  const chosen = tasks.filter((task) => test(task) && task.name.toLowerCase().includes(wanted));
  return byId("order").value === "start" ? chosen.sort((one, other) => edgesOf(one)[0] - edgesOf(other)[0]) : chosen;
}

function edgesOf(task) {
  return task.startDate ? [task.startDate.place, task.finishDate.place] : [placeOf(task.start.value, false), placeOf(task.finish.value, true)];
}

function taskRow(task, figures, axis) {
  const [start, finish] = edgesOf(task);
  const bar = (kind, from, to) => element("i", { class: kind, style: axis.span(from, to) });
  const after = (kind, length) => bar(kind, finish, Math.max(placeOf(task.finish.value + length, true), finish));
  const bars = [bar(`${task.isCritical ? "critical" : "task"}${start === finish && !task.duration.value ? " milestone" : ""}`, start, finish)];
  if (task.slack.value) bars.unshift(after("slack", task.drawnSlack));
  if (task.saved > 0) bars.unshift(after("saved", task.saved));
  if (task.waitsFor) bars.push(bar("wait", start, start));
  const row = ganttRow(task.isChanged ? "row changed" : "row", task.name, figures.map((figure) => figureCell(figure, figure.text(task))), bars);
  row.title = [task.name, task.usesText && `Uses ${task.usesText}`, task.waitsFor && `Waits for ${task.waitsFor}`].filter(Boolean).join("\n");
  return row;
}

function ganttRow(kind, name, figures, bars) {
  return element("div", { class: kind }, element("span", { class: "name" }, name), figures, element("div", { class: "track" }, bars));
}
