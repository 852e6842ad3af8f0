import { gunzipSync } from 'node:zlib';
import { decompress as unzstd } from 'fzstd';
import lz4 from 'lz4js';
import snappy from 'snappyjs';

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** Java clients wrap snappy blocks in the framing of the xerial library. librdkafka sends one bare block. */
function unsnappy(bytes: Buffer): Uint8Array {
  if (!bytes.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return snappy.uncompress(bytes);
  const blocks: Uint8Array[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < bytes.length;) {
    const end = at + 4 + bytes.readInt32BE(at);
    blocks.push(snappy.uncompress(bytes.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

/** In the order of Kafka's codes, from 1. */
const CODECS: ((bytes: Buffer) => Uint8Array)[] = [gunzipSync, unsnappy, (bytes) => lz4.decompress(bytes), unzstd];

export function decompress(code: number, bytes: Buffer): Buffer {
  if (code === 0) return bytes;
  if (code > CODECS.length) throw new Error(`it has the unknown compression ${code}`);
  const plain = CODECS[code - 1](bytes);
  return Buffer.from(plain.buffer, plain.byteOffset, plain.byteLength);
}
