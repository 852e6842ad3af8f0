import type { Watch } from '../../system/work.js';
import type { CellFile } from './cellFile.js';
import { partitionValues } from './partitions.js';

/** Where a file has a column: the index of its cell, or the text that all its rows share. */
export type Place = number | string;

export interface Part {
  readonly file: CellFile;
  readonly placeOf: (column: string) => Place;
}

/** The columns of several files as one table. They are matched by name, in any order and letter case. */
export function layOut(files: readonly CellFile[], watch: Watch): { names: string[]; parts: Part[] } {
  const names = new Map<string, string>();
  const places = files.map((file) => {
    const found = new Map<string, Place>();
    for (const [name, place] of [
      ...file.header.map((name, index) => [name, index] as const),
      ...partitionValues(file.name),
    ]) {
      const key = name.toLowerCase();
      if (!names.has(key)) names.set(key, name);
      if (!found.has(key)) found.set(key, place);
    }
    return found;
  });
  const incomplete = files.flatMap((_, index) => (places[index].size < names.size ? [index] : []));
  if (incomplete.length > 0) {
    const lacking = [...names].filter(([key]) => !places[incomplete[0]].has(key)).map(([, name]) => name);
    const more = incomplete.length > 1 ? ` In all, ${incomplete.length} files lack columns.` : '';
    watch.warn?.(
      `${files[incomplete[0]].name} lacks columns of the other files, so its rows miss: ${lacking.join(', ')}.${more}`,
    );
  }
  const parts = files.map((file, index) => ({
    file,
    placeOf: (name: string) => places[index].get(name.toLowerCase()) ?? '',
  }));
  return { names: [...names.values()], parts };
}
