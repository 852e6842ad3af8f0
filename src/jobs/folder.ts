// A local job is a folder in DATA_DIR/jobs, which its process writes and anyone reads.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DEFAULT_DATA_DIR } from '../log/options.js';
import { codeOf } from '../system/errors.js';
import type { Call } from './job.js';

export const FOLDER_VERSION = 1;

export const FILES = {
  job: 'job.json',
  phase: 'phase.json',
  notes: 'notes.jsonl',
  output: 'output.json',
  ending: 'ending.json',
  /** Asks the process to stop. A signal could hit another process that has its id by now. */
  cancel: 'cancel',
} as const;

/** The options are not kept: they can hold passwords. */
export interface LocalJob {
  readonly version: number;
  readonly command: Call['command'];
  readonly about: string;
  readonly submitted: string;
  readonly pid: number;
  readonly host: string;
}

export const jobsFolder = (dataDir = DEFAULT_DATA_DIR): string => resolve(dataDir, 'jobs');

export function readText(folder: string, file: keyof typeof FILES): string | undefined {
  try {
    return readFileSync(join(folder, FILES[file]), 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function readJson(folder: string, file: keyof typeof FILES): unknown {
  const text = readText(folder, file);
  return text === undefined ? undefined : JSON.parse(text);
}

/** In one step, so that a reader never sees half of it. */
export function writeJson(folder: string, file: keyof typeof FILES, value: unknown): void {
  const draft = join(folder, `${FILES[file]}.${process.pid}.tmp`);
  writeFileSync(draft, `${JSON.stringify(value)}\n`);
  renameSync(draft, join(folder, FILES[file]));
}

export const has = (folder: string, file: keyof typeof FILES): boolean => existsSync(join(folder, FILES[file]));
