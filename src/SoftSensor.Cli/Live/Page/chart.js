import { figure, setText } from "./dom.js";
import { showEach } from "./lists.js";
import { ticksBetween } from "./ticks.js";
import { clock, moment } from "./time.js";
import { VERDICTS } from "./words.js";

// The side of the picture's own coordinates. The browser stretches it, so that it fits any screen or sheet.
const SIZE = 1000;
const NARROWEST_SHADE = 8, MIN_SECONDS_SHOWN = 20, MARGIN = 0.08, MOST_TICKS = 4, PIXELS_FOR_A_TIME = 110;
const TIME_STEPS = [5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400];

// A limit or a reference widens the scale by at most this many times. Beyond that it is drawn at the edge.
const MOST_WIDENING = 4;

// One output over time, up to the present, so that a silence shows as empty space.
export function showChart(frame, history, index, { references, periods }, described, now, span) {
  const limits = described.limits.flatMap(limit => limit.ends);
  const all = history.points.filter(point => point.end >= now - span).map(point => ({ ...point, ...point.cells[index] }));
  const marks = references.map(mark => ({ ...mark, seconds: history.place(mark.own, mark.arrived) }))
    .filter(mark => mark.seconds >= now - span && mark.measured !== null);
  const from = Math.max(now - span, Math.min(now - MIN_SECONDS_SHOWN, all[0]?.start ?? now, ...marks.map(mark => mark.seconds)));
  const [low, high] = scaleOf(all, [...limits, ...marks.map(mark => mark.measured)]);
  const x = seconds => SIZE * (seconds - from) / (now - from), y = value => SIZE * (high - value) / (high - low);
  const at = (seconds, value) => `${x(seconds).toFixed(1)} ${clamp(y(value), -10 * SIZE, 10 * SIZE).toFixed(1)}`;
  const draw = (name, parts) => frame.querySelector(`.${name}`).setAttribute("d", parts.join(""));
  const along = (run, key) => [
    at(run[0].start, run[0][key]), ...run.map(point => at((point.start + point.end) / 2, point[key])), at(run.at(-1).end, run.at(-1)[key]),
  ];
  const runs = runsOf(all, point => point.value !== null);

  draw("band", runs.map(run => `M${[...along(run, "high"), ...along(run, "low").reverse()].join("L")}Z`));
  draw("line", runs.map(run => `M${along(run, "value").join("L")}${run.length === 1 ? "m-3 0h6" : ""}`));
  draw("truth", runsOf(all.filter(point => point.truth?.values.length), () => true)
    .map(run => `M${run.map(({ truth }) => at(truth.seconds, truth.values[index])).join("L")}`));
  draw("means", periods.filter(({ estimate: [mean] }) => mean !== null).map(({ start, reported, estimate: [mean] }) =>
    `M${[start, start + described.periodSeconds].map(own => at(history.place(own, reported), mean)).join("L")}`));
  for (const quality of ["uncertain", "bad"]) {
    draw(quality, runsOf(all, point => point.quality === quality).map(run => {
      const width = Math.max(x(run.at(-1).end) - x(run[0].start), NARROWEST_SHADE);
      return `M${Math.min(x(run[0].start), SIZE - width).toFixed(1)} 0h${width.toFixed(1)}V${SIZE}h${-width.toFixed(1)}Z`;
    }));
  }

  const levels = runs.length > 0 || marks.length > 0 ? ticksBetween(low, high, { lines: MOST_TICKS + 1 }) : [];
  const room = clamp(frame.clientWidth / PIXELS_FOR_A_TIME, 2, MOST_TICKS);
  const step = TIME_STEPS.find(seconds => (now - from) / seconds <= room);
  const times = multiples(step, from, now, 60 * new Date().getTimezoneOffset());
  const limitLabel = limit => `limit ${limit}${limit > high ? " ↑" : limit < low ? " ↓" : ""}`;
  frame.style.setProperty("--labels", `${Math.max(4, ...levels.map(([, label]) => label.length))}ch`);
  showTicks(frame.querySelector(".levels"), "top", levels.map(([level, label]) => [y(level), label]));
  showTicks(frame.querySelector(".times"), "left", times.map(seconds => [x(seconds), clock(seconds, step < 60)]));
  showTicks(frame.querySelector(".limits"), "top", limits.map(limit => [y(limit), limitLabel(limit)]));
  showEach(frame.querySelector(".marks"), "mark", marks, (mark, { seconds, own, arrived, measured, verdict }) => {
    Object.assign(mark.style, { left: percent(x(seconds)), top: percent(y(measured)) });
    mark.dataset.quality = VERDICTS[verdict].tone;
    mark.title = `${moment(own ?? arrived)}: ${figure(measured)}, ${verdict}`;
  });
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const percent = position => `${100 * clamp(position / SIZE, 0, 1)}%`;

// The stretches of neighbouring points that pass a test, with no gap among them.
function runsOf(points, passes) {
  const runs = [];
  points.forEach((point, index) => {
    if (!passes(point)) return;
    if (index === 0 || point.followsGap || !passes(points[index - 1])) runs.push([]);
    runs.at(-1).push(point);
  });
  return runs;
}

// The wide interval of an uncertain stretch may leave the picture, or it would flatten all the rest.
function scaleOf(points, others) {
  const known = points.filter(point => point.value !== null), good = known.filter(point => point.quality === "good");
  const values = [...known.map(point => point.value), ...(good.length ? good : known).flatMap(point => [point.low, point.high])];
  const [least, most] = [Math.min, Math.max].map(pick => pick(...values.length ? values : [0, ...others]));
  const reach = MOST_WIDENING * (most - least || Math.abs(most));
  const shown = [least, most, ...others.filter(value => value >= least - reach && value <= most + reach)];
  const [low, high] = [Math.min(...shown), Math.max(...shown)];
  const margin = MARGIN * (high - low || Math.abs(high) || 1);
  return [low - margin, high + margin];
}

function multiples(step, low, high, origin) {
  const first = Math.ceil((low - origin) / step);
  return Array.from({ length: Math.floor((high - origin) / step) - first + 1 }, (_, index) => origin + (first + index) * step);
}

function showTicks(parent, side, ticks) {
  showEach(parent, "tick", ticks, (tick, [position, label]) => {
    tick.style[side] = percent(position);
    setText(tick.firstChild, label);
  });
}
