import { ticksBetween } from "./ticks.js";

const LETTERS_FOR_LEVELS = 21;

export const label = ({ name, unit }) => unit ? `${name} [${unit}]` : name;

// Levels whose names do not fit side by side under a curve go by number, with a key.
const isNumbered = ({ levels = [] }) => levels.some(level => (level.length + 1) * levels.length > LETTERS_FOR_LEVELS);
export const levelNames = input => input.levels?.map((level, index) => isNumbered(input) ? `${index + 1}: ${level}` : level) ?? [];
export const levelKey = input => isNumbered(input) ? levelNames(input).join("\n") : "";

// An axis places a value from 0 to 100, and has ticks as [value, text]. Its room is a width in letters or a height in lines.
export function numberAxis(least, greatest, room) {
  const at = value => greatest > least ? (value - least) / (greatest - least) * 100 : 50;
  return { at, valueAt: share => least + share * (greatest - least), ticks: ticksBetween(least, greatest, room) };
}

// The axis of an input that was tried at some values. Each level of a text has a cell of its own.
export function inputAxis(input, values, room) {
  if (!input.levels) return numberAxis(values[0], values.at(-1), room);
  const every = isNumbered(input) ? Math.ceil(values.length / (room.lines ?? room.letters / (String(values.length).length + 1))) : 1;
  const ticks = input.levels.map((level, index) => [index, isNumbered(input) ? String(index + 1) : level]);
  return { ...numberAxis(-0.5, values.length - 0.5, room), ticks: ticks.filter(([index]) => index % every === 0) };
}
