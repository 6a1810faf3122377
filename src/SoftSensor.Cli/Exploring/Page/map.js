import { inputAxis, label, levelKey, numberAxis } from "./axes.js";
import { colourAt } from "./colours.js";
import { setText } from "./dom.js";
import { add, box, cellOf, drawPlot, extent } from "./plot.js";

const WIDTH = { letters: 34 }, HEIGHT = { lines: 9 }, KEY_STEP = 2;

const find = selector => document.querySelector(`#map ${selector}`);
const paint = (area, d, percent) => add(area, "path", { class: "cell", d, fill: `rgb(${colourAt(percent / 100)})` });

// A click calls `move` for each of the map's inputs, with its index and its value there.
export function drawMap(model, view, { at, across, up, map }, move) {
  const rows = view.map, svg = find(".plot");
  find("figure").hidden = rows.length === 0;
  if (rows.length === 0) return;

  const [xs, ys] = [across, up].map(input => view.curves[input].points.map(point => point.x));
  const [x, y] = [inputAxis(model.inputs[across], xs, WIDTH), inputAxis(model.inputs[up], ys, HEIGHT)];
  const cells = rows.flatMap((row, j) => row.values.map((value, i) =>
    ({ i, j, values: [value], good: row.good[i] === 1, sides: [cellOf(x, xs, i), cellOf(y, ys, j)] })));
  const area = drawPlot(svg, x, y, [at[across], at[up]]), colours = numberAxis(...extent(cells), WIDTH);
  cells.filter(cell => cell.values[0] !== null).forEach(cell => paint(area, box(...cell.sides), colours.at(cell.values[0])));
  add(area, "path", { class: "veil", d: cells.filter(cell => !cell.good).map(cell => box(...cell.sides)) });
  add(area, "path", { class: "edge", d: cells.map(cell => edgesOf(cell, rows)) });
  const key = drawPlot(find(".colours"), colours, { ticks: [] });
  for (let left = 0; left < 100; left += KEY_STEP) paint(key, box([left, 100], [0, 100]), left + KEY_STEP / 2);

  const title = (arrow, input) => `${arrow}\u00a0${label(input)}\n${levelKey(input)}`;
  setText(find(".across"), title("→", model.inputs[across]));
  setText(find(".up"), title("↑", model.inputs[up]));
  setText(find(".coloured"), label(model.outputs[map]));
  svg.onclick = event => {
    const frame = find(".frame").getBoundingClientRect();
    move(across, x.valueAt((event.clientX - frame.left) / frame.width));
    move(up, y.valueAt((frame.bottom - event.clientY) / frame.height));
  };
}

// The left and the lower side of a cell, where they part what is good from what is not.
function edgesOf({ i, j, sides: [[left, right], [bottom, top]] }, rows) {
  const differs = neighbour => neighbour !== undefined && neighbour !== rows[j].good[i];
  return (differs(rows[j].good[i - 1]) ? `M${left} ${bottom}V${top}` : "")
    + (differs(rows[j - 1]?.good[i]) ? `M${left} ${bottom}H${right}` : "");
}
