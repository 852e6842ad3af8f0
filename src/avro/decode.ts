import { lengthAt, skipPart } from '../log/records.js';
import { messageOf } from '../system/errors.js';
import type { Codec } from './codec.js';
import { AvroReader } from './reader.js';
import { HEADER_BYTES } from './translator.js';
import type { Translated } from './translator.js';

/** Hands each record to `take`, or to `refuse` with the reason. Tombstones go to neither. */
export function decodeEach<T>(
  codec: Codec<T>,
  { records: { count, bytes }, refusals }: Translated,
  take: (record: T, index: number) => void,
  refuse?: (index: number, reason: string) => void,
): void {
  const input = new AvroReader(bytes);
  for (let index = 0, at = 0; index < count; index++) {
    at = skipPart(bytes, at);
    const length = lengthAt(bytes, at);
    input.at = at + 4 + HEADER_BYTES;
    input.end = at = skipPart(bytes, at);
    if (length < 0) continue;
    if (refusals.size > 0 && refusals.has(index)) {
      refuse?.(index, refusals.get(index) as string);
      continue;
    }
    let record: T;
    try {
      record = codec.read(input);
      if (input.at !== at) throw new RangeError(input.at > at ? 'it ends too soon' : 'bytes are left over');
    } catch (error) {
      refuse?.(index, `the value does not fit its schema: ${messageOf(error)}`);
      continue;
    }
    take(record, index);
  }
}
