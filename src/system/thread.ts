import { parentPort, Worker } from 'node:worker_threads';
import { Failure, InputError, messageOf } from './errors.js';

interface Request {
  readonly method: string;
  readonly input: unknown;
}

type Reply =
  | { readonly output: unknown }
  | { readonly progress: number }
  | { readonly error: string; readonly isInputError: boolean; readonly stack: string | undefined };

type Methods<Api> = { [Name in keyof Api]: (input: never) => unknown };

export interface ThreadOptions {
  readonly workerData?: unknown;
  /** When it fires, all calls reject. */
  readonly signal?: AbortSignal;
  /** Room for new objects. Those that die before it is full cost the garbage collector nothing. */
  readonly youngHeapMb?: number;
}

interface Caller {
  resolve(output: unknown): void;
  reject(error: unknown): void;
  readonly onProgress?: (units: number) => void;
}

export interface CallOptions {
  /** Buffers of the input that move instead of being copied. */
  readonly transfer?: readonly ArrayBuffer[];
  readonly onProgress?: Caller['onProgress'];
}

/** An object in a worker thread. Calls may overlap: they run one after the other, in order. */
export class Thread<Api extends Methods<Api>> {
  private readonly worker: Worker;
  private readonly waiting: Caller[] = [];
  private readonly stop = (): void => this.fail(this.options.signal?.reason);
  private failure: unknown;

  /** The module at `url` must call `answerCalls`. */
  constructor(
    url: URL,
    private readonly options: ThreadOptions = {},
  ) {
    // A thread inherits the flags of its process, such as a profiler's, but cannot start with this one.
    const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
    const resourceLimits = { maxYoungGenerationSizeMb: options.youngHeapMb ?? 24 };
    this.worker = new Worker(url, { execArgv, resourceLimits, workerData: options.workerData });
    this.worker.on('message', (reply: Reply) => this.hear(reply));
    this.worker.on('error', (error) => this.fail(error));
    this.worker.on('exit', () => this.fail(new Failure('A worker thread has ended.')));
    // An idle thread does not keep the process alive.
    this.worker.unref();
    options.signal?.addEventListener('abort', this.stop);
    if (options.signal?.aborted) this.stop();
  }

  call<Name extends keyof Api & string>(
    method: Name,
    input: Parameters<Api[Name]>[0],
    { transfer, onProgress }: CallOptions = {},
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    if (this.failure) return Promise.reject(this.failure);
    this.worker.postMessage({ method, input } satisfies Request, transfer);
    this.worker.ref();
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject, onProgress }));
  }

  async close(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.stop);
    this.fail(new Failure('The worker thread is closed.'));
    this.worker.ref();
    await this.worker.terminate();
  }

  private hear(reply: Reply): void {
    if ('progress' in reply) return this.waiting[0]?.onProgress?.(reply.progress);
    const caller = this.waiting.shift();
    if (this.waiting.length === 0 && !this.failure) this.worker.unref();
    if ('output' in reply) return caller?.resolve(reply.output);
    const error = new (reply.isInputError ? InputError : Failure)(reply.error);
    return caller?.reject(Object.assign(error, { stack: reply.stack }));
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    for (const caller of this.waiting.splice(0)) caller.reject(this.failure);
  }
}

/** Tells the caller how far the present call has come. */
export function reportProgress(progress: number): void {
  parentPort?.postMessage({ progress } satisfies Reply);
}

/** The worker's side of `Thread`. `transferOf` names the buffers of an answer that move instead of being copied. */
export function answerCalls<Api extends Methods<Api>>(
  api: Api,
  transferOf: (output: unknown, input: unknown) => ArrayBuffer[] = () => [],
): void {
  let queue = Promise.resolve();
  parentPort?.on('message', ({ method, input }: Request) => {
    queue = queue.then(async () => {
      try {
        const output = await api[method as keyof Api](input as never);
        parentPort?.postMessage({ output } satisfies Reply, transferOf(output, input));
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
