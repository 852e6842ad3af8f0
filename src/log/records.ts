/**
 * Keyed records, packed in one buffer so that a batch costs one allocation. Each is a key and then a value,
 * both led by their length as a little-endian 32-bit integer. A length of -1 stands for null.
 */
export interface Records {
  readonly count: number;
  readonly bytes: Buffer;
}

export interface KeyValue {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
}

export const NO_RECORDS: Records = { count: 0, bytes: Buffer.alloc(0) };

export function packRecords(records: readonly KeyValue[]): Records {
  const size = records.reduce((sum, { key, value }) => sum + 8 + (key?.length ?? 0) + (value?.length ?? 0), 0);
  const bytes = Buffer.allocUnsafe(size);
  let at = 0;
  const put = (part: Buffer | null): void => {
    at = bytes.writeInt32LE(part?.length ?? -1, at);
    at += part?.copy(bytes, at) ?? 0;
  };
  for (const { key, value } of records) {
    put(key);
    put(value);
  }
  return { count: records.length, bytes };
}

/** Keys and values are views of the batch, not copies. */
export function unpackRecords({ count, bytes }: Records): KeyValue[] {
  let at = 0;
  const take = (): Buffer | null => {
    const length = lengthAt(bytes, at);
    at += 4;
    return length < 0 ? null : bytes.subarray(at, (at += length));
  };
  return Array.from({ length: count }, () => ({ key: take(), value: take() }));
}

export function lengthAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** The position after the key or value that starts at `at`. */
export function skipPart(bytes: Uint8Array, at: number): number {
  return at + 4 + Math.max(0, lengthAt(bytes, at));
}

/** The first `count` records and the rest, without copying. */
export function splitRecords(records: Records, count: number): [Records, Records] {
  if (count >= records.count) return [records, NO_RECORDS];
  const { bytes } = records;
  let at = 0;
  for (let i = 0; i < count; i++) at = skipPart(bytes, skipPart(bytes, at));
  return [
    { count, bytes: bytes.subarray(0, at) },
    { count: records.count - count, bytes: bytes.subarray(at) },
  ];
}
