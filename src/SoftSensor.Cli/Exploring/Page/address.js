// The page's choices, as in #at.speed=2000&at.fuel=HVO&curves=NOx&map=NOx&across=speed&up=fuel. Names let them outlive a model.
import { read, round, write } from "./values.js";

const POINT = "at.", MAX_CURVES_AT_FIRST = 40;

// What each of the page's lists chooses from.
export const listsOf = ({ inputs, outputs }) =>
  new Map([["curves", [...outputs, { name: "all outputs" }]], ["map", outputs], ["across", inputs], ["up", inputs]]);

export function addressOf(model, choices) {
  const point = model.inputs.map((input, index) => [POINT + input.name, write(input, choices.at[index])]);
  return `#${new URLSearchParams([...point, ...[...listsOf(model)].map(([key, list]) => [key, list[choices[key]].name])])}`;
}

// The choices in an address, and the parts of it that mean nothing for this model. What it does not give is as in a new page.
export function readAddress({ inputs, outputs }, address) {
  const [across, up = 0] = [...inputs.keys()].sort((a, b) => inputs[b].relevance - inputs[a].relevance);
  const curves = inputs.length * outputs.length > MAX_CURVES_AT_FIRST ? 0 : outputs.length;
  const choices = { at: inputs.map(input => round(input, input.typical)), curves, map: 0, across, up }, ignored = [];
  for (const [key, text] of new URLSearchParams(address.slice(1))) {
    const input = inputs.findIndex(({ name }) => POINT + name === key), value = input < 0 ? NaN : read(inputs[input], text);
    const chosen = listsOf({ inputs, outputs }).get(key)?.findIndex(({ name }) => name === text);
    if (!Number.isNaN(value)) choices.at[input] = value;
    else if (chosen >= 0) choices[key] = chosen;
    else ignored.push(`${key}=${text}`);
  }

  return { choices, ignored };
}
