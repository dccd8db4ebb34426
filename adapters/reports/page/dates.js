// Working time as days of the calendar. As in time_axis.py, a place is a count of days from the project's first.

const DAY = 86400000;
const PIXELS_A_DATE = 68;

/** Where a working time lies on the Gantt chart's axis. Over days off, a finish is before them and a start after. */
function placeOf(time, isFinish) {
  if (!data.calendar) return time;
  const worked = data.calendar.worked;
  const isPast = isFinish && time > 0 ? (day) => worked[day + 1] >= time - 1e-9 : (day) => worked[day + 1] > time + 1e-9;
  let [low, high] = [0, worked.length - 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low + Math.min((time - worked[low]) / (worked[low + 1] - worked[low] || 1), 1);
}

/** The day on which a working time ends, if the page knows the calendar that far. */
function finishDay(time) {
  const point = data.values.findIndex((values) => values[0] === time); // which may end on another calendar
  if (point >= 0) return data.columns[data.signs.length + 1].texts[point].slice(0, 10);
  if (time < 0 || time > data.calendar.worked.at(-1)) return "";
  const day = Math.max(Math.ceil(placeOf(time, true) - 1e-9) - 1, 0);
  return new Date(Date.parse(data.calendar.first) + day * DAY).toISOString().slice(0, 10);
}

/** The Gantt chart's axis. It is the same for all points, so that the bars are seen to shrink. */
function ganttAxis(figures) {
  const width = byId("schedule").clientWidth;
  const room = byId("compact").checked ? width : 0.76 * width - figures.reduce((sum, figure) => sum + figure.width, 0);
  if (data.calendar) {
    const { low, high, ticks } = data.calendar;
    return scaled(low, high, ticks.findLast((marks) => marks.length * PIXELS_A_DATE <= room) ?? ticks[0]);
  }
  const end = data.times.at(-1).value || 1;
  const marks = ticks(0, end, Math.max(width / 110, 2), data.times.every((time) => Number.isInteger(time.value)));
  return scaled(0, end, marks.map((mark) => [mark, tickText(mark)]));
}

function scaled(low, high, marks) {
  const share = (place) => `${(100 * (Math.min(place, high) - low)) / (high - low)}%`;
  const span = (from, to) => `left:${share(from)};width:calc(${share(to)} - ${share(from)})`;
  return { low, high, marks, share, span };
}

/** Grid lines and days off, as the background of each row. */
function backdrop(axis) {
  const stripe = (colour) => ([from, to]) => `transparent ${from}, ${colour} 0 ${to}, transparent 0`;
  const lines = axis.marks.map(([place]) => [axis.share(place), `calc(${axis.share(place)} + 1px)`]).map(stripe("var(--rule)"));
  const daysOff = (data.calendar?.daysOff ?? []).map((days) => days.map(axis.share)).map(stripe("var(--day-off)"));
  return [lines, daysOff].filter((stops) => stops.length).map((stops) => `linear-gradient(90deg, ${stops})`).join();
}
