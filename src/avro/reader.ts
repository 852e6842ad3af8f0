// Codes, flight numbers and tails repeat endlessly. Reusing their strings saves decoding them, and hashing them later.
const SLOT_BITS = 15;
const shortKeys = new Int32Array(2 << SLOT_BITS);
const shortStrings = new Array<string>(1 << SLOT_BITS).fill('');

/** Reads Avro from a buffer. Malformed input throws, or leaves `at` away from `end`. */
export class AvroReader {
  at = 0;
  /** Where the current value ends. */
  end: number;
  private readonly view: DataView;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = bytes.length;
  }

  int(): number {
    const { bytes } = this;
    let byte = bytes[this.at++];
    let zigzag = byte & 127;
    for (let shift = 7; byte > 127; shift += 7) {
      if (shift > 28) throw new RangeError('an int is too long');
      byte = bytes[this.at++];
      zigzag |= (byte & 127) << shift;
    }
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  long(): number {
    const { bytes } = this;
    let { at } = this;
    const isNegative = bytes[at] & 1;
    let byte = bytes[at++];
    let half = (byte & 127) >> 1;
    for (let scale = 64; byte > 127; scale *= 128) {
      byte = bytes[at++];
      half += (byte & 127) * scale;
    }
    this.at = at;
    return isNegative ? -half - 1 : half;
  }

  boolean(): boolean {
    return this.bytes[this.at++] !== 0;
  }

  float(): number {
    return this.view.getFloat32((this.at += 4) - 4, true);
  }

  double(): number {
    return this.view.getFloat64((this.at += 8) - 8, true);
  }

  string(): string {
    const length = this.int();
    const { bytes, at } = this;
    if (length < 0 || at + length > this.end) throw new RangeError('a string is longer than its record');
    this.at += length;
    if (length > 7) return bytes.toString(undefined, at, at + length);

    let low = 0;
    let high = length << 24;
    for (let i = 0; i < length; i++) {
      if (i < 4) low |= bytes[at + i] << (8 * i);
      else high |= bytes[at + i] << (8 * i - 32);
    }
    const slot = Math.imul(Math.imul(low, 0x9e3779b1) ^ high, 0x85ebca6b) >>> (32 - SLOT_BITS);
    if (shortKeys[2 * slot] !== low || shortKeys[2 * slot + 1] !== high) {
      shortKeys[2 * slot] = low;
      shortKeys[2 * slot + 1] = high;
      shortStrings[slot] = bytes.toString(undefined, at, at + length);
    }
    return shortStrings[slot];
  }

  /** Reads the branch of a `["null", T]` union. */
  present(): boolean {
    const branch = this.bytes[this.at++];
    if ((branch & ~2) !== 0) throw new RangeError('a union has no such branch');
    return branch === 2;
  }

  /** Passes over `count` optional fields if all are null, and tells whether it did. */
  skipNulls(count: number): boolean {
    const { bytes, at } = this;
    for (let i = 0; i < count; i++) if (bytes[at + i] !== 0) return false;
    this.at += count;
    return true;
  }

  optionalString(): string | null {
    return this.present() ? this.string() : null;
  }

  optionalInt(): number | null {
    return this.present() ? this.int() : null;
  }

  /** Producers that keep tables in floats write NaN for missing, so that is null too. */
  optionalDouble(): number | null {
    const value = this.present() ? this.double() : NaN;
    return Number.isFinite(value) ? value : null;
  }
}
