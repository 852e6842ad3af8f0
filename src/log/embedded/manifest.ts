import { open, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { codeOf, Failure, InputError } from '../../system/errors.js';

const VERSION = 1;

/** The committed part of a partition's files. Whatever lies beyond it is a torn tail. */
export interface Extent {
  /** Compaction writes new files, under the next generation. */
  readonly generation: number;
  readonly chunks: number;
  readonly bytes: number;
  /** The next offset. */
  readonly end: number;
  /** The size that the last compaction left. */
  readonly compactedBytes: number;
}

export interface TopicEntry {
  readonly name: string;
  readonly cleanup: 'compact' | 'delete';
  readonly churns: boolean;
  readonly partitions: Extent[];
}

/** All that is committed. Replacing this one file is what commits a transaction. */
export interface Manifest {
  readonly version: number;
  readonly topics: TopicEntry[];
  /** Schema `n` has the id `n + 1`, and lies in `schemas/<id>.avsc`. These are their SHA-256 sums. */
  readonly schemas: string[];
}

export const EMPTY_EXTENT: Extent = { generation: 0, chunks: 0, bytes: 0, end: 0, compactedBytes: 0 };

export function damaged(path: string, cause: string): Failure {
  return new Failure(`${path} is damaged: ${cause}.\nRestore the folder from a copy, or replay into a new one.`);
}

/** The file is a line of JSON, then a line with its CRC-32. */
export async function readManifest(folder: string): Promise<Manifest | undefined> {
  const path = join(folder, 'manifest');
  let text: string;
  try {
    text = await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
  const [json, checksum] = text.split('\n');
  if (String(crc32(json)) !== checksum) throw damaged(path, 'its checksum does not match');
  const manifest = JSON.parse(json) as Manifest;
  if (manifest.version > VERSION) {
    throw new InputError(`${folder} has log format ${manifest.version}, and this release reads ${VERSION}. Upgrade.`);
  }
  return manifest;
}

export function emptyManifest(): Manifest {
  return { version: VERSION, topics: [], schemas: [] };
}

export async function writeManifest(folder: string, manifest: Manifest): Promise<void> {
  const json = JSON.stringify(manifest);
  await writeDurably(folder, 'manifest', `${json}\n${crc32(json)}\n`);
}

/** After a power cut the file has its old content or its new one. */
export async function writeDurably(folder: string, name: string, text: string): Promise<void> {
  const draft = join(folder, `${name}.new`);
  const file = await open(draft, 'w');
  try {
    await file.writeFile(text);
    await file.datasync();
  } finally {
    await file.close();
  }
  await rename(draft, join(folder, name));
  await syncFolder(folder);
}

export async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and needs no such step.
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  await folder.sync().finally(() => folder.close());
}
