import { crc32c } from '@node-rs/crc32';
import type { Fetched } from '../contract.js';
import { AT, COMPRESSION_BITS, CONTROL, copyBytes, MAGIC, TRANSACTIONAL } from './batchFormat.js';
import { decompress } from './decompress.js';
import type { AbortedTransaction } from './requests.js';

/** A fetch is limited by its compressed size, so this bounds what one read unpacks. */
const MAX_PLAIN_BYTES = 2 << 20;

interface Batch {
  readonly baseOffset: number;
  readonly count: number;
  readonly body: Buffer;
}

/** The committed records at or after `from` in the batches that a broker sent. */
export function decodeBatches(bytes: Buffer, aborted: readonly AbortedTransaction[], from: number): Fetched {
  const upcoming = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  const batches: Batch[] = [];
  let [next, plainBytes] = [from, 0];

  for (let at = 0; at + AT.leaderEpoch <= bytes.length && plainBytes < MAX_PLAIN_BYTES;) {
    const end = at + AT.leaderEpoch + bytes.readInt32BE(at + AT.length);
    if (end > bytes.length) break; // The broker cuts the last batch at the size that was asked for.
    const batch = checked(bytes.subarray(at, end));
    at = end;

    const baseOffset = Number(batch.readBigInt64BE(AT.baseOffset));
    const producerId = Number(batch.readBigInt64BE(AT.producerId));
    const attributes = batch.readInt16BE(AT.attributes);
    const count = batch.readInt32BE(AT.count);
    next = Math.max(next, baseOffset + batch.readInt32BE(AT.lastOffsetDelta) + 1);
    while (upcoming.length > 0 && upcoming[upcoming.length - 1].firstOffset < next) {
      aborting.add(upcoming.pop()!.producerId);
    }
    if (attributes & CONTROL) {
      if (count > 0 && isAbortMarker(batch)) aborting.delete(producerId);
    } else if (count > 0 && !(attributes & TRANSACTIONAL && aborting.has(producerId))) {
      const body = decompress(attributes & COMPRESSION_BITS, batch.subarray(AT.records));
      batches.push({ baseOffset, count, body });
      plainBytes += body.length;
    }
  }
  return { ...repack(batches, from), next };
}

function checked(batch: Buffer): Buffer {
  if (batch[AT.magic] !== MAGIC) throw new Error('a batch is in a format from before Kafka 0.11');
  if (crc32c(batch.subarray(AT.attributes)) !== batch.readUInt32BE(AT.crc)) throw new Error('a checksum is wrong');
  return batch;
}

/** A marker's key is two 16-bit numbers: a version, and a type that is 0 for an abort. */
function isAbortMarker(batch: Buffer): boolean {
  const cursor = new Cursor(batch, AT.records);
  cursor.varint();
  cursor.offsetDelta();
  cursor.varint();
  return batch.readInt16BE(cursor.at + 2) === 0;
}

function repack(batches: readonly Batch[], from: number): Omit<Fetched, 'next'> {
  const most = batches.reduce((sum, { count }) => sum + count, 0);
  // A record takes at least 7 bytes beside its key and value in a batch, and 8 in `Records`.
  const out = Buffer.allocUnsafe(batches.reduce((sum, { body }) => sum + body.length, most));
  const offsets = new Float64Array(most);
  let [count, at] = [0, 0];
  for (const batch of batches) {
    const cursor = new Cursor(batch.body, 0);
    for (let i = 0; i < batch.count; i++) {
      const size = cursor.varint();
      const end = cursor.at + size;
      const offset = batch.baseOffset + cursor.offsetDelta();
      if (offset >= from) {
        offsets[count++] = offset;
        at = cursor.copyPart(out, cursor.copyPart(out, at));
      }
      cursor.at = end;
    }
  }
  return { records: { count, bytes: out.subarray(0, at) }, offsets: offsets.subarray(0, count) };
}

class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public at: number,
  ) {}

  varint(): number {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.bytes[this.at++];
      value |= (byte & 0x7f) << shift;
    }
    return (value >>> 1) ^ -(value & 1);
  }

  /** Passes over the record's attributes and time, which come first. */
  offsetDelta(): number {
    this.at++;
    while (this.bytes[this.at++] & 0x80);
    return this.varint();
  }

  /** Copies a key or a value with its length, and gives the position after it in `out`. */
  copyPart(out: Buffer, at: number): number {
    const length = this.varint();
    out[at] = length;
    out[at + 1] = length >> 8;
    out[at + 2] = length >> 16;
    out[at + 3] = length >> 24;
    if (length <= 0) return at + 4;
    copyBytes(this.bytes, this.at, length, out, at + 4);
    this.at += length;
    return at + 4 + length;
  }
}
