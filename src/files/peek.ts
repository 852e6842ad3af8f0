export interface Peeked {
  /** At least the bytes asked for, unless the stream is shorter. */
  readonly head: Buffer;
  readonly ended: boolean;
  /** The whole stream, head included. */
  readonly all: AsyncIterable<Buffer>;
  /** Gives up the stream unread. */
  close(): Promise<void>;
}

/** Looks at the start of a stream without using it up. */
export async function peek(bytes: AsyncIterable<Buffer>, wanted: number): Promise<Peeked> {
  const iterator = bytes[Symbol.asyncIterator]();
  const chunks: Buffer[] = [];
  let ended = false;
  for (let size = 0; size < wanted && !ended;) {
    const step = await iterator.next();
    if (step.done) ended = true;
    else size += chunks[chunks.push(step.value) - 1].length;
  }
  const head = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
  const close = async (): Promise<void> => void (await iterator.return?.());
  async function* all(): AsyncGenerator<Buffer> {
    try {
      if (head.length > 0) yield head;
      if (ended) return;
      for (let step = await iterator.next(); !step.done; step = await iterator.next()) yield step.value;
    } finally {
      await close();
    }
  }
  return { head, ended, all: all(), close };
}
