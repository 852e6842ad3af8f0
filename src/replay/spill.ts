import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { Failure } from '../system/errors.js';

/** A piece of the file: its position, and its length with the header. */
type Link = readonly [position: number, length: number];

/** A file of bytes by day. Each piece leads to the day's piece before it, so the index holds only the last. */
export interface Spilled {
  readonly path: string;
  readonly days: Readonly<Record<number, Link | undefined>>;
}

/** A checksum, then the link to the piece before. */
const HEADER_BYTES = 16;

/** Sorts records into days in bounded memory. Within a day they keep their order. */
export class SpillWriter {
  private readonly open = new Map<number, { bytes: Buffer; length: number }>();
  private readonly days: Record<number, Link | undefined> = {};
  private held = 0;
  private size = 0;

  constructor(
    private readonly path: string,
    private readonly mostHeld = 16 << 20,
  ) {}

  add(day: number, record: Uint8Array): void {
    let piece = this.open.get(day);
    if (!piece) this.open.set(day, (piece = { bytes: Buffer.alloc(0), length: HEADER_BYTES }));
    const end = piece.length + record.length;
    if (end > piece.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * end + 512);
      larger.set(piece.bytes);
      this.held += larger.length - piece.bytes.length;
      piece.bytes = larger;
    }
    piece.bytes.set(record, piece.length);
    piece.length = end;
    if (this.held > this.mostHeld) this.flush();
  }

  finish(): Spilled {
    if (this.open.size > 0) this.flush();
    return { path: this.path, days: this.days };
  }

  private flush(): void {
    const file = openSync(this.path, this.size === 0 ? 'w' : 'a');
    try {
      for (const [day, { bytes, length }] of this.open) {
        const [position, before] = this.days[day] ?? [0, 0];
        bytes.writeDoubleLE(position, 4);
        bytes.writeUInt32LE(before, 12);
        bytes.writeUInt32LE(crc32(bytes.subarray(4, length)), 0);
        writeFileSync(file, bytes.subarray(0, length));
        this.days[day] = [this.size, length];
        this.size += length;
      }
    } finally {
      closeSync(file);
    }
    this.open.clear();
    this.held = 0;
  }
}

export function daysOf(spills: readonly Spilled[]): number[] {
  return [...new Set(spills.flatMap(({ days }) => Object.keys(days).map(Number)))].sort((a, b) => a - b);
}

/** All that was added for a day, in a buffer of its own. */
export function readDay({ path, days }: Spilled, day: number): Buffer {
  const pieces: Buffer[] = [];
  let [position, length] = days[day] ?? [0, 0];
  if (length === 0) return Buffer.alloc(0);
  const file = openSync(path, 'r');
  try {
    while (length > 0) {
      const piece = Buffer.allocUnsafeSlow(length);
      if (readSync(file, piece, 0, length, position) < length || piece.readUInt32LE(0) !== crc32(piece.subarray(4))) {
        throw new Failure(`The sorted input in ${path} was damaged. Run the same command again.`);
      }
      pieces.push(piece.subarray(HEADER_BYTES));
      [position, length] = [piece.readDoubleLE(4), piece.readUInt32LE(12)];
    }
  } finally {
    closeSync(file);
  }
  if (pieces.length === 1) return pieces[0];
  const all = Buffer.allocUnsafeSlow(pieces.reduce((sum, piece) => sum + piece.length, 0));
  pieces.reduceRight((at, piece) => at + piece.copy(all, at), 0);
  return all;
}

/** Saves one value, with the same checks. */
export function spillValue(path: string, value: unknown): Spilled {
  const writer = new SpillWriter(path);
  writer.add(0, Buffer.from(JSON.stringify(value)));
  return writer.finish();
}

export function readValue<T>(spilled: Spilled): T {
  return JSON.parse(readDay(spilled, 0).toString()) as T;
}
