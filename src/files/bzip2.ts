import { createRequire } from 'node:module';

type Bits = ((count: number) => number) & { readonly bytesRead: number };

/** The block decoder behind the package's stream, which itself takes no back pressure. */
interface Decoder {
  header(bits: Bits): number;
  /** Gives the stream's checksum so far, or null at its end. */
  decompress(bits: Bits, emit: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null;
}

/** More than the largest block takes, since the decoder cannot wait for input within one. */
const BLOCK_BYTES = 1 << 20;

/** Unpacks one bzip2 stream or several in a row, a block at a time. */
export async function* unbzip2(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const require = createRequire(import.meta.url);
  // The decoder keeps its tables on the object that it is called on.
  const decoder = Object.create(require('unbzip2-stream/lib/bzip2') as Decoder) as Decoder;
  const bitsOf = require('unbzip2-stream/lib/bit_iterator') as (next: () => Buffer) => Bits;
  const queue: Buffer[] = [];
  const work = new Int32Array(900_000);
  let bits: Bits | undefined;
  let out = Buffer.allocUnsafe(BLOCK_BYTES);
  let [received, blockSize, length] = [0, 0, 0];
  let crc: number | null = null;

  function nextChunk(): Buffer {
    const chunk = queue.shift();
    if (!chunk) throw new Error('unexpected end of file');
    return chunk;
  }

  function emit(byte: number): void {
    if (length === out.length) out = Buffer.concat([out], 2 * length);
    out[length++] = byte;
  }

  function* decodeWhileOver(reserve: number): Generator<Buffer> {
    bits ??= bitsOf(nextChunk);
    while (received - bits.bytesRead > reserve || (reserve === 0 && crc !== null)) {
      if (crc === null) blockSize = 100_000 * decoder.header(bits);
      length = 0;
      crc = decoder.decompress(bits, emit, work, blockSize, crc ?? 0);
      for (let at = 0; at < length; at += BLOCK_BYTES)
        yield Buffer.from(out.subarray(at, Math.min(length, at + BLOCK_BYTES)));
    }
  }

  for await (const chunk of packed) {
    queue.push(chunk);
    received += chunk.length;
    yield* decodeWhileOver(BLOCK_BYTES);
  }
  yield* decodeWhileOver(0);
}
