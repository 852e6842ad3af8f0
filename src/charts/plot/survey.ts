// The first of a plot's two passes: it finds the panels and the ranges, so that the second needs only counters.
import type { Chunk, Column, Table } from '../../models/chunk.js';
import { columnNamed } from '../../models/columnNames.js';
import { sortLevels } from '../../models/levels.js';
import { InputError } from '../../system/errors.js';
import { startMeter } from '../../system/work.js';
import type { Watch } from '../../system/work.js';

const MOST_PANELS = 36;

/** Numbers the values of a column in the order met, up to a limit. */
export class Levels {
  private readonly ids = new Map<string | number, number>();

  constructor(
    private readonly table: Table,
    readonly name: string,
    private readonly most: number,
  ) {}

  /** NaN where the value is missing. */
  idsIn(chunk: Chunk): Float64Array {
    const column = chunk.columns.get(this.name) as Column;
    if (column.kind === 'number') return column.values.map((value) => (Number.isNaN(value) ? NaN : this.idOf(value)));
    const known = new Int32Array(column.levels.length).fill(-1);
    const ids = new Float64Array(chunk.rows);
    column.codes.forEach((code, row) => {
      if (code >= 0 && known[code] < 0) known[code] = this.idOf(column.levels[code]);
      ids[row] = code < 0 ? NaN : known[code];
    });
    return ids;
  }

  sorted(): { level: string; id: number }[] {
    const ids = new Map([...this.ids].map(([value, id]) => [String(value), id]));
    const declared = columnNamed(this.name, this.table.columns).levels;
    return sortLevels(ids.keys(), declared).map((level) => ({ level, id: ids.get(level) as number }));
  }

  private idOf(value: string | number): number {
    const known = this.ids.get(value);
    if (known !== undefined) return known;
    if (this.ids.size === this.most) {
      throw new InputError(`${this.name} has over ${this.most} values, too many to draw.\nKeep some with --where.`);
    }
    return this.ids.set(value, this.ids.size).size - 1;
  }
}

export interface Range {
  min: number;
  max: number;
}

export interface Survey {
  readonly rows: number;
  readonly rowsMissing: number;
  readonly x: Range;
  readonly y: Range;
  /** Every x is a whole number. */
  readonly wholeX: boolean;
  /** In the order of drawing. */
  readonly panels: readonly { readonly facet: string | null; readonly id: number }[];
  /** Reads the rows again, without those that miss a value. */
  each(visit: (x: number, y: number, panel: number) => void): Promise<void>;
}

export function requireNumbers(table: Table, name: string): void {
  if (columnNamed(name, table.columns).kind === 'number') return;
  throw new InputError(
    `${name} holds text, and this plot needs numbers.\nIf a marker stands for missing, name it with --na.`,
  );
}

export function noRowsLeft(rowsMissing: number): InputError {
  return new InputError(
    rowsMissing > 0
      ? `Nothing to draw: each of the ${rowsMissing} rows misses a value that the plot needs.`
      : 'Nothing to draw: the data has no rows, or --where keeps none.',
  );
}

/** `x` is a number column, or the levels of a text column. */
export async function survey(
  table: Table,
  { x, y, facet }: { readonly x: string | Levels; readonly y?: string; readonly facet?: string },
  watch: Watch,
): Promise<Survey> {
  const facets = facet === undefined ? undefined : new Levels(table, facet, MOST_PANELS);
  const sources = [x, y, facets];
  const names = sources.flatMap((source) => (typeof source === 'object' ? source.name : (source ?? [])));
  for (const name of names) columnNamed(name, table.columns);
  for (const source of sources) if (typeof source === 'string') requireNumbers(table, source);

  let read = 0;
  const each: Survey['each'] = async (visit) => {
    const meter = startMeter(watch, read ? 'Counting' : 'Finding the ranges', 'rows', read || undefined);
    read = 0;
    for await (const chunk of table.chunks([...new Set(names)])) {
      watch.signal?.throwIfAborted();
      const [xs, ys, panels] = sources.map((source) => {
        if (typeof source === 'object') return source.idsIn(chunk);
        const column = source === undefined ? undefined : chunk.columns.get(source);
        return column?.kind === 'number' ? column.values : new Float64Array(chunk.rows);
      });
      for (let i = 0; i < chunk.rows; i++)
        if (Number.isFinite(xs[i] + ys[i] + panels[i])) visit(xs[i], ys[i], panels[i]);
      read += chunk.rows;
      meter.advance(chunk.rows);
    }
    meter.done();
  };

  const [xRange, yRange] = [0, 1].map((): Range => ({ min: Infinity, max: -Infinity }));
  let rows = 0;
  let wholeX = true;
  await each((across, up) => {
    rows++;
    wholeX &&= Number.isInteger(across);
    xRange.min = Math.min(xRange.min, across);
    xRange.max = Math.max(xRange.max, across);
    yRange.min = Math.min(yRange.min, up);
    yRange.max = Math.max(yRange.max, up);
  });
  if (rows === 0) throw noRowsLeft(read);
  const panels = facets?.sorted().map(({ level, id }) => ({ facet: level, id })) ?? [{ facet: null, id: 0 }];
  return { rows, rowsMissing: read - rows, x: xRange, y: yRange, wholeX, panels, each };
}
