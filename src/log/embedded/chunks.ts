// A partition's file is a row of chunks. Each is a header, the records as `Records` packs them, and, where
// compaction has left gaps, each record's offset as a double. All numbers are little-endian.
//
//   bytes  0-3   CRC-32 of all that follows     16-23  first offset (double)
//          4-7   size of the records            24-31  offset after the chunk (double)
//          8-11  number of records
//         12-15  size of the offsets, or 0
import { crc32 } from '@node-rs/crc32';
import type { Fetched } from '../contract.js';
import type { Records } from '../records.js';

const HEADER_BYTES = 32;

export interface Chunk {
  readonly records: Records;
  readonly first: number;
  readonly next: number;
  /** Only where they are not `first`, `first + 1` and so on. */
  readonly offsets?: readonly number[];
}

export function encodeChunk({ records, first, next, offsets = [] }: Chunk): Buffer[] {
  const header = Buffer.alloc(HEADER_BYTES);
  const listed = Buffer.alloc(8 * offsets.length);
  offsets.forEach((offset, i) => listed.writeDoubleLE(offset, 8 * i));
  header.writeUInt32LE(records.bytes.length, 4);
  header.writeUInt32LE(records.count, 8);
  header.writeUInt32LE(listed.length, 12);
  header.writeDoubleLE(first, 16);
  header.writeDoubleLE(next, 24);
  const body = [records.bytes, listed].filter((part) => part.length > 0);
  header.writeUInt32LE(body.reduce((sum, part) => crc32(part, sum), crc32(header.subarray(4))));
  return [header, ...body];
}

/**
 * The records of whole chunks, moved together within `bytes`. If one is damaged, it gives that chunk's position.
 */
export function decodeChunks(bytes: Buffer): Fetched | { readonly damagedAt: number } {
  const found: { start: number; size: number; count: number; listed: number; first: number }[] = [];
  let next = 0;
  for (let at = 0; at < bytes.length;) {
    if (at + HEADER_BYTES > bytes.length) return { damagedAt: at };
    const [size, count, listed] = [4, 8, 12].map((field) => bytes.readUInt32LE(at + field));
    const end = at + HEADER_BYTES + size + listed;
    if (end > bytes.length || crc32(bytes.subarray(at + 4, end)) !== bytes.readUInt32LE(at)) return { damagedAt: at };
    found.push({ start: at + HEADER_BYTES, size, count, listed, first: bytes.readDoubleLE(at + 16) });
    next = bytes.readDoubleLE(at + 24);
    at = end;
  }

  const offsets = new Float64Array(found.reduce((sum, { count }) => sum + count, 0));
  let record = 0;
  let filled = HEADER_BYTES;
  for (const { start, size, count, listed, first } of found) {
    for (let i = 0; i < count; i++) offsets[record++] = listed ? bytes.readDoubleLE(start + size + 8 * i) : first + i;
    if (start !== filled) bytes.copyWithin(filled, start, start + size);
    filled += size;
  }
  return { records: { count: offsets.length, bytes: bytes.subarray(HEADER_BYTES, filled) }, offsets, next };
}
