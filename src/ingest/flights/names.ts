import { findAirport, whyUnplaced } from '../../airports/lookup.js';
import type { Airports } from '../../airports/table.js';
import { CellCache } from '../../files/cellCache.js';
import { isMissing, parseNumber } from '../../files/cells.js';
import { unguard } from '../../files/csvCell.js';
import type { Rows } from '../../files/rows.js';
import { zoneNamed } from '../../time/zones.js';
import type { FlightFile } from './file.js';
import type { FlightRow, Place } from './row.js';

const LONGEST_NAME = 64;
const TOO_LONG = -1;
/** What BTS has for an aircraft that it does not know. */
const NO_TAIL = /^(UNKNOWN?|.NKNO.|0+)$/i;

/** Reads a flight's carrier, number, aircraft and airports, and keeps each text once. */
export class NameReader {
  readonly words: (string | null)[] = [null];
  private readonly carriers: CellCache<number>;
  private readonly numbers: CellCache<number>;
  private readonly tails: CellCache<number>;
  private readonly origins: CellCache<Place | string>;
  private readonly dests: CellCache<Place | string>;

  constructor(
    private readonly file: FlightFile,
    private readonly airports: Airports,
  ) {
    const { columns } = file;
    this.carriers = new CellCache(columns.Carrier, 'Carrier', (text) => this.wordFor(this.tidy(text)));
    this.numbers = new CellCache(columns.FlightNumber, 'FlightNumber', (text) => this.wordFor(this.tidy(text)));
    this.tails = new CellCache(columns.TailNumber, 'TailNumber', (text) =>
      this.wordFor(NO_TAIL.test(text) ? '' : this.tidy(text)),
    );
    this.origins = new CellCache(columns.Origin, 'Origin', (text) => this.placeFor(text, 'origin'));
    this.dests = new CellCache(columns.Dest, 'Dest', (text) => this.placeFor(text, 'destination'));
  }

  /** Fills in the row, or gives the reason why not. */
  read(rows: Rows, row: FlightRow): string | undefined {
    const origin = this.origins.get(rows);
    if (typeof origin === 'string') return origin;
    const dest = this.dests.get(rows);
    if (typeof dest === 'string') return dest;
    row.origin = origin;
    row.dest = dest;
    row.carrier = this.carriers.get(rows);
    row.number = this.numbers.get(rows);
    row.tail = this.tails.get(rows);
    if (row.carrier !== TOO_LONG && row.number !== TOO_LONG && row.tail !== TOO_LONG) return undefined;
    return `name too long: a carrier, flight number or tail number has over ${LONGEST_NAME} characters`;
  }

  /** One spelling for `0515` and `515.0`, and for `ua` and `UA`. Text that is no code is left as it is. */
  private tidy(cell: string): string {
    const text = cell.normalize('NFKC');
    const number = /^[\d.,' ]+$/.test(text) ? parseNumber(text, this.file.table.decimal) : NaN;
    if (Number.isSafeInteger(number)) return String(number);
    return /^[a-z\d]{1,8}$/i.test(text) ? text.toUpperCase() : unguard(cell);
  }

  private wordFor(text: string): number {
    if (text.length > LONGEST_NAME) return TOO_LONG;
    return isMissing(text) ? 0 : this.words.push(text) - 1;
  }

  private placeFor(text: string, role: string): Place | string {
    if (isMissing(text)) return `no ${role}`;
    const name = this.tidy(text.slice(0, LONGEST_NAME));
    const airport = text.length > LONGEST_NAME ? undefined : findAirport(this.airports, name);
    if (!airport) return `unknown airport: ${whyUnplaced(name)}`;
    return { code: airport.code, zone: zoneNamed(airport.zone), word: this.words.push(airport.code) - 1 };
  }
}
