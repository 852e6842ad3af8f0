import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, InputError, messageOf } from '../system/errors.js';

export interface FoundPath {
  readonly path: string;
  /** The user gave this very file, not a folder or a glob that holds it. */
  readonly named: boolean;
}

/** Files that operating systems, editors and unfinished downloads leave beside data. */
export function isClutter(name: string): boolean {
  return /^(\.|~\$|__MACOSX$|Thumbs\.db$|desktop\.ini$)|\.(part|crdownload)$/i.test(name);
}

async function kindAt(path: string): Promise<'file' | 'folder' | undefined> {
  try {
    return (await stat(path)).isDirectory() ? 'folder' : 'file';
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
  }
}

async function filesUnder(path: string, visited: Set<string>): Promise<string[]> {
  const kind = await kindAt(path);
  if (kind !== 'folder') return kind ? [path] : [];
  const real = await realpath(path);
  if (visited.has(real)) return [];
  visited.add(real);
  const files: string[][] = [];
  for (const name of (await readdir(path)).sort()) {
    if (!isClutter(name)) files.push(await filesUnder(join(path, name), visited));
  }
  return files.flat();
}

async function expand(argument: string): Promise<FoundPath[]> {
  const kind = argument === '-' ? 'file' : await kindAt(argument);
  if (kind === 'file') return [{ path: argument, named: true }];
  let roots = [argument];
  if (!kind) {
    const { glob, isDynamicPattern } = await import('tinyglobby');
    const pattern = process.platform === 'win32' ? argument.replaceAll('\\', '/') : argument;
    if (!isDynamicPattern(pattern)) throw new InputError(`${argument} does not exist. Check the path.`);
    const absolute = /^(\/|[a-z]:)/i.test(pattern);
    roots = (await glob(pattern, { onlyFiles: false, expandDirectories: false, absolute })).sort();
  }
  const visited = new Set<string>();
  const files: string[][] = [];
  for (const root of roots) files.push(await filesUnder(root, visited));
  const found = files.flat().map((path) => ({ path, named: false }));
  if (found.length > 0) return found;
  throw new InputError(
    `${kind ? `The folder ${argument} holds no files` : `No file matches ${argument}`}. Check the path.`,
  );
}

/** The files that arguments name: files, folders at any depth, globs, and `-`. Each comes once, in a fixed order. */
export async function expandPaths(args: readonly string[]): Promise<FoundPath[]> {
  const found = new Map<string, FoundPath>();
  for (const argument of args) {
    for (const file of await expand(argument)) {
      const real = await realpath(file.path).catch(() => file.path);
      if (!found.has(real)) found.set(real, file);
    }
  }
  return [...found.values()];
}
