import { parentPort, Worker } from 'node:worker_threads';
import { Failure, InputError, messageOf } from './errors.js';

interface Request {
  readonly method: string;
  readonly input: unknown;
}

type Reply =
  | { readonly output: unknown }
  | { readonly error: string; readonly isInputError: boolean; readonly stack: string | undefined };

type Methods<Api> = { [Name in keyof Api]: (input: never) => unknown };

/** Records live for one step. With room for a few steps, they die young, which costs nothing. */
const YOUNG_HEAP_MB = 96;

/** An object in a worker thread. Calls may overlap: they run one after the other, in order. */
export class Thread<Api extends Methods<Api>> {
  private readonly worker: Worker;
  private readonly waiting: { resolve(output: unknown): void; reject(error: Error): void }[] = [];
  private failure: Error | undefined;

  /** The module at `url` must call `answerCalls`. */
  constructor(url: URL) {
    // A thread inherits the flags of its process, such as a profiler's, but cannot start with this one.
    const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
    this.worker = new Worker(url, { execArgv, resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB } });
    this.worker.on('message', (reply: Reply) => {
      const caller = this.waiting.shift();
      if ('output' in reply) return caller?.resolve(reply.output);
      const error = new (reply.isInputError ? InputError : Failure)(reply.error);
      return caller?.reject(Object.assign(error, { stack: reply.stack }));
    });
    this.worker.on('error', (error) => this.fail(error));
    this.worker.on('exit', () => this.fail(new Failure('A worker thread has ended.')));
  }

  call<Name extends keyof Api & string>(
    method: Name,
    input: Parameters<Api[Name]>[0],
    transfer: readonly ArrayBuffer[] = [],
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    if (this.failure) return Promise.reject(this.failure);
    this.worker.postMessage({ method, input } satisfies Request, transfer);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const caller of this.waiting.splice(0)) caller.reject(this.failure);
  }
}

/** The worker's side of `Thread`. `transferOf` names the buffers of an answer that move instead of being copied. */
export function answerCalls<Api extends Methods<Api>>(
  api: Api,
  transferOf: (output: unknown) => ArrayBuffer[] = () => [],
): void {
  let queue = Promise.resolve();
  parentPort?.on('message', ({ method, input }: Request) => {
    queue = queue.then(async () => {
      try {
        const output = await api[method as keyof Api](input as never);
        parentPort?.postMessage({ output } satisfies Reply, transferOf(output));
      } catch (error) {
        const stack = error instanceof Error ? error.stack : undefined;
        const reply: Reply = { error: messageOf(error), isInputError: error instanceof InputError, stack };
        parentPort?.postMessage(reply);
      }
    });
  });
}

/** A `Buffer` arrives from another thread as a plain `Uint8Array`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
