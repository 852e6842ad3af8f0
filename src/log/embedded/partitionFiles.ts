import { constants, readSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import type { Fetched } from '../contract.js';
import { splitRecords } from '../records.js';
import { decodeChunks, encodeChunk } from './chunks.js';
import type { Chunk } from './chunks.js';
import { damaged } from './manifest.js';
import type { Extent } from './manifest.js';

const FETCH_BYTES = 1 << 20;

/** For each chunk: the offset after it and the byte after it, as two doubles. */
const ENTRY_BYTES = 16;

async function writeAll(file: FileHandle, parts: Buffer[], position: number): Promise<void> {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  const { bytesWritten } = await file.writev(parts, position);
  // A full disk first shows as a short write. The next one names the cause.
  if (bytesWritten < size) await writeAll(file, [Buffer.concat(parts).subarray(bytesWritten)], position + bytesWritten);
}

/** One generation of one partition: its chunks, and an index that finds any offset without a scan. */
export class PartitionFiles {
  private constructor(
    private readonly stem: string,
    private readonly data: FileHandle,
    private readonly index: FileHandle,
  ) {}

  static async open(stem: string, access: 'read' | 'write'): Promise<PartitionFiles> {
    const flags = access === 'read' ? constants.O_RDONLY : constants.O_RDWR | constants.O_CREAT;
    const data = await open(`${stem}.log`, flags);
    try {
      return new PartitionFiles(stem, data, await open(`${stem}.index`, flags));
    } catch (error) {
      await data.close();
      throw error;
    }
  }

  /** Cuts off what a transaction wrote and never committed. */
  async recover(extent: Extent): Promise<void> {
    const files = [
      [this.data, extent.bytes, 'log'],
      [this.index, extent.chunks * ENTRY_BYTES, 'index'],
    ] as const;
    for (const [file, committed, ending] of files) {
      const { size } = await file.stat();
      if (size < committed) throw damaged(`${this.stem}.${ending}`, `${committed - size} committed bytes are gone`);
      if (size > committed) await file.truncate(committed);
    }
  }

  /** Writes after the extent, and gives the larger one that a manifest can commit once `sync` is done. */
  async append(extent: Extent, chunks: readonly Chunk[]): Promise<Extent> {
    const entries = Buffer.alloc(ENTRY_BYTES * chunks.length);
    let { bytes, end } = extent;
    const parts = chunks.flatMap((chunk, i) => {
      const encoded = encodeChunk(chunk);
      for (const part of encoded) bytes += part.length;
      entries.writeDoubleLE((end = chunk.next), ENTRY_BYTES * i);
      entries.writeDoubleLE(bytes, ENTRY_BYTES * i + 8);
      return encoded;
    });
    await Promise.all([
      writeAll(this.data, parts, extent.bytes),
      writeAll(this.index, [entries], extent.chunks * ENTRY_BYTES),
    ]);
    return { ...extent, bytes, end, chunks: extent.chunks + chunks.length };
  }

  async sync(): Promise<void> {
    await Promise.all([this.data.datasync(), this.index.datasync()]);
  }

  /** Reads from an offset below the extent's end. */
  async read(extent: Extent, offset: number): Promise<Fetched> {
    const first = this.firstChunk(extent, (entry) => entry.next > offset);
    const start = first === 0 ? 0 : this.entry(first - 1).byte;
    const last = Math.max(first, this.firstChunk(extent, (entry) => entry.byte > start + FETCH_BYTES) - 1);
    const end = first < extent.chunks ? this.entry(last).byte : NaN;
    if (!(start >= 0 && start < end && end <= extent.bytes)) throw this.misleadingIndex();

    const bytes = Buffer.allocUnsafeSlow(end - start);
    const { bytesRead } = await this.data.read(bytes, 0, bytes.length, start);
    const fetched = bytesRead < bytes.length ? { damagedAt: bytesRead } : decodeChunks(bytes);
    if ('damagedAt' in fetched) {
      throw damaged(`${this.stem}.log`, `the checksum fails at byte ${start + fetched.damagedAt}`);
    }
    if (fetched.next <= offset) throw this.misleadingIndex();
    const wanted = fetched.offsets.findIndex((at) => at >= offset);
    const skipped = wanted < 0 ? fetched.records.count : wanted;
    return {
      records: splitRecords(fetched.records, skipped)[1],
      offsets: fetched.offsets.subarray(skipped),
      next: fetched.next,
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.data.close(), this.index.close()]);
  }

  async remove(): Promise<void> {
    await this.close();
    await Promise.all([rm(`${this.stem}.log`), rm(`${this.stem}.index`)]);
  }

  private misleadingIndex(): Error {
    return damaged(`${this.stem}.index`, 'it does not match the records');
  }

  private entry(chunk: number): { next: number; byte: number } {
    const entry = Buffer.alloc(ENTRY_BYTES);
    readSync(this.index.fd, entry, 0, ENTRY_BYTES, chunk * ENTRY_BYTES);
    return { next: entry.readDoubleLE(0), byte: entry.readDoubleLE(8) };
  }

  private firstChunk(extent: Extent, holds: (entry: { next: number; byte: number }) => boolean): number {
    let low = 0;
    for (let high = extent.chunks; low < high;) {
      const middle = (low + high) >>> 1;
      if (holds(this.entry(middle))) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
