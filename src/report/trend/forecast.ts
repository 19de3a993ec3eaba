/** When a file system would be full, if a tree went on growing as it has. */
import { formatDay, formatSpan } from '../../text/dates.js';
import { formatSize } from '../../text/quantities.js';
import type { ForecastJson } from '../report-json.js';

export interface Usage {
  /** In milliseconds since 1970. */
  readonly time: number;
  /** Room on disk. */
  readonly bytes: number;
}

export interface Forecast {
  readonly note: string;
  /** Absent if the points do not allow one. */
  readonly json?: ForecastJson;
}

const DAY = 86_400_000;
const MIN_POINTS = 3;
/** Less than a day's worth says more about the hour than about the tree. */
const MIN_SPAN = DAY;
/** The share of the variation that a straight line must explain. */
const MIN_FIT = 0.5;
const HORIZON = 10 * 365 * DAY;

/** By least squares: bytes for each millisecond, and how well that fits. */
function lineThrough(usage: readonly Usage[]): { slope: number; fit: number } {
  const centred = (key: keyof Usage): number[] => {
    const mean = usage.reduce((sum, point) => sum + point[key], 0) / usage.length;
    return usage.map((point) => point[key] - mean);
  };

  const dot = (a: number[], b: number[]): number =>
    a.reduce((sum, value, at) => sum + value * (b[at] ?? 0), 0);
  const [x, y] = [centred('time'), centred('bytes')];
  return { slope: dot(x, y) / dot(x, x), fit: dot(x, y) ** 2 / (dot(x, x) * dot(y, y)) };
}

/** `usage` has the oldest first, and `free` is the room that is left `now`, if that is known. */
export function makeForecast(
  usage: readonly Usage[],
  free: number | undefined,
  now: number,
): Forecast {
  const span = (usage.at(-1)?.time ?? 0) - (usage[0]?.time ?? 0);
  if (usage.length < MIN_POINTS || span < MIN_SPAN) {
    return { note: 'a forecast needs three snapshots, over a day or more' };
  }

  const { slope, fit } = lineThrough(usage);
  if (slope <= 0) {
    return { note: 'it is not growing on disk, so there is no forecast' };
  }
  if (fit < MIN_FIT) {
    return { note: 'its growth is too uneven for a forecast' };
  }

  const daily = `${formatSize(slope * DAY)} a day on disk`;
  if (free === undefined) {
    return { note: `it grows by ${daily}; there is no forecast, as the free room is not known` };
  }

  const left = free / slope;
  const isNear = left < HORIZON;
  const rate = `at this rate, ${daily},`;
  const room = `the ${formatSize(free)} that is free`;
  return {
    note: isNear
      ? `${rate} the file system would be full in about ${formatSpan(left)} (${formatDay(now + left)}), if nothing else takes ${room}`
      : `${rate} the file system would not be full within ten years`,
    json: {
      bytes_per_day: Math.round(slope * DAY),
      free_bytes: free,
      full_at: isNear ? new Date(now + left).toISOString() : null,
    },
  };
}
