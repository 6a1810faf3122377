const MINUTE = 60, HOUR = 3600, DAY = 86400;

// A smaller time is no date, but counts from some start of the device's own.
const EARLIEST_DATE = 1e8;

export function age(milliseconds) {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  if (seconds < 2 * MINUTE) return `${seconds} s`;
  if (seconds < 2 * HOUR) return `${Math.floor(seconds / MINUTE)} min`;
  return seconds < 2 * DAY ? `${Math.floor(seconds / HOUR)} h` : `${Math.floor(seconds / DAY)} days`;
}

export const clock = (seconds, withSeconds = true) =>
  new Date(seconds * 1000).toLocaleTimeString([], { hourCycle: "h23", timeStyle: withSeconds ? "medium" : "short" });

// The time of day, after the date if that is not today's.
export function moment(seconds, withSeconds) {
  if (seconds < EARLIEST_DATE) return `${Number(seconds.toFixed(3))} s`;
  const date = new Date(seconds * 1000), today = new Date();
  const day = { day: "numeric", month: "short", year: date.getFullYear() === today.getFullYear() ? undefined : "numeric" };
  return `${date.toDateString() === today.toDateString() ? "" : `${date.toLocaleDateString([], day)} `}${clock(seconds, withSeconds)}`;
}
