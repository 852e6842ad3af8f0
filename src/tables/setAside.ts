import { closeSync, existsSync, mkdirSync, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { csvLine } from '../files/csvCell.js';
import type { Rejected } from '../files/rejected.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';

const MOST_NAMED = 5;
const HEADER = 'file,line,reason,text\n';

function contentOf(path: string): 'nothing' | 'list' | 'other' {
  if (!existsSync(path) || statSync(path).size === 0) return 'nothing';
  if (!statSync(path).isFile()) return 'other';
  const start = Buffer.alloc(HEADER.length);
  const file = openSync(path, 'r');
  readSync(file, start);
  closeSync(file);
  return start.toString() === HEADER ? 'list' : 'other';
}

/** Counts and names the rows that cannot be read, once each however often the table is read. */
export class SetAside {
  count = 0;
  private readonly lastLines = new Map<string, number>();
  private file: number | undefined;

  constructor(
    private readonly path: string | undefined,
    private readonly watch: Watch,
  ) {}

  add({ file, line, reason, text }: Rejected): void {
    if (line <= (this.lastLines.get(file) ?? 0)) return;
    this.lastLines.set(file, line);
    if (++this.count <= MOST_NAMED) this.watch.warn?.(`${file}, line ${line}, is set aside: ${reason}.`);
    if (this.path !== undefined) writeSync((this.file ??= this.create(this.path)), csvLine([file, line, reason, text]));
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  /** Tells the user how many there were, and where they are. */
  report(): void {
    if (this.count === 0) {
      // The list of an earlier run would seem to belong to this one.
      if (this.path !== undefined && contentOf(this.path) === 'list') rmSync(this.path);
      return;
    }
    const rows = this.count === 1 ? '1 row was' : `${this.count.toLocaleString('en-US')} rows were`;
    this.watch.warn?.(`${rows} set aside. ${this.path ? `See ${this.path}.` : 'Keep a list with --rejected FILE.'}`);
  }

  private create(path: string): number {
    if (contentOf(path) === 'other') throw new InputError(`${path} holds other data. Name a new file with --rejected.`);
    mkdirSync(dirname(path), { recursive: true });
    const file = openSync(path, 'w');
    writeSync(file, HEADER);
    return file;
  }
}
