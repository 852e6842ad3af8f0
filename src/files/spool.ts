import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

let folder: string | undefined;
let count = 0;

/** Saves a stream that must be read twice or out of order. The file lasts as long as the process. */
export async function spool(bytes: AsyncIterable<Buffer>): Promise<string> {
  if (!folder) {
    const made = (folder = mkdtempSync(join(tmpdir(), 'groundstop-')));
    process.once('exit', () => rmSync(made, { recursive: true, force: true }));
  }
  // The name is ours, so nothing in an archive can choose where it is written.
  const path = join(folder, String(count++));
  await pipeline(bytes, createWriteStream(path));
  return path;
}
