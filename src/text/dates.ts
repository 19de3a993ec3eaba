import { BadParameter } from '../errors.js';
import { counted } from './quantities.js';

const DAY = 86_400;
const SECONDS_IN: Readonly<Record<string, number>> = {
  s: 1,
  min: 60,
  h: 3600,
  d: DAY,
  w: 7 * DAY,
  mo: 30 * DAY,
  y: 365 * DAY,
};
const AGE = /^(\d+(?:\.\d+)?)\s*(s|min|h|d|w|mo|y)$/;
const TIMESTAMP =
  /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)\s*(z|[+-]\d\d(?::?\d\d)?)?)?$/;

function fromTimestamp(day: string, time = '00:00', zone = ''): Date | undefined {
  // Date rolls 30 February over into March.
  if (new Date(day).getUTCDate() !== Number(day.slice(-2))) {
    return undefined;
  }

  const offset = zone.length > 1 ? `${zone.slice(0, 3)}:${zone.slice(3).slice(-2) || '00'}` : zone;
  return new Date(`${day}T${time}${offset.toUpperCase()}`);
}

/** A day, an ISO timestamp (both in local time unless a zone is given), or an age before `now`. */
export function parseDate(text: string, now: number = Date.now()): Date {
  const tidy = text.trim().toLowerCase();
  const [, amount, unit = ''] = AGE.exec(tidy) ?? [];
  const [, day, time, zone] = TIMESTAMP.exec(tidy) ?? [];
  const date =
    day === undefined
      ? new Date(now - Number(amount) * (SECONDS_IN[unit] ?? NaN) * 1000)
      : fromTimestamp(day, time, zone);
  if (date && !Number.isNaN(date.getTime())) {
    return date;
  }
  throw new BadParameter('is not a date', {
    hint: 'write 2026-01-31, 2026-01-31T09:00Z, or an age such as 30d (s, min, h, d, w, mo, y)',
  });
}

/** `2026-01-31 09:00 UTC`. `time` is in milliseconds since 1970. */
export function formatTime(time: number): string {
  return `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

/** `2026-01-31`, in UTC. */
export function formatDay(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

const SPANS = [
  ['year', 365 * DAY],
  ['month', 30 * DAY],
  ['day', DAY],
  ['hour', 3600],
  ['minute', 60],
] as const;

/** `3 days`, in the largest unit of which there are at least two. */
export function formatSpan(milliseconds: number): string {
  const seconds = Math.abs(milliseconds) / 1000;
  const [unit, length] = SPANS.find((span) => seconds >= 2 * span[1]) ?? ['second', 1];
  return counted(Math.round(seconds / length), unit);
}
