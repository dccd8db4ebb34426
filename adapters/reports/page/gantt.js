// The selected point's Gantt chart.

const GANTT_FIGURES = ["Option", "Duration", "Start", "Finish", "Slack"];
const COMPACT_HEIGHT = 600;

function drawGantt() {
  byId("schedule").hidden = !data.tasks.length || !isDetailed(state.selected);
  if (byId("schedule").hidden) return;
  const base = scheduleOf(data.cheapest ?? state.selected);
  const tasks = scheduleOf(state.selected).map((task) => ({
    ...task,
    isChanged: task.option !== base[task.index].option,
    saved: base[task.index].duration.value - task.duration.value,
    isCritical: task.slack.value === 0,
  }));
  // One scale for all points, so that the bars are seen to shrink.
  const end = data.times.at(-1).value || 1;
  const marks = ticks(0, end, Math.max(byId("schedule").clientWidth / 110, 2), data.times.every((time) => Number.isInteger(time.value)));
  const share = (time) => `${(100 * time) / end}%`;
  const scale = marks.map((mark) => element("span", { class: "tick", style: `left:${share(mark)}` }, tickText(mark)));
  const critical = tasks.filter((task) => task.isCritical).length;
  byId("schedule-title").textContent = `Schedule of point ${state.selected + 1}: ${critical} of ${tasks.length} tasks critical`;
  byId("saved-key").hidden = data.cheapest === null;
  byId("gantt").style.setProperty("--tick", share(marks[1] ?? end));
  byId("gantt").style.setProperty("--names", `${0.6 * extent(data.tasks.map((name) => name.length))[1] + 4}em`);
  const chosen = chosenTasks(tasks);
  byId("gantt").classList.toggle("compact", byId("compact").checked);
  byId("gantt").style.setProperty("--row", `${Math.min(Math.max(Math.floor(COMPACT_HEIGHT / chosen.length), 1), 10)}px`);
  refill("gantt", ganttRow("row head", "Task", GANTT_FIGURES, scale), chosen.map((task) => taskRow(task, share, end)));
}

function chosenTasks(tasks) {
  const wanted = byId("search").value.trim().toLowerCase();
  const test = { all: () => true, critical: (task) => task.isCritical, changed: (task) => task.isChanged }[byId("show").value];
  const chosen = tasks.filter((task) => test(task) && task.name.toLowerCase().includes(wanted));
  return byId("order").value === "start" ? chosen.sort((one, other) => one.start.value - other.start.value) : chosen;
}

function taskRow(task, share, end) {
  const bar = (kind, from, length) => element("i", { class: kind, style: `left:${share(from)};width:${share(length)}` });
  const kind = `${task.isCritical ? "critical" : "task"}${task.duration.value ? "" : " milestone"}`;
  const bars = [bar(kind, task.start.value, task.duration.value)];
  if (task.slack.value) bars.unshift(bar("slack", task.finish.value, Math.min(task.slack.value, end - task.finish.value)));
  if (task.saved > 0) bars.unshift(bar("saved", task.finish.value, Math.min(task.saved, end - task.finish.value)));
  const figures = [String(task.option), ...[task.duration, task.start, task.finish, task.slack].map((time) => time.text)];
  return ganttRow(task.isChanged ? "row changed" : "row", task.name, figures, bars);
}

function ganttRow(kind, name, figures, bars) {
  return element(
    "div",
    { class: kind, title: name },
    element("span", { class: "name" }, name),
    figures.map((figure) => element("span", { class: "number" }, figure)),
    element("div", { class: "track" }, bars),
  );
}
