const LEVELS = { unicode: '▁▂▃▄▅▆▇█', ascii: '_.-=+*#' };

/** A mark for each value, from the least of them to the greatest. With too little room, some are passed over. */
export function sparkline(values: readonly number[], width: number, unicode: boolean): string {
  const levels = unicode ? LEVELS.unicode : LEVELS.ascii;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const length = Math.min(values.length, width);
  return Array.from({ length }, (_, at) => {
    const value = values[Math.round((at * (values.length - 1)) / (length - 1 || 1))] ?? least;
    return levels.charAt(Math.round(((value - least) / (most - least || 1)) * (levels.length - 1)));
  }).join('');
}
