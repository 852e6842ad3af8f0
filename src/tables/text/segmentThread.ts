// The entry point of a thread that parses segments of delimited text.
import { Rows, type RowFormat } from '../../files/rows.js';
import { InputError } from '../../system/errors.js';
import { answerCalls, asBuffer } from '../../system/thread.js';
import type { Batch } from '../source.js';
import { CellReader, type CellPlan } from './cellReader.js';

export interface Parsed {
  readonly batches: readonly Batch[];
  readonly lines: number;
}

function giveUp(): never {
  throw new InputError('This segment has something to tell the user.');
}

const api = {
  /** Null for a segment that ends inside a row, or that calls for a message: only the caller knows its line numbers. */
  parse({ plan, format, segment }: { plan: CellPlan; format: RowFormat; segment: Uint8Array }): Parsed | null {
    const rows = Rows.below(plan.file, format);
    const reader = new CellReader(plan, { rejected: giveUp, textInDeclaredNumbers: giveUp });
    rows.feed(asBuffer(segment));
    try {
      const batches = [...reader.read(rows), ...reader.flush()];
      return rows.isDrained && reader.totalLine === undefined ? { batches, lines: rows.linesRead } : null;
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  },
};

export type SegmentApi = typeof api;

answerCalls(api, (output) =>
  ((output as Parsed | null)?.batches ?? []).flatMap(({ columns }) =>
    columns.map((column) => (column.kind === 'number' ? column.values : column.codes).buffer as ArrayBuffer),
  ),
);
