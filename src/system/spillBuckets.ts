import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

interface Bucket {
  values: Float64Array;
  length: number;
  /** Byte position and length of each stretch in the file. */
  readonly spilled: [number, number][];
}

/** Lists of numbers, each under a key, that move to a temporary file when they outgrow their share of memory. */
export class SpillBuckets {
  private readonly buckets = new Map<number, Bucket>();
  private held = 0;
  private file: { readonly folder: string; readonly descriptor: number; size: number } | undefined;

  constructor(private readonly mostHeld = 1 << 21) {}

  keys(): number[] {
    return [...this.buckets.keys()];
  }

  push(key: number, values: readonly number[]): void {
    let bucket = this.buckets.get(key);
    if (!bucket) this.buckets.set(key, (bucket = { values: new Float64Array(0), length: 0, spilled: [] }));
    if (bucket.length + values.length > bucket.values.length) {
      const larger = new Float64Array(2 * bucket.length + 16 * values.length);
      larger.set(bucket.values);
      bucket.values = larger;
    }
    for (let i = 0; i < values.length; i++) bucket.values[bucket.length++] = values[i];
    if ((this.held += values.length) > this.mostHeld) this.spill();
  }

  /** All that was pushed under a key, in order. */
  get(key: number): Float64Array {
    const bucket = this.buckets.get(key);
    if (!bucket) return new Float64Array(0);
    const all = new Float64Array(bucket.spilled.reduce((sum, [, bytes]) => sum + bytes / 8, bucket.length));
    let at = 0;
    for (const [position, bytes] of bucket.spilled) at += readSync(this.open().descriptor, all, at, bytes, position);
    all.set(bucket.values.subarray(0, bucket.length), at / 8);
    return all;
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    rmSync(this.file.folder, { recursive: true, force: true });
    this.file = undefined;
  }

  private open(): NonNullable<SpillBuckets['file']> {
    if (this.file) return this.file;
    const folder = mkdtempSync(join(tmpdir(), 'groundstop-'));
    this.file = { folder, descriptor: openSync(join(folder, 'buckets'), 'w+'), size: 0 };
    // An open file outlives its name, so not even a kill leaves it behind. Windows has to wait for `close`.
    if (process.platform !== 'win32') rmSync(folder, { recursive: true });
    return this.file;
  }

  private spill(): void {
    const file = this.open();
    for (const bucket of this.buckets.values()) {
      const bytes = bucket.length * 8;
      if (bytes === 0) continue;
      for (let at = 0; at < bytes;) at += writeSync(file.descriptor, bucket.values, at, bytes - at, file.size + at);
      bucket.spilled.push([file.size, bytes]);
      file.size += bytes;
      bucket.values = new Float64Array(0);
      bucket.length = 0;
    }
    this.held = 0;
  }
}
