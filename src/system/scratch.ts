import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const live = new Set<string>();

function removeAll(): void {
  for (const folder of live) removeScratch(folder);
}

/** A new folder under `parent`, which goes when the process exits, if not before. */
export function makeScratch(parent = tmpdir()): string {
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(resolve(parent), 'groundstop-'));
  if (live.size === 0) process.on('exit', removeAll);
  live.add(folder);
  return folder;
}

export function removeScratch(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  live.delete(folder);
  if (live.size === 0) process.off('exit', removeAll);
}
