import { InputError } from '../system/errors.js';
import type { ColumnInfo } from './chunk.js';

const MOST_LISTED = 30;

function editDistance(left: string, right: string): number {
  let above = Array.from({ length: right.length + 1 }, (_, index) => index);
  for (let i = 1; i <= left.length; i++) {
    const row = [i];
    for (let j = 1; j <= right.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(left[i - 1] !== right[j - 1]));
    }
    above = row;
  }
  return above[right.length];
}

/** The name that `wanted` is most likely a slip for, if any is close. */
function nearestName(wanted: string, names: readonly string[]): string | undefined {
  const plain = (name: string) => name.toLowerCase().replace(/[\s_.]/g, '');
  const target = plain(wanted);
  const [best] = names
    .map((name) => ({ name, distance: editDistance(target, plain(name)) }))
    .filter(({ distance }) => distance < target.length && distance <= Math.max(2, target.length / 3))
    .sort((a, b) => a.distance - b.distance);
  return best?.name ?? names.find((name) => target.length > 3 && plain(name).includes(target));
}

export function noSuchColumn(wanted: string, columns: readonly ColumnInfo[]): string {
  const names = columns.map(({ name }) => name);
  const nearest = nearestName(wanted, names);
  if (nearest !== undefined) return `There is no column ${wanted}. Did you mean ${nearest}?`;
  const more = names.length > MOST_LISTED ? `, and ${names.length - MOST_LISTED} more` : '';
  return `There is no column ${wanted}. The columns are: ${names.slice(0, MOST_LISTED).join(', ')}${more}.`;
}

export function columnNamed(wanted: string, columns: readonly ColumnInfo[]): ColumnInfo {
  const column = columns.find(({ name }) => name === wanted);
  if (!column) throw new InputError(noSuchColumn(wanted, columns));
  return column;
}
