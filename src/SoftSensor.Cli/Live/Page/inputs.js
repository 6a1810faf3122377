import { figure, setText } from "./dom.js";
import { showEach } from "./lists.js";

const FIGURE_LETTERS = 10;

// The readings behind an estimate, with those that a flag names in colour.
export function showInputs(list, inputs, asset) {
  const letters = Math.max(...inputs.map(({ name, unit }) => name.length + (unit ?? "").length));
  list.style.setProperty("--column", `${letters + FIGURE_LETTERS}ch`);
  showEach(list, "input", inputs, (row, input, index) => {
    const value = asset.inputs[index] ?? null;
    row.dataset.quality = asset.flags.some(({ flag }) => flag.endsWith(`:${input.name}`)) ? asset.quality : "";
    setText(row.querySelector("dt"), input.name);
    setText(row.querySelector("dd"), input.levels?.[value] ?? `${figure(value)} ${input.unit ?? ""}`);
  });
}
