import { availableParallelism } from 'node:os';
import type { Feed } from '../../files/table.js';
import { Thread } from '../../system/thread.js';
import type { Batch } from '../source.js';
import type { CellReader } from './cellReader.js';
import type { Parsed, SegmentApi } from './segmentThread.js';

const LF = 10;
const SEGMENT_BYTES = 1 << 21;
/** A smaller table is read before threads would have started. */
const SEGMENTS_BEFORE_THREADS = 3;
/** More would wait for whoever takes the batches. */
const MOST_THREADS = 4;

interface Pending {
  readonly segment: Buffer;
  readonly parsed?: Promise<Parsed | null>;
}

/** Cuts text at line ends. The cuts depend on the text alone, and not on the chunks in which it comes. */
async function* segmentsOf(text: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let segment = Buffer.allocUnsafe(SEGMENT_BYTES);
  let filled = 0;
  for await (const chunk of text) {
    for (let from = 0; from < chunk.length;) {
      const copied = chunk.copy(segment, filled, from);
      from += copied;
      filled += copied;
      if (filled < SEGMENT_BYTES) break;
      const full = segment;
      const cut = full.lastIndexOf(LF) + 1 || SEGMENT_BYTES;
      segment = Buffer.allocUnsafe(SEGMENT_BYTES);
      filled = full.copy(segment, 0, cut);
      yield full.subarray(0, cut);
    }
  }
  if (filled > 0) yield segment.subarray(0, filled);
}

/**
 * Reads delimited files in segments, which threads parse ahead on the guess that each starts with a row. Where a quoted
 * line break proves that wrong, or a thread gives up, the file's own cursor reads the segment. So batches and messages
 * are the same with any number of threads.
 */
export class SegmentReader {
  private readonly threadCount: number;
  private readonly threads: Thread<SegmentApi>[] = [];
  private segments = 0;

  constructor(
    threads = availableParallelism(),
    private readonly signal?: AbortSignal,
  ) {
    this.threadCount = Math.min(threads, MOST_THREADS);
  }

  async *read({ text, rows, reachBody }: Feed, reader: CellReader): AsyncGenerator<Batch> {
    const queue: Pending[] = [];
    let inBody = false;

    function* readHere(segment?: Buffer): Generator<Batch> {
      rows.feed(segment);
      if ((inBody ||= reachBody())) yield* reader.read(rows);
      yield* reader.flush();
    }

    async function* settle({ segment, parsed }: Pending): AsyncGenerator<Batch> {
      const ahead = await parsed;
      if (!ahead || !rows.isDrained) return yield* readHere(segment);
      rows.skipLines(ahead.lines);
      if (ahead.batches.length > 0) reader.totalLine = undefined;
      yield* ahead.batches;
    }

    for await (const segment of segmentsOf(text)) {
      this.signal?.throwIfAborted();
      const thread = inBody ? this.nextThread() : undefined;
      const parsed = thread?.call('parse', { plan: reader.plan, format: rows.format, segment });
      // Its failure is thrown when its turn comes, if it does.
      parsed?.catch(() => undefined);
      queue.push({ segment, parsed });
      if (queue.length > (thread ? 2 * this.threadCount : 0)) yield* settle(queue.shift() as Pending);
    }
    for (const pending of queue) yield* settle(pending);
    yield* readHere();
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  private nextThread(): Thread<SegmentApi> | undefined {
    if (this.threadCount < 2 || ++this.segments < SEGMENTS_BEFORE_THREADS) return undefined;
    const options = { signal: this.signal, youngHeapMb: 4 };
    const index = (this.segments - SEGMENTS_BEFORE_THREADS) % this.threadCount;
    return (this.threads[index] ??= new Thread(new URL('./segmentThread.js', import.meta.url), options));
  }
}
