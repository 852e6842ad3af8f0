// A flight row as it waits on disk: a few 32-bit integers, with its text kept apart as the file's words.
import type { FlightRow } from '../ingest/flights/row.js';
import { STATUSES, type Departure, type Flight, type Outcome } from '../records/types.js';
import { DAY, HOUR, MINUTE, SECOND } from '../time/duration.js';

const [LINE, CARRIER, NUMBER, TAIL, ORIGIN, DEST, ID_DAY, ID_CLOCK] = [0, 1, 2, 3, 4, 5, 6, 7];
const [DEPARTURE, ARRIVAL, LOCAL_HOUR, SMALL, DISTANCE, LEFT_AFTER, ENDED_AFTER, DELAY] = [
  8, 9, 10, 11, 12, 13, 14, 15,
];
export const LEG_INTEGERS = 16;
const NONE = -(2 ** 30);
/** Miles and minutes are kept to this many parts. */
const PARTS = 10_000;

const CLOCKS = Array.from(
  { length: 1441 },
  (_, m) => `/${String(Math.floor(m / 60) * 100 + (m % 60)).padStart(4, '0')}`,
);

function whole(value: number): number {
  return value === value ? Math.round(value) : NONE;
}

export function packLeg(row: FlightRow, into: Int32Array): void {
  const hasArrival = row.arrival === row.arrival;
  const arrivalHour = hasArrival ? Math.floor(row.dest.zone.toLocal(row.arrival * MINUTE) / HOUR) : 0;
  const status = row.status === undefined ? 0 : STATUSES.indexOf(row.status) + 1;
  into[LINE] = row.line;
  into[CARRIER] = row.carrier;
  into[NUMBER] = row.number;
  into[TAIL] = row.tail;
  into[ORIGIN] = row.origin.word;
  into[DEST] = row.dest.word;
  into[ID_DAY] = row.day;
  into[ID_CLOCK] = row.clock;
  into[DEPARTURE] = row.departure;
  into[ARRIVAL] = whole(row.arrival);
  into[LOCAL_HOUR] = Math.floor(row.origin.zone.toLocal(row.departure * MINUTE) / HOUR);
  into[SMALL] = (((arrivalHour % 24) + 24) % 24) | (status << 8) | (row.label === 1 ? 1 << 16 : 0);
  into[DISTANCE] = whole(row.distance * PARTS);
  into[LEFT_AFTER] = whole((row.actualDeparture - row.departure) * 60);
  into[ENDED_AFTER] = whole((row.outcomeTime - row.departure) * 60);
  into[DELAY] = whole(row.delayMinutes * PARTS);
}

interface CalendarDay {
  readonly text: string;
  readonly year: number;
  readonly month: number;
  readonly date: number;
  readonly weekday: number;
}

const calendar = new Map<number, CalendarDay>();

function calendarDay(day: number): CalendarDay {
  let found = calendar.get(day);
  if (!found) {
    const date = new Date(day * DAY);
    const [year, month, weekday] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDay() || 7];
    found = { text: date.toISOString().slice(0, 10), year, month, date: date.getUTCDate(), weekday };
    calendar.set(day, found);
  }
  return found;
}

/** One packed row, and the three records that it gives. */
export class Leg {
  id: string;

  constructor(
    /** Which of the replay's flight files it came from. */
    readonly file: number,
    private readonly words: readonly (string | null)[],
    private readonly packed: Int32Array,
    private readonly at: number,
  ) {
    const route = `${this.word(ORIGIN)}/${this.word(DEST)}${CLOCKS[packed[at + ID_CLOCK]]}`;
    this.id = `${calendarDay(this.idDay).text}/${this.word(CARRIER) ?? ''}/${this.word(NUMBER) ?? ''}/${route}`;
  }

  get line(): number {
    return this.packed[this.at + LINE];
  }

  /** The date that starts its id. */
  get idDay(): number {
    return this.packed[this.at + ID_DAY];
  }

  get hasNumber(): boolean {
    return this.packed[this.at + NUMBER] !== 0;
  }

  get scheduled(): number {
    return this.packed[this.at + DEPARTURE] * MINUTE;
  }

  /** NaN if it is not known. */
  get left(): number {
    return this.after(LEFT_AFTER);
  }

  /** NaN if it is not known. */
  get ended(): number {
    return this.after(ENDED_AFTER);
  }

  flight(): Flight {
    const localHour = this.packed[this.at + LOCAL_HOUR];
    const localDay = Math.floor(localHour / 24);
    const { year, month, date, weekday } = calendarDay(localDay);
    const arrival = this.arrival();
    return {
      FlightId: this.id,
      Carrier: this.word(CARRIER),
      FlightNumber: this.word(NUMBER),
      TailNumber: this.word(TAIL),
      Origin: this.word(ORIGIN) as string,
      Dest: this.word(DEST) as string,
      ScheduledDeparture: this.scheduled,
      ScheduledArrival: arrival,
      Year: year,
      Month: month,
      DayOfMonth: date,
      DayOfWeek: weekday,
      DepHour: localHour - localDay * 24,
      ArrHour: arrival === null ? null : this.packed[this.at + SMALL] & 255,
      Distance: this.fraction(DISTANCE),
    };
  }

  departure(): Departure {
    return {
      FlightId: this.id,
      Carrier: this.word(CARRIER),
      TailNumber: this.word(TAIL),
      Origin: this.word(ORIGIN) as string,
      Dest: this.word(DEST) as string,
      ScheduledDeparture: this.scheduled,
      ScheduledArrival: this.arrival(),
      Time: this.left,
    };
  }

  outcome(): Outcome {
    const small = this.packed[this.at + SMALL];
    const status = STATUSES[((small >> 8) & 255) - 1];
    return {
      FlightId: this.id,
      Origin: this.word(ORIGIN) as string,
      Time: this.ended,
      Status: status,
      ArrDelay: this.fraction(DELAY),
      ArrDel15: status === 'landed' ? ((small >> 16) as 0 | 1) : null,
    };
  }

  private word(field: number): string | null {
    return this.words[this.packed[this.at + field]];
  }

  private arrival(): number | null {
    const minutes = this.packed[this.at + ARRIVAL];
    return minutes === NONE ? null : minutes * MINUTE;
  }

  private fraction(field: number): number | null {
    const parts = this.packed[this.at + field];
    return parts === NONE ? null : parts / PARTS;
  }

  private after(field: number): number {
    const seconds = this.packed[this.at + field];
    return seconds === NONE ? NaN : this.scheduled + seconds * SECOND;
  }
}
