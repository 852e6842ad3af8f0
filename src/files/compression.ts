import { pipeline, type Transform } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import { InputError, messageOf } from '../system/errors.js';

export type Compression = 'gzip' | 'bzip2' | 'zstd' | 'deflate';

const CHUNK_BYTES = 1 << 18;

export function compressionOf(head: Buffer): Compression | undefined {
  const start = head.toString('hex', 0, 10);
  if (start.startsWith('1f8b')) return 'gzip';
  if (/^425a683[1-9](314159265359|177245385090)/.test(start)) return 'bzip2';
  return /^(28b52ffd|5.2a4d18)/.test(start) ? 'zstd' : undefined;
}

function through(bytes: AsyncIterable<Buffer>, stream: Transform): AsyncIterable<Buffer> {
  // A fault on either side destroys the stream, and so reaches its reader.
  return pipeline(bytes, stream, () => undefined);
}

const DECODERS: Readonly<Record<Compression, (bytes: AsyncIterable<Buffer>) => AsyncIterable<Buffer>>> = {
  gzip: (bytes) => through(bytes, createGunzip({ chunkSize: CHUNK_BYTES })),
  deflate: (bytes) => through(bytes, createInflateRaw({ chunkSize: CHUNK_BYTES })),
  async *bzip2(bytes) {
    yield* (await import('./bzip2.js')).unbzip2(bytes);
  },
  async *zstd(bytes) {
    yield* (await import('./zstd.js')).unzstd(bytes);
  },
};

export async function* decompress(
  name: string,
  kind: Compression,
  bytes: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  try {
    yield* DECODERS[kind](bytes);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = messageOf(error);
    const fault = /unexpected (end|EOF)/i.test(cause)
      ? `truncated: its ${kind} data end too soon`
      : `damaged (${kind}: ${cause})`;
    throw new InputError(`${name} is ${fault}. Download or copy it again.`);
  }
}
