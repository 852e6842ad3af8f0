import type { Airports } from '../../airports/table.js';
import type { Rejected } from '../../files/rejected.js';
import type { Rows } from '../../files/rows.js';
import { faultIn, isBad } from './faults.js';
import type { FlightFile } from './file.js';
import { NameReader } from './names.js';
import { readOutcome } from './outcome.js';
import { FlightRow } from './row.js';
import { ScheduleReader } from './schedule.js';

const MOST_MILES = 25_000;

export interface FlightSink {
  /** The row is only good during the call. */
  flight(row: FlightRow): void;
  reject(rejected: Rejected): void;
}

/** Some programs leave off the empty cells that end a row. In any other file, a short row has lost something. */
function fewestCells({ table: { header, sample }, columns }: FlightFile): number {
  const short = sample.filter((cells) => cells.length < header.length).length;
  return short >= Math.max(3, sample.length / 10) ? Math.max(...Object.values(columns)) + 1 : header.length;
}

/** Gives each row of a file to the sink, as a flight or with its fault. Resolves to the words that rows point into. */
export async function readFlights(
  file: FlightFile,
  airports: Airports,
  sink: FlightSink,
  signal?: AbortSignal,
): Promise<readonly (string | null)[]> {
  const { columns } = file;
  const names = new NameReader(file, airports);
  const schedule = new ScheduleReader(file);
  const row = new FlightRow();
  const minCells = fewestCells(file);

  function faultOf(rows: Rows): string | undefined {
    row.line = rows.line;
    row.distance = rows.number(columns.Distance);
    if (isBad(rows, columns.Distance, row.distance, 0, MOST_MILES)) return faultIn(rows, columns.Distance, 'distance');
    return names.read(rows, row) ?? schedule.read(rows, row) ?? readOutcome(rows, file, row);
  }

  function readBatch(rows: Rows): void {
    while (rows.next()) {
      const fault = rows.problem ?? faultOf(rows);
      if (fault === undefined) sink.flight(row);
      else sink.reject(rows.reject(fault));
    }
  }

  for await (const rows of file.table.batches()) {
    signal?.throwIfAborted();
    rows.minCells = minCells;
    readBatch(rows);
  }
  return names.words;
}
