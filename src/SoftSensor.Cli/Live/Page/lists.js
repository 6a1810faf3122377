import { fromTemplate, setText } from "./dom.js";

// Gives a parent one child for each item. The children are reused, so that a click, a tooltip or a selection outlasts an update.
export function showEach(parent, template, items, fill) {
  while (parent.children.length > items.length) parent.lastChild.remove();
  items.forEach((item, index) => fill(parent.children[index] ?? parent.appendChild(fromTemplate(template)), item, index));
}

export function showAdvice(parent, items) {
  showEach(parent, "advice", items, (row, { title, tone, cause, remedy }) => {
    row.dataset.quality = tone;
    setText(row.querySelector("b"), title);
    setText(row.querySelector(".cause"), cause ?? "");
    setText(row.querySelector(".remedy"), remedy ?? "");
  });
}

// The last cell of each row takes the row's tone.
export function showTable(table, rows) {
  table.hidden = rows.length === 0;
  showEach(table.tBodies[0], "row", rows, (row, { cells, tone }) => {
    row.dataset.quality = tone ?? "";
    showEach(row, "cell", cells, setText);
  });
}
