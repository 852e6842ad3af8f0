import { kilometresBetween, nearestAirport } from './distance.js';
import type { Airport, Airports } from './table.js';

/** A BTS id, and the airport at which its weather station stands. */
interface Pair {
  readonly id: string;
  readonly host: Airport | undefined;
}

const NEIGHBOUR_KM = 60;
/** Ids farther apart than this leave too many codes between them to tell anything. */
const WIDEST_GAP = 200;

/** The longest run of items, not always adjacent, whose codes rise. */
function longestRising<Item extends { code: string }>(items: readonly Item[]): Item[] {
  const ends: Item[] = [];
  const before = new Map<Item, Item | undefined>();
  for (const item of items) {
    const length = ends.findLastIndex((end) => end.code < item.code) + 1;
    before.set(item, ends[length - 1]);
    if (ends[length]?.code !== item.code) ends[length] = item;
  }
  const run: Item[] = [];
  for (let item = ends.at(-1); item; item = before.get(item)) run.push(item);
  return run.reverse();
}

/**
 * Tells each id's code from its station. That is mostly the code of the station's own airport, but a table may borrow
 * a station from the next airfield, as from Lunken for Cincinnati. BTS numbered its airports in alphabetical order,
 * so a borrowed code stands out, and the right one is that of the nearest airport which fits the order.
 */
export function codesOfIds(airports: Airports, pairs: readonly Pair[]): Map<string, string> {
  const hosted = pairs
    .flatMap(({ id, host }) => (host && /^\d{5}$/.test(id) ? [{ id, host, code: host.code }] : []))
    .sort((a, b) => Number(a.id) - Number(b.id));
  const inOrder = longestRising(hosted);
  const codes = new Map(inOrder.map(({ id, code }) => [id, code]));
  const taken = new Set(codes.values());
  const everyAirport = [...airports.byCode.values()];

  for (const { id, host } of hosted) {
    if (codes.has(id)) continue;
    const next = inOrder.findIndex((other) => other.id > id);
    const [low, high] = [inOrder[next - 1], inOrder[next]];
    const fits = (airport: Airport) =>
      airport.code > low.code && airport.code < high.code && kilometresBetween(host, airport) <= NEIGHBOUR_KM;
    const fitting = next > 0 && Number(high.id) - Number(low.id) <= WIDEST_GAP ? everyAirport.filter(fits) : [];
    const { code } = nearestAirport(fitting, host) ?? host;
    if (!taken.has(code)) codes.set(id, code);
    taken.add(code);
  }
  return codes;
}
