import { crc32c } from '@node-rs/crc32';
import { lengthAt, type Records, skipPart } from '../records.js';
import { AT, copyBytes, MAGIC, TRANSACTIONAL } from './batchFormat.js';

/** At most: a record's length, attributes, time, offset, two lengths and header count, less the 8 bytes in `Records`. */
const GROWTH_PER_RECORD = 5 + 1 + 1 + 5 + 5 + 5 + 1 - 8;

export interface BatchHeader {
  readonly producerId: bigint;
  readonly producerEpoch: number;
  readonly sequence: number;
  readonly timestamp: number;
}

/** No batch of these records is larger. */
export function batchBound({ count, bytes }: Records): number {
  return AT.records + bytes.length + count * GROWTH_PER_RECORD;
}

/** Cuts records into runs that each encode to at most `maxBytes`. A record that is larger gets a run of its own. */
export function splitToFit(records: Records, maxBytes: number): Records[] {
  if (batchBound(records) <= maxBytes) return records.count > 0 ? [records] : [];
  const { bytes } = records;
  const runs: Records[] = [];
  let [start, at, count] = [0, 0, 0];
  for (let i = 0; i < records.count; i++, count++) {
    const end = skipPart(bytes, skipPart(bytes, at));
    if (count > 0 && AT.records + end - start + (count + 1) * GROWTH_PER_RECORD > maxBytes) {
      runs.push({ count, bytes: bytes.subarray(start, at) });
      [start, count] = [at, 0];
    }
    at = end;
  }
  return [...runs, { count, bytes: bytes.subarray(start, at) }];
}

/** One uncompressed, transactional record batch. */
export function encodeBatch(records: Records, header: BatchHeader): Buffer {
  const room = Buffer.allocUnsafe(batchBound(records));
  const batch = room.subarray(0, writeRecords(records, room, AT.records));
  batch.writeBigInt64BE(0n, AT.baseOffset);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch.writeInt32BE(-1, AT.leaderEpoch);
  batch.writeInt8(MAGIC, AT.magic);
  batch.writeInt16BE(TRANSACTIONAL, AT.attributes);
  batch.writeInt32BE(records.count - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(BigInt(header.timestamp), AT.baseTimestamp);
  batch.writeBigInt64BE(BigInt(header.timestamp), AT.maxTimestamp);
  batch.writeBigInt64BE(header.producerId, AT.producerId);
  batch.writeInt16BE(header.producerEpoch, AT.producerEpoch);
  batch.writeInt32BE(header.sequence, AT.baseSequence);
  batch.writeInt32BE(records.count, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

function writeRecords({ count, bytes }: Records, out: Buffer, start: number): number {
  let at = start;
  for (let i = 0, from = 0; i < count; i++) {
    const keyLength = lengthAt(bytes, from);
    const keyBytes = Math.max(0, keyLength);
    const valueLength = lengthAt(bytes, from + 4 + keyBytes);
    const valueBytes = Math.max(0, valueLength);
    const size = 3 + varintSize(i) + varintSize(keyLength) + keyBytes + varintSize(valueLength) + valueBytes;
    at = writeVarint(size, out, at);
    out[at++] = 0; // Attributes.
    out[at++] = 0; // Milliseconds since the batch's time.
    at = writeVarint(keyLength, out, writeVarint(i, out, at));
    copyBytes(bytes, from + 4, keyBytes, out, at);
    at = writeVarint(valueLength, out, at + keyBytes);
    copyBytes(bytes, from + 8 + keyBytes, valueBytes, out, at);
    at += valueBytes;
    out[at++] = 0; // Headers.
    from += 8 + keyBytes + valueBytes;
  }
  return at;
}

const zigzag = (value: number): number => ((value << 1) ^ (value >> 31)) >>> 0;

function varintSize(value: number): number {
  return (((31 - Math.clz32(zigzag(value) | 1)) / 7) | 0) + 1;
}

function writeVarint(value: number, out: Buffer, at: number): number {
  let rest = zigzag(value);
  for (; rest > 0x7f; rest >>>= 7) out[at++] = rest | 0x80;
  out[at++] = rest;
  return at;
}
