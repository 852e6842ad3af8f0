import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A benchmark cannot run here, for the reason in the message. */
export class Skip extends Error {}

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Peers and prepared inputs, kept from run to run. */
export const CACHE = fromRoot('.cache/bench');
export const SCRATCH = join(CACHE, `scratch-${process.pid}`);

/** An empty folder that lasts until this process ends, or asks for the name again. */
export function scratchFolder(name) {
  const folder = join(SCRATCH, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** A folder of the cache, which appears whole or not at all. */
export async function cachedFolder(name, fill) {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  console.error(`Preparing ${name}`);
  const draft = scratchFolder(`draft-${name}`);
  await fill(draft);
  if (!existsSync(folder)) renameSync(draft, folder);
  return folder;
}

export function needPrograms(...programs) {
  const folders = process.env.PATH.split(delimiter);
  const missing = programs.find((program) => !folders.some((folder) => existsSync(join(folder, program))));
  if (missing) throw new Skip(`${missing} is not on the PATH`);
}
