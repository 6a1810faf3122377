import { figureTo, isPlain, magnitude } from "./dom.js";

const ROUND_STEPS = [1, 2, 5, 10, 20, 50], GAP_LETTERS = 1, MAX_ZEROS = 4;

// A tick beyond this per cent of an axis has its text to its left, so that the text stays on the page.
export const NEAR_END = 95;

export const lettersOf = axis => Math.max(0, ...axis.ticks.map(([, text]) => text.length));

// Round values as close together as their texts allow, or else the two ends. Each is [value, text].
export function ticksBetween(least, greatest, { letters = Infinity, lines = letters / 3 }) {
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
