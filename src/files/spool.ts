import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { makeScratch } from '../system/scratch.js';

let folder: string | undefined;
let count = 0;

/** Saves a stream that must be read twice or out of order. The file lasts as long as the process. */
export async function spool(bytes: AsyncIterable<Buffer>): Promise<string> {
  folder ??= makeScratch();
  // The name is ours, so nothing in an archive can choose where it is written.
  const path = join(folder, String(count++));
  await pipeline(bytes, createWriteStream(path));
  return path;
}
