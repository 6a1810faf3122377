import { addressOf, listsOf, readAddress } from "./address.js";
import { label, levelKey, levelNames } from "./axes.js";
import { follow, loadModel, request } from "./connection.js";
import { drawCurve, outputAxis } from "./curves.js";
import { estimateFigures, fromTemplate, setBadge, setText } from "./dom.js";
import { drawMap } from "./map.js";
import { read, round, write } from "./values.js";

const LONG_NAME_LETTERS = 36;

const find = selector => document.querySelector(selector);
const move = (index, value) => set(index, round(model.inputs[index], value));
const saveAddress = () => history.replaceState(null, "", addressOf(model, choices));
const model = await loadModel();
const estimates = model.outputs.map(output => append(find("#estimates"), "estimate", { name: label(output) }));
const panels = model.inputs.map(createInput);
let choices;

function append(parent, template, texts) {
  const root = parent.appendChild(fromTemplate(template));
  Object.entries(texts).forEach(([part, text]) => setText(root.querySelector(`.${part}`), text ?? ""));
  return root;
}

function createInput(input, index) {
  const key = input.hasRange ? levelKey(input) : "Only a formula uses this input, so its range is unknown. Type its value.";
  const root = append(find("#inputs"), "input", { name: label(input), key });
  const [box, list, slider] = ["[type=text]", "select", "[type=range]"].map(selector => root.querySelector(selector));
  Object.assign(slider, { min: input.least, max: input.greatest, step: input.levels ? 1 : "any", ariaLabel: input.name });
  slider.disabled = !input.hasRange;
  list.append(...levelNames(input).map((name, level) => new Option(name, level)));
  (input.levels ? box : list).remove();
  for (const control of [list, slider]) control.addEventListener("input", () => move(index, Number(control.value)));
  box.addEventListener("change", () => type(index, box.value));
  const curves = model.outputs.map(output => append(root.querySelector(".curves"), "curve", { name: label(output) }));
  curves.forEach((curve, output) => curve.querySelector("svg").ariaLabel = `${model.outputs[output].name} against ${input.name}`);
  return { box, list, slider, curves };
}

function set(index, value) {
  const { box, list, slider } = panels[index];
  [choices.at[index], box.value, list.value, slider.value] = [value, write(model.inputs[index], value), value, value];
  setText(find("#notice"), "");
  request(choices);
}

function type(index, text) {
  const value = read(model.inputs[index], text);
  set(index, Number.isNaN(value) ? choices.at[index] : value);
  if (Number.isNaN(value)) setText(find("#notice"), `“${text}” is not a number. Write one as 20.5 or 3e-9.`);
}

function openAddress() {
  const { choices: given, ignored } = readAddress(model, location.hash);
  choices = given;
  choices.at.forEach((value, index) => set(index, value));
  listsOf(model).forEach((_, key) => find(`[name=${key}]`).value = choices[key]);
  if (ignored.length > 0) setText(find("#notice"), `These parts of the address do not fit this model: ${ignored.join(", ")}`);
}

function show(view, asked) {
  view.estimates.forEach((estimate, output) => {
    const [value, low, high] = estimateFigures(estimate), part = name => estimates[output].querySelector(name);
    setText(part(".value"), value);
    setText(part(".interval"), estimate[0] === null ? "No estimate" : estimate[1] < estimate[2] ? `${low} to ${high}` : "Exact");
    setBadge(part(".quality"), view.qualities[output]);
    const y = outputAxis(view, output), isDrawn = [output, model.outputs.length].includes(asked.curves);
    model.inputs.forEach((input, index) => {
      const figure = Object.assign(panels[index].curves[output], { hidden: !isDrawn }), here = [asked.at[index], estimate[0]];
      if (isDrawn) drawCurve(figure.querySelector("svg"), { input, curve: view.curves[index], output, y, here });
    });
  });
  find("#inputs").classList.toggle("of-one-output", asked.curves < model.outputs.length);
  find("#advice").replaceChildren();
  view.advice.forEach(({ flags, cause, remedy }) => append(find("#advice"), "flag", { flags: flags.join(", "), cause, remedy }));
  drawMap(model, view, asked, move);
}

document.title = `${model.name}: explore`;
setText(find("h1"), model.name);
setText(find("#note"), (model.hasMemory ? "The steady state of a model with a memory. " : "")
  + (model.conditions.length > 0 ? `Fitted where ${model.conditions.join(" and ")}.` : ""));
find("#inputs").classList.toggle("of-long-names", model.inputs.some(input => label(input).length > LONG_NAME_LETTERS));
find("#map").hidden = model.inputs.length < 2;
for (const [key, quantities] of listsOf(model)) {
  find(`[name=${key}]`).append(...quantities.map((quantity, index) => new Option(label(quantity), index)));
  find(`[name=${key}]`).addEventListener("change", event => request(Object.assign(choices, { [key]: Number(event.target.value) })));
}

// A slider's "change" comes when it is let go. Browsers ignore a page that sets its address as often as a slider moves.
addEventListener("change", saveAddress);
find("#map figure").addEventListener("click", saveAddress);
addEventListener("hashchange", openAddress);
openAddress();

// After a restart of the tool, the address takes the choices to the new model's page.
await follow(model, show);
location.reload();
