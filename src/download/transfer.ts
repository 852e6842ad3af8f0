// One attempt at one file.
import { open, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { listZip } from '../files/zip.js';
import { Failure, messageOf } from '../system/errors.js';
import { startMeter, type Watch } from '../system/work.js';
import { MINUTE, SECOND } from '../time/duration.js';
import type { Request } from './requests.js';

const SILENCE = 3 * MINUTE;

/** The attempt failed in a way that the next may not. */
export class Setback extends Error {
  constructor(
    message: string,
    /** How long the server asked to be left alone, in milliseconds. */
    readonly wait = 0,
  ) {
    super(message);
  }
}

export async function sizeOf(path: string): Promise<number | undefined> {
  return (await stat(path).catch(() => undefined))?.size;
}

/** Readers pass over names that end in `.part`. The second file tells which version of the file the first is of. */
function partsOf(path: string): [body: string, version: string] {
  return [`${path}.part`, `${path}.version.part`];
}

async function discardParts(path: string): Promise<void> {
  for (const part of partsOf(path)) await rm(part, { force: true });
}

function retryAfter({ headers }: Response): number {
  const text = headers.get('retry-after') ?? '';
  return (/^\d+$/.test(text) ? Number(text) * SECOND : Date.parse(text) - Date.now()) || 0;
}

/** A weak ETag may not guard a range. */
function versionOf({ headers }: Response): string {
  const tag = headers.get('etag');
  return tag && !tag.startsWith('W/') ? tag : (headers.get('last-modified') ?? '');
}

async function startOf(path: string, bytes: number): Promise<string> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(bytes), 0, bytes, 0).finally(() => file.close());
  return buffer.toString('latin1', 0, bytesRead);
}

async function checkContent(request: Request, path: string): Promise<void> {
  const [part] = partsOf(path);
  const start = await startOf(part, 80);
  try {
    if (!start.startsWith(request.start)) throw new Error(`the answer is not the data: ${JSON.stringify(start)}`);
    if (request.name.endsWith('.zip')) await listZip(request.name, part);
  } catch (error) {
    await discardParts(path);
    throw new Setback(messageOf(error));
  }
}

/** Fetches what `path` still lacks, and gives it that name once it is whole. False if the server has no such file. */
export async function transfer(request: Request, path: string, watch: Watch): Promise<boolean> {
  const [part, versionPart] = partsOf(path);
  const version = await readFile(versionPart, 'latin1').catch(() => '');
  const have = version === '' ? 0 : ((await sizeOf(part)) ?? 0);
  const stop = new AbortController();
  const silence = setTimeout(() => stop.abort(new Error('the server fell silent')), SILENCE);
  const overNetwork = <Result>(step: Promise<Result>): Promise<Result> =>
    step.catch((error: unknown) => {
      watch.signal?.throwIfAborted();
      throw new Setback(messageOf((error instanceof Error && error.cause) || error));
    });
  try {
    const range = have > 0 ? { range: `bytes=${have}-`, 'if-range': version } : undefined;
    const headers = { 'user-agent': 'groundstop', 'accept-encoding': 'identity', ...range };
    const signal = watch.signal ? AbortSignal.any([stop.signal, watch.signal]) : stop.signal;
    const response = await overNetwork(fetch(request.url, { headers, signal }));
    const { status } = response;
    const answer = `the server answered ${status} ${response.statusText}`.trim();
    if (status === 404) return false;
    if (status === 408 || status === 429 || status >= 500) throw new Setback(answer, retryAfter(response));
    const resumed = status === 206 && response.headers.get('content-range')?.startsWith(`bytes ${have}-`);
    if (status === 416 || (status === 206 && !resumed)) {
      await discardParts(path);
      throw new Setback(answer);
    }
    if (!response.ok) throw new Failure(`${request.name} was refused: ${answer}.\nThe address was ${request.url.href}`);

    const file = await open(part, resumed ? 'a' : 'w');
    const meter = startMeter(watch, request.name, 'bytes', Number(response.headers.get('content-length')) || undefined);
    try {
      if (!resumed) await writeFile(versionPart, versionOf(response), 'latin1');
      for (const reader = response.body?.getReader(); reader; silence.refresh()) {
        const { value } = await overNetwork(reader.read());
        if (!value) break;
        await file.appendFile(value);
        meter.advance(value.length);
      }
    } finally {
      meter.done();
      await file.close();
    }
  } finally {
    clearTimeout(silence);
    stop.abort();
  }
  await checkContent(request, path);
  await rename(part, path);
  await discardParts(path);
  return true;
}
