const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const byCodeUnits = (a: string, b: string): number => Number(a > b) - Number(a < b);

function placeIn(calendar: readonly string[]): (level: string) => number {
  return (level) => {
    const start = level.toLowerCase().replace(/\.$/, '');
    const place = start.length < 3 ? -1 : calendar.findIndex((name) => name.startsWith(start));
    return place < 0 ? NaN : place;
  };
}

const RANKS = [(level: string) => (NUMBER.test(level) ? Number(level) : NaN), placeIn(WEEKDAYS), placeIn(MONTHS)];

/**
 * Declared levels first, in their order. The rest by value if all are numbers, in calendar order if all are weekdays
 * or months, and else alphabetically, in a way that no locale changes.
 */
export function sortLevels(levels: Iterable<string>, declared: readonly string[] = []): string[] {
  const left = new Set(levels);
  const first = declared.filter((level) => left.delete(level));
  const rest = [...left].sort((a, b) => byCodeUnits(a.toLowerCase(), b.toLowerCase()) || byCodeUnits(b, a));
  const rank = RANKS.find((candidate) => rest.every((level) => !Number.isNaN(candidate(level))));
  return [...first, ...(rank ? rest.sort((a, b) => rank(a) - rank(b)) : rest)];
}
