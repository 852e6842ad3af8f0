import { csvCell } from '../files/csvCell.js';
import { decimalsOf, POWERS_OF_TEN } from '../system/floats.js';
import { DAY } from '../time/duration.js';
import { isoTime } from '../time/isoTime.js';

const COMMA = 44;
const ZERO = 48;

/** More than the numbers of a row need, so that only text must check for room. */
const HEADROOM = 8192;

/** Letters, digits and the punctuation of a flight id, which need no quotes. */
const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w/.:-]/.test(String.fromCharCode(code))));

/** Writes CSV cells as bytes, with no string for a row. The text is what `csvLine` gives. Null and NaN are empty. */
export class CsvBytes {
  private bytes = Buffer.allocUnsafeSlow(1 << 20);
  private at = 0;
  private readonly dates = new Map<number, string>();

  /** What was written. The next cell overwrites it. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.at);
    this.at = 0;
    return written;
  }

  endRow(): void {
    this.bytes[this.at - 1] = 10;
  }

  empty(cells: number): void {
    for (let i = 0; i < cells; i++) this.bytes[this.at++] = COMMA;
  }

  text(value: string | null): void {
    if (value === null) return this.empty(1);
    this.reserve(value.length);
    const { bytes, at } = this;
    let isPlain = value.charCodeAt(0) === 45 ? 0 : 1;
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      isPlain &= code < 128 ? IS_PLAIN[code] : 0;
      bytes[at + i] = code;
    }
    this.at += isPlain ? value.length : bytes.write(csvCell(value), at);
    bytes[this.at++] = COMMA;
  }

  number(value: number | null): void {
    if (value === null || Number.isNaN(value)) return this.empty(1);
    if ((value | 0) === value && value > -(2 ** 31)) this.decimal(value < 0, Math.abs(value), 0);
    else this.ascii(String(value));
    this.bytes[this.at++] = COMMA;
  }

  /** A 32-bit float, in the digits that it needs. */
  float(value: number): void {
    if ((value | 0) === value || Number.isNaN(value)) return this.number(value);
    const decimals = decimalsOf(value);
    const digits = Math.floor(Math.abs(value) * POWERS_OF_TEN[decimals] + 0.5);
    if (!(digits < 2 ** 31)) return this.number(value);
    this.decimal(value < 0, digits, decimals);
    this.bytes[this.at++] = COMMA;
  }

  time(value: number | null): void {
    if (value === null) return this.empty(1);
    const day = Math.floor(value / DAY);
    const milliseconds = (value - day * DAY) | 0;
    if (milliseconds % 60_000 !== 0) return this.text(isoTime(value));
    let date = this.dates.get(day);
    if (date === undefined) this.dates.set(day, (date = isoTime(day * DAY)));
    this.ascii(date);
    const { bytes, at } = this;
    const hour = (milliseconds / 3_600_000) | 0;
    const minute = ((milliseconds / 60_000) | 0) % 60;
    bytes[at - 9] = ZERO + ((hour / 10) | 0);
    bytes[at - 8] = ZERO + (hour % 10);
    bytes[at - 6] = ZERO + ((minute / 10) | 0);
    bytes[at - 5] = ZERO + (minute % 10);
    bytes[this.at++] = COMMA;
  }

  private ascii(text: string): void {
    const { bytes, at } = this;
    for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
    this.at = at + text.length;
  }

  private decimal(isNegative: boolean, digits: number, decimals: number): void {
    const { bytes } = this;
    if (isNegative) bytes[this.at++] = 45;
    let length = decimals + 1;
    while (digits >= POWERS_OF_TEN[length]) length++;
    let at = (this.at += decimals > 0 ? length + 1 : length);
    let rest = digits | 0;
    for (let place = 0; place < length; place++) {
      if (place === decimals && place > 0) bytes[--at] = 46;
      const tenth = (rest / 10) | 0;
      bytes[--at] = ZERO + rest - Math.imul(10, tenth);
      rest = tenth;
    }
  }

  private reserve(characters: number): void {
    const needed = this.at + 3 * characters + HEADROOM;
    if (needed <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * needed);
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
  }
}
