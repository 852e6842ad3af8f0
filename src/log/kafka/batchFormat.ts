// Kafka's record batch, format 2: https://kafka.apache.org/documentation/#recordbatch

/** Where each field of the header starts. */
export const AT = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  producerEpoch: 51,
  baseSequence: 53,
  count: 57,
  records: 61,
} as const;

export const MAGIC = 2;
export const COMPRESSION_BITS = 0x07;
export const TRANSACTIONAL = 0x10;
export const CONTROL = 0x20;

/** Copies a key or a value. Below about this length, a loop beats the call into native code. */
export function copyBytes(source: Buffer, from: number, length: number, target: Buffer, at: number): void {
  if (length > 96) target.set(new Uint8Array(source.buffer, source.byteOffset + from, length), at);
  else for (let i = 0; i < length; i++) target[at + i] = source[from + i];
}
