// Puts a chart that zooms in front of each picture of a log. The picture stays for paper, and for a browser that cannot run this.
const HEIGHT = 320, ZOOM = 3, FEWEST_ROWS = 4, FEW_DOTS = 200, SPARSE_RADIUS = 2.5, MINUTE = 60, HOUR = 3600, DAY = 86400;
const COLUMNS = ["x", "place", "row", "piece", "mark", "measured", "estimated", "below", "above"];
const CLOCK_STEPS = [
  0.001, 0.01, 0.1, 0.2, 0.5, ...[1, MINUTE].flatMap(unit => [1, 2, 5, 10, 15, 30].map(count => count * unit)),
  ...[1, 2, 3, 6, 12].map(count => count * HOUR), ...[1, 2, 4, 7, 14, 28, 91, 182, 364, 1820, 36400].map(count => count * DAY),
];
const colour = (name, opacity = "") => () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim() + opacity;

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
  const lines = (await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text()).split("\n");
  const [spelling, putBack, xTitle, yTitle, rowName, ...markNames] = lines.slice(COLUMNS.length);
  const trace = {
    xTitle, yTitle, rowName, markNames, putBackAt: putBack ? putBack.split(",").map(Number) : [],
    hasClock: spelling !== "Number", hasDate: spelling === "Date", isDuration: spelling === "Duration",
  };
  COLUMNS.forEach((name, line) => {
    const changes = lines[line].split(","), step = Number(changes.shift());
    let steps = 0;
    trace[name] = changes.map(change => change === "" ? null : (steps += Number(change)) * step);
  });
  return trace;
}

// An empty point between two pieces breaks the line and the band there.
function columnsOf(trace) {
  const points = trace.x.flatMap((_, at) => at > 0 && trace.piece[at] !== trace.piece[at - 1] ? [at - 0.5, at] : [at]);
  const column = value => points.map(at => Number.isInteger(at) ? value(at) : null);
  const end = (side, sign) => column(at => trace[side][at] === null ? null : trace.estimated[at] + sign * trace[side][at]);
  return [
    points.map(at => (trace.x[Math.floor(at)] + trace.x[Math.ceil(at)]) / 2),
    column(at => trace.row[at]), end("below", -1), end("above", 1), column(at => trace.estimated[at]),
    ...["", ...trace.markNames].map((_, mark) => column(at => trace.mark[at] === mark ? trace.measured[at] : null)),
  ];
}

function figure(value, isScientific = Math.abs(value) >= 1e9 || Math.abs(value) < 1e-4) {
  const rounded = Number(value.toPrecision(12));
  return isScientific && rounded !== 0 ? rounded.toExponential().replace("+", "") : String(rounded);
}

function figures(_, ticks) {
  const isScientific = ticks[1] - ticks[0] >= 1e7 || Math.max(...ticks.map(Math.abs)) < 1e-3;
  return ticks.map(tick => figure(tick, isScientific));
}

// The axis has room for both passes of an hour that came twice, so the clock on the wall is behind it afterwards.
function clock(trace, x, step) {
  const seconds = step < DAY ? x - HOUR * trace.putBackAt.filter(time => x >= time).length : x;
  const [date, time] = new Date(Math.round(seconds * 1000)).toISOString().split("T");
  const hours = trace.isDuration ? Math.floor(Math.round(seconds * 1000) / 1000 / HOUR) : time.slice(0, 2);
  const ofDay = hours + time.slice(2, step < 1 ? 12 : step < MINUTE ? 8 : 5);
  return !trace.hasDate ? [ofDay] : step < DAY ? [ofDay, date] : [date];
}

// Draws each dot once for each pixel, since a million circles would take seconds.
function dots(radius, isWanted = () => true) {
  return (plot, series, first, last) => {
    const [fill, values] = [new Path2D(), plot.data[series]];
    const count = values.slice(first, last + 1).filter(value => value !== null).length;
    const size = Math.max(radius, count < FEW_DOTS ? SPARSE_RADIUS : 0) * devicePixelRatio;
    let [column, drawn] = [NaN, new Set()];
    for (let at = first; at <= last; at++) {
      if (values[at] === null || !isWanted(values, at)) continue;
      const [x, y] = [plot.valToPos(plot.data[0][at], "x", true), plot.valToPos(values[at], "y", true)];
      if (Math.round(x / size) !== column) [column, drawn] = [Math.round(x / size), new Set()];
      if (drawn.has(Math.round(y / size))) continue;
      drawn.add(Math.round(y / size));
      fill.moveTo(x + size, y);
      fill.arc(x, y, size, 0, 2 * Math.PI);
    }
    const clip = new Path2D(), { left, top, width, height } = plot.bbox;
    clip.rect(left - size, top, width + 2 * size, height);
    return { fill, clip };
  };
}

function optionsOf(trace, spell, onZoom) {
  const value = (_, number) => number === null ? "-" : figure(number);
  const dotted = (label, name, radius, isWanted) => ({
    label, value, stroke: colour(name), points: { show: true, width: 0, fill: colour(name), paths: dots(radius, isWanted) },
  });
  const unseen = { value, width: 0, points: { show: false } }, noLine = { paths: () => null, fill: null };
  const axis = {
    stroke: colour("ink"), grid: { stroke: colour("grid"), width: 1 }, ticks: { show: false }, labelFont: "13px system-ui", labelSize: 20,
  };
  const times = { incrs: CLOCK_STEPS, values: (_, ticks, __, ___, step) => ticks.map(tick => clock(trace, tick, step).join("\n")) };
  const widest = (_, ticks) => 12 + 8 * Math.max(2, ...(ticks ?? []).map(tick => tick.length));
  const hasBand = trace.above.some(width => width !== null), listed = isUsed => isUsed ? null : "u-unused";
  return {
    width: 0, height: HEIGHT, padding: [10, 40, 0, 0],
    scales: { x: { time: false }, y: { range: (_, low, high) => padded(low ?? 0, high ?? 0) } },
    cursor: { y: false, points: { show: false } },
    axes: [
      { ...axis, label: trace.xTitle, size: trace.hasDate ? 40 : 25, space: 80, values: figures, ...trace.hasClock ? times : {} },
      { ...axis, label: trace.yTitle, values: figures, size: widest },
    ],
    series: [
      { label: trace.xTitle, value: (_, x) => x === null ? "-" : spell(x) },
      { ...unseen, ...noLine, label: trace.rowName, scale: "row", class: listed(trace.xTitle !== trace.rowName) },
      ...["low", "high"].map(label => ({ ...unseen, label, class: listed(hasBand) })),
      { ...dotted("estimated", "estimated", 1.5, (all, at) => all[at - 1] == null && all[at + 1] == null), width: 1.5 },
      { ...dotted("measured", "measured", 1.2), ...noLine },
      ...trace.markNames.map((name, mark) => ({
        ...dotted(name, `mark${mark + 1}`, 4), ...noLine, class: listed(trace.mark.includes(mark + 1)),
      })),
    ],
    bands: [{ series: [3, 2], fill: colour("estimated", "40") }],
    hooks: { setScale: [onZoom] },
  };
}

function padded(low, high) {
  const margin = (high - low) / 25 || Math.abs(high) / 25 || 1;
  return [low - margin, high + margin];
}

function describe(trace, spell, { min, max }) {
  const [first, last] = [trace.x.findIndex(x => x >= min), trace.x.findLastIndex(x => x <= max)];
  if (first < 0 || last < first) return "This part of the chart holds no rows.";
  const [held, all] = [last - first + 1, trace.place[last] - trace.place[first] + 1];
  const range = `From ${spell(trace.x[first])} to ${spell(trace.x[last])}`, rows = `${all} ${trace.rowName}s`;
  if (all === 1) return `One ${trace.rowName} is drawn, at ${spell(trace.x[first])}.`;
  return held === all ? `${range}, all ${rows} are drawn.` : `${range}, the chart holds the highest and lowest: ${held} of ${rows}.`;
}

async function addZoom(holder) {
  const trace = await unpack(holder.dataset.trace);
  const [start, end] = [trace.x[0], trace.x.at(-1)];
  if (!(end > start)) return;
  const finest = trace.x.some(x => Math.abs(x - Math.round(x)) > 1e-4) ? 0 : 1;
  const spell = x => trace.hasClock ? clock(trace, x, finest).reverse().join(" ") : figure(x);
  const [box, buttons, status] = ["div", "nav", "output"].map(tag => document.createElement(tag));
  const plot = new uPlot(optionsOf(trace, spell, shown => status.value = describe(trace, spell, shown.scales.x)), columnsOf(trace), box);
  const narrowest = Math.min(1, FEWEST_ROWS / trace.place.at(-1)) * (end - start) / ZOOM;
  const moves = { "Zoom in": [1 / ZOOM, 0], "Zoom out": [ZOOM, 0], Earlier: [1, -0.5], Later: [1, 0.5], All: [Infinity, 0] };
  for (const [label, [factor, shift]] of Object.entries(moves)) {
    const button = buttons.appendChild(document.createElement("button"));
    button.textContent = label;
    button.onclick = () => {
      const { min, max } = plot.scales.x, span = Math.min(end - start, Math.max(narrowest, factor * (max - min)));
      const from = Math.max(start, Math.min(end - span, (min + max - span) / 2 + shift * span));
      plot.setScale("x", { min: from, max: span === end - start ? end : from + span });
    };
  }
  buttons.append("Or drag across the chart.");
  box.className = "zoom";
  box.prepend(buttons);
  box.append(status);
  holder.prepend(box);
  new ResizeObserver(() => box.clientWidth > 0 && plot.setSize({ width: box.clientWidth, height: HEIGHT })).observe(box);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw(true, true));
}

document.querySelectorAll("[data-trace]").forEach(addZoom);
