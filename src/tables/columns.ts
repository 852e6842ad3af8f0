import type { ColumnInfo } from '../models/chunk.js';
import { noSuchColumn } from '../models/columnNames.js';
import { InputError } from '../system/errors.js';

/** The column of that name. The refusal of an unknown one suggests the nearest. */
export function findColumn<Info extends ColumnInfo>(columns: readonly Info[], name: string): Info {
  const found = columns.find((column) => column.name === name);
  if (!found) throw new InputError(noSuchColumn(name, columns));
  return found;
}

/** Names that are all different, even in letter case, as SQL needs. An empty one is named after its place. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name, index) => {
    const base = name === '' ? `unnamed${index + 1}` : name;
    let candidate = base;
    for (let copy = 2; taken.has(candidate.toLowerCase()); copy++) candidate = `${base}_${copy}`;
    taken.add(candidate.toLowerCase());
    return candidate;
  });
}
