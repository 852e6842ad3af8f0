import type { Records } from '../log/records.js';

const TWO_28 = 2 ** 28;

/** More than any record needs between two strings, so that numbers are written unchecked. */
const HEADROOM = 2048;

/** Writes keyed Avro values in the Confluent wire format, straight into the packed form of `Records`. */
export class AvroWriter {
  count = 0;
  private bytes: Buffer;
  private view: DataView;
  private at = 0;
  private valueStart = 0;

  constructor(capacity = 1 << 14) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  get size(): number {
    return this.at;
  }

  begin(key: string, schemaId: number): void {
    this.reserve(key.length * 3);
    const length = this.text(key, this.at + 4);
    this.view.setInt32(this.at, length, true);
    this.at += length + 8;
    this.valueStart = this.at;
    this.bytes[this.at] = 0;
    this.view.setInt32(this.at + 1, schemaId);
    this.at += 5;
  }

  end(): void {
    this.view.setInt32(this.valueStart - 4, this.at - this.valueStart, true);
    this.count++;
  }

  /** Hands over what was written, in a buffer of its own that can be transferred to another thread. */
  take(): Records {
    const records = { count: this.count, bytes: this.bytes.subarray(0, this.at) };
    this.bytes = Buffer.allocUnsafeSlow(this.at + (this.at >> 3) + 2 * HEADROOM);
    this.view = new DataView(this.bytes.buffer);
    this.at = this.count = 0;
    return records;
  }

  int(value: number): void {
    this.unsigned(((value << 1) ^ (value >> 31)) >>> 0);
  }

  long(value: number): void {
    const zigzag = value >= 0 ? value * 2 : -value * 2 - 1;
    const high = Math.floor(zigzag / TWO_28);
    const low = (zigzag - high * TWO_28) | 0;
    if (high === 0) return this.unsigned(low);
    const groups = (low & 0x7f) | ((low << 1) & 0x7f00) | ((low << 2) & 0x7f0000) | ((low << 3) & 0x7f000000);
    this.view.setInt32(this.at, groups | 0x80808080, true);
    this.at += 4;
    this.unsigned(high);
  }

  boolean(value: boolean): void {
    this.bytes[this.at++] = value ? 1 : 0;
  }

  float(value: number): void {
    this.view.setFloat32(this.at, value, true);
    this.at += 4;
  }

  double(value: number): void {
    this.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  string(value: string): void {
    this.reserve(value.length * 3);
    const length = this.text(value, this.at + 1);
    if (length < 64) {
      this.bytes[this.at] = length << 1;
      this.at += length + 1;
    } else {
      this.int(length);
      this.at += this.text(value, this.at);
    }
  }

  /** Bytes that are Avro already. */
  raw(value: Uint8Array): void {
    this.reserve(value.length);
    this.bytes.set(value, this.at);
    this.at += value.length;
  }

  /** Writes the branch of a `["null", T]` union, and tells whether the value must follow. */
  present(isPresent: boolean): boolean {
    this.bytes[this.at++] = isPresent ? 2 : 0;
    return isPresent;
  }

  nulls(count: number): void {
    const { bytes, at } = this;
    for (let i = 0; i < count; i++) bytes[at + i] = 0;
    this.at = at + count;
  }

  optionalString(value: string | null): void {
    if (this.present(value !== null)) this.string(value as string);
  }

  optionalInt(value: number | null): void {
    if (this.present(value !== null)) this.int(value as number);
  }

  optionalLong(value: number | null): void {
    if (this.present(value !== null)) this.long(value as number);
  }

  optionalDouble(value: number | null): void {
    if (this.present(value !== null)) this.double(value as number);
  }

  private unsigned(value: number): void {
    const { bytes } = this;
    let { at } = this;
    for (; value > 127; value >>>= 7) bytes[at++] = value | 128;
    bytes[at++] = value;
    this.at = at;
  }

  /** Copying short ASCII by hand is several times as fast as a call into the runtime. */
  private text(value: string, at: number): number {
    const { bytes } = this;
    let seen = 0;
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      seen |= code;
      bytes[at + i] = code;
    }
    return seen < 128 ? value.length : bytes.write(value, at);
  }

  private reserve(length: number): void {
    const needed = this.at + length + HEADROOM;
    if (needed <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(needed * 2);
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
