import { figure, setText } from "./dom.js";
import { showEach } from "./lists.js";

const FIGURE_LETTERS = 10, WIDEST_COLUMN = 32;

// The readings behind an estimate, with those that a flag names in colour.
export function showInputs(list, inputs, asset) {
  const letters = Math.max(...inputs.map(({ name, unit }) => name.length + (unit ?? "").length));
  list.style.setProperty("--column", `${Math.min(letters + FIGURE_LETTERS, WIDEST_COLUMN)}ch`);
  showEach(list, "input", inputs, (row, input, index) => {
    const value = asset.inputs[index] ?? null;
    row.dataset.quality = asset.flags.some(({ title }) => title.endsWith(`:${input.name}`)) ? asset.quality : "";
    setText(row.querySelector("dt"), input.name);
    setText(row.querySelector("dd"), input.levels?.[value] ?? `${figure(value)} ${input.unit ?? ""}`);
  });
}
