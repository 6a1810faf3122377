import { isPlain, magnitude } from "./dom.js";

const DIGITS_OF_RANGE = 4, MAX_DIGITS = 17, NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;

// An input's value as text, with every digit that it has.
export const write = (input, value) => input.levels?.[value] ?? (isPlain(value) ? String(value) : value.toExponential().replace("+", ""));

// The value that a text gives an input, or NaN.
export function read(input, text) {
  if (input.levels) return input.levels.includes(text) ? input.levels.indexOf(text) : NaN;
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : NaN;
}

// Drops the digits that a slider or a click cannot mean. It never takes a value out of the input's range.
export function round({ levels, least, greatest }, value) {
  if (levels) return Math.min(greatest, Math.max(least, Math.round(value)));
  const digits = magnitude(value) - magnitude(greatest - least) + DIGITS_OF_RANGE;
  const rounded = digits > 0 ? Number(value.toPrecision(Math.min(digits, MAX_DIGITS))) : 0;
  return Math.min(Math.max(greatest, value), Math.max(Math.min(least, value), rounded));
}
