// fzstd decodes. Frames are walked here (RFC 8878), because it bounds neither its window nor its output, and checks
// no checksums.
import { Decompress } from 'fzstd';
import xxhash, { type XXHashAPI } from 'xxhash-wasm';
import { LIMITS } from './limits.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const RUN_BLOCK = 1;

/** Hands out a stream in pieces of exact sizes. */
class Pieces {
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  async has(count: number): Promise<boolean> {
    while (this.held.length < count) {
      const step = await this.chunks.next();
      if (step.done) return false;
      this.held = Buffer.concat([this.held, step.value]);
    }
    return true;
  }

  async take(count: number): Promise<Buffer> {
    if (!(await this.has(count))) throw new Error('unexpected end of file');
    const piece = this.held.subarray(0, count);
    this.held = this.held.subarray(count);
    return piece;
  }
}

async function frameHeader(input: Pieces): Promise<{ bytes: Buffer; hasChecksum: boolean }> {
  const [flags] = await input.take(1);
  const isSingleSegment = (flags & 32) !== 0;
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const rest = await input.take((isSingleSegment ? 0 : 1) + [0, 1, 2, 4][flags & 3] + sizeBytes);
  const window = isSingleSegment
    ? rest.subarray(-sizeBytes).reduceRight((size, byte) => size * 256 + byte, 0)
    : 2 ** (10 + (rest[0] >> 3)) * (1 + (rest[0] & 7) / 8);
  if (window > LIMITS.zstdWindowBytes) throw new Error(`its window is over ${LIMITS.zstdWindowBytes >> 20} MB`);
  return { bytes: Buffer.concat([Buffer.of(flags), rest]), hasChecksum: (flags & 4) !== 0 };
}

async function* frame(magic: Buffer, input: Pieces, hashes: XXHashAPI): AsyncGenerator<Buffer> {
  const { bytes: header, hasChecksum } = await frameHeader(input);
  const hash = hashes.create64();
  const out: Buffer[] = [];
  const decoder = new Decompress((block) => {
    hash.update(block);
    if (block.length > 0) out.push(Buffer.from(block));
  });
  decoder.push(Buffer.concat([magic, header]));
  for (let isLast = false; !isLast;) {
    const start = await input.take(3);
    const bits = start.readUIntLE(0, 3);
    isLast = (bits & 1) === 1;
    const body = await input.take(((bits >> 1) & 3) === RUN_BLOCK ? 1 : bits >> 3);
    const checksum = await input.take(isLast && hasChecksum ? 4 : 0);
    decoder.push(Buffer.concat([start, body, checksum]), isLast);
    if (checksum.length > 0 && checksum.readUInt32LE() !== Number(hash.digest() & 0xffffffffn))
      throw new Error('wrong checksum');
    yield* out.splice(0);
  }
}

/** Unpacks one zstd frame or several in a row, a block at a time. */
export async function* unzstd(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const chunks = packed[Symbol.asyncIterator]();
  const input = new Pieces(chunks);
  const hashes = await xxhash();
  try {
    while (await input.has(1)) {
      const magic = await input.take(4);
      if (magic.readUInt32LE() === FRAME_MAGIC) yield* frame(magic, input, hashes);
      else if (magic.readUInt32LE() >>> 4 !== SKIPPABLE_MAGIC) throw new Error('a frame has no magic number');
      else
        for (let left = (await input.take(4)).readUInt32LE(); left > 0;)
          left -= (await input.take(Math.min(left, 1 << 16))).length;
    }
  } finally {
    await chunks.return?.();
  }
}
