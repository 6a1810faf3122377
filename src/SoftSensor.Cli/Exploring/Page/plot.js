// Texts and marks are placed in per cent and shapes are stretched, so letters keep their size at any width and on paper.
import { NEAR_END, lettersOf } from "./ticks.js";

// An attribute may be a list, such as the parts of a path.
export function add(parent, name, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", name));
  Object.entries(attributes).forEach(([key, value]) => element.setAttribute(key, [value].flat().join("")));
  return Object.assign(element, { textContent: text });
}

// Draws the frame, the ticks and the chosen point. It returns the area for shapes, which runs from 0 to 100 and cuts off what leaves it.
export function drawPlot(svg, x, y, here) {
  svg.replaceChildren();
  svg.style.setProperty("--letters", lettersOf(y));
  for (const [at, text] of x.ticks.map(([value, text]) => [`${x.at(value)}%`, text])) {
    add(svg, "line", { class: "grid", x1: at, x2: at, y2: "100%" });
    add(svg, "text", { class: "x", x: at, y: "100%", dy: "1.5em", "text-anchor": parseFloat(at) > NEAR_END ? "end" : "middle" }, text);
  }

  for (const [at, text] of y.ticks.map(([value, text]) => [`${100 - y.at(value)}%`, text])) {
    add(svg, "line", { class: "grid", y1: at, y2: at, x2: "100%" });
    add(svg, "text", { class: "y", x: -4, y: at, dy: ".35em", "text-anchor": "end" }, text);
  }

  const area = add(svg, "svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" });
  add(svg, "rect", { class: "frame", width: "100%", height: "100%" });
  if (here?.every(Number.isFinite)) add(svg, "circle", { class: "here", cx: `${x.at(here[0])}%`, cy: `${100 - y.at(here[1])}%`, r: 4 });
  return add(area, "g", { transform: "matrix(1 0 0 -1 0 100)" });
}

// Where the cell round one of some evenly spaced values begins and ends.
export function cellOf(axis, values, index) {
  const half = (axis.at(values[1] ?? values[0]) - axis.at(values[0])) / 2 || 50;
  return [axis.at(values[index]) - half, axis.at(values[index]) + half];
}

export const box = ([left, right], [bottom, top]) => `M${left} ${bottom}H${right}V${top}H${left}z`;

// The least and the greatest value of the good items, or of all if none is good. What is not good may be wild, and would flatten the rest.
export function extent(items) {
  const known = items.filter(item => item.values[0] !== null), good = known.filter(item => item.good);
  const values = (good.length > 0 ? good : known).flatMap(item => item.values);
  return values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
}
