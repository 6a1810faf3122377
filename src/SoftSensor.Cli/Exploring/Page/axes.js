import { figureTo, isPlain, magnitude } from "./dom.js";

const ROUND_STEPS = [1, 2, 5, 10, 20, 50], GAP_LETTERS = 1, MAX_ZEROS = 4, LETTERS_FOR_LEVELS = 21;

// A tick beyond this per cent of an axis has its text to its left, so that the text stays on the page.
export const NEAR_END = 95;

export const lettersOf = axis => Math.max(0, ...axis.ticks.map(([, text]) => text.length));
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

// Round values as close together as their texts allow, or else the two ends.
function ticksBetween(least, greatest, { letters = Infinity, lines = letters / 3 }) {
  const width = greatest - least, size = Math.max(Math.abs(least), Math.abs(greatest));
  if (!(width > size * Number.EPSILON * 100 && width < Infinity)) return [[least, String(least)]];
  const write = (values, place) => values.map(value => [value, figureTo(value, place, isPlain(size) && place <= MAX_ZEROS)]);
  const place = magnitude(width / lines);
  for (const multiple of ROUND_STEPS.filter(multiple => multiple * 10 ** place * lines >= width)) {
    const step = multiple * 10 ** place, first = Math.ceil(least / step);
    const values = Array.from({ length: Math.floor(greatest / step) - first + 1 }, (_, index) => (first + index) * step);
    const ticks = write(values, place + magnitude(multiple));
    const needed = lettersOf({ ticks }) * ((values.at(-1) - least) / width * 100 > NEAR_END ? 1.5 : 1) + GAP_LETTERS;
    if (ticks.length > 1 && needed <= step / width * letters) return ticks;
  }

  return write([least, greatest], magnitude(width) - 1);
}
