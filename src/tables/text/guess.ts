// Guesses which columns hold numbers, from the start of every file. Reading checks the guess on each later cell.
import { InputError } from '../../system/errors.js';
import type { Reading } from '../reading.js';
import type { SourceColumn } from '../source.js';
import type { Part } from './layout.js';
import type { Markers } from './markers.js';

const SAMPLE_CELLS = 400_000;
const LEAST_ROWS_A_FILE = 100;
/** With this share of numbers, the text in a column is more likely a slip than a level. */
const MOSTLY = 0.75;

/** A column that was taken for numbers has text in it. */
export class TextAmongNumbers extends InputError {
  constructor(
    readonly column: string,
    /** False if the column had been empty so far, and nothing spoke for numbers. */
    readonly sawNumbers: boolean,
    readonly finding: string,
    cell: string,
  ) {
    super(
      `${finding}\nIf it stands for a missing value, add --na ${JSON.stringify(cell)}. To take all such cells as missing, ` +
        `add --type ${column}=number; to make the column a factor, --type ${column}=text.`,
    );
  }
}

export interface GuessedColumn extends SourceColumn {
  readonly sawNumbers: boolean;
}

class Evidence {
  numbers = 0;
  texts = 0;
  /** Cells such as `M`, which are missing among numbers and a level among text. */
  doubtful = 0;

  add(cell: string, part: Part, markers: Markers): void {
    const value = markers.numberIn(cell, part.file.decimal);
    if (value === undefined) this.texts++;
    else if (!Number.isNaN(value)) this.numbers++;
    else if (!markers.missingAsText(cell)) this.doubtful++;
  }

  isNumber(): boolean {
    if (!this.hasValues) return this.doubtful === 0;
    return this.numbers >= MOSTLY * (this.numbers + this.texts);
  }

  get hasValues(): boolean {
    return this.numbers + this.texts > 0;
  }
}

async function gather(
  part: Part,
  evidence: ReadonlyMap<string, Evidence>,
  markers: Markers,
  signal: AbortSignal | undefined,
  enough: (rows: number) => boolean,
) {
  const places = [...evidence].map(([name, column]) => ({ place: part.placeOf(name), column }));
  let rows = 0;
  for (const { place, column } of places) if (typeof place === 'string') column.add(place, part, markers);
  for await (const cursor of part.file.cursors()) {
    signal?.throwIfAborted();
    while (cursor.next()) {
      if (cursor.problem) continue;
      for (const { place, column } of places) {
        if (typeof place === 'string') continue;
        if (markers.numbers.length === 0 && !Number.isNaN(cursor.number(place))) column.numbers++;
        else column.add(cursor.text(place), part, markers);
      }
      if (enough(++rows)) return;
    }
  }
}

export async function guessColumns(
  names: readonly string[],
  parts: readonly Part[],
  markers: Markers,
  { declared, textColumns, watch }: Reading,
): Promise<GuessedColumn[]> {
  const evidence = new Map(names.map((name) => [name, new Evidence()]));
  const rowsAFile = Math.max(LEAST_ROWS_A_FILE, Math.min(10_000, SAMPLE_CELLS / names.length) / parts.length);
  for (const part of parts) {
    await gather(part, evidence, markers, watch.signal, (rows) => rows >= rowsAFile);
  }
  // A column that starts with nothing but `M` may be a delay or a sex: only a later cell can tell. An empty one
  // passes for numbers, until a first wrong guess: then one look through the files spares a new start for each.
  const undecided = (column: Evidence): boolean => !column.hasValues && (column.doubtful > 0 || textColumns.size > 0);
  for (const part of parts) {
    const open = [...evidence].filter(([name, column]) => undecided(column) && !declared.has(name));
    if (open.length > 0)
      await gather(part, new Map(open), markers, watch.signal, () => !open.some(([, column]) => undecided(column)));
  }
  return [...evidence].map(([name, column], index) => ({
    name,
    kind: column.isNumber() && !textColumns.has(name) ? 'number' : 'factor',
    sawNumbers: column.numbers > 0,
    isRowIndex: index === 0 && /^Unnamed: 0$|^unnamed1$/.test(name) && column.texts === 0,
  }));
}
