import type { Source as InputFile } from '../../files/sources.js';
import { readSource } from '../../files/sources.js';
import { asByteText, decodeText } from '../../files/encoding.js';
import { LIMITS } from '../../files/limits.js';
import { InputError } from '../../system/errors.js';
import { startMeter } from '../../system/work.js';
import { distinctNames } from '../columns.js';
import type { Reading } from '../reading.js';
import { ParsedRows, type CellFile, type ParsedRow } from './cellFile.js';

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?(?:\d[\d.eE+-]*|Infinity|NaN)/g;
/** A long id, which a double cannot hold, and the NaN and Infinity that Python writes, which JSON does not have. */
const NEEDS_QUOTES = /^-?(\d{16,}|Infinity|NaN)$/;
const MAY_NEED_QUOTES = /[:\s-](\d{16}|Infinity|NaN)/;

async function* linesOf(file: InputFile, onRead?: (storedBytes: number) => void): AsyncGenerator<string[]> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of asByteText(readSource(file, onRead))) {
    const bytes = Buffer.concat([rest, chunk]);
    const lines: string[] = [];
    let start = 0;
    for (let end; (end = bytes.indexOf(10, start)) >= 0; start = end + 1)
      lines.push(decodeText(bytes, start, end).trim());
    rest = bytes.subarray(start);
    if (rest.length > LIMITS.lineBytes) {
      throw new InputError(`${file.name} has a line of over ${LIMITS.lineBytes >> 20} MB. It needs one object a line.`);
    }
    yield lines;
  }
  yield [decodeText(rest, 0, rest.length).trim()];
}

function parseObject(line: string): Record<string, unknown> | undefined {
  const quote = (token: string): string => (NEEDS_QUOTES.test(token) ? `"${token}"` : token);
  const json = line.endsWith(',') ? line.slice(0, -1) : line;
  try {
    const value: unknown = JSON.parse(MAY_NEED_QUOTES.test(json) ? json.replace(STRING_OR_NUMBER, quote) : json);
    return line.startsWith('{') ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

function cellOf(value: unknown): string {
  if (value === null) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** A key may first appear on any line, so the file is read through once to find them all. */
async function keysOf(file: InputFile, { watch }: Reading): Promise<string[]> {
  const keys = new Set<string>();
  const meter = startMeter(watch, `Finding the columns of ${file.name}`, 'bytes', file.bytes);
  try {
    for await (const lines of linesOf(file, meter.advance)) {
      watch.signal?.throwIfAborted();
      for (const line of lines) for (const key in line ? parseObject(line) : {}) keys.add(key);
      if (keys.size > LIMITS.columns) throw new InputError(`${file.name} has more than ${LIMITS.columns} keys.`);
    }
  } finally {
    meter.done();
  }
  if (keys.size > 0) return [...keys];
  throw new InputError(
    `${file.name} is not JSON lines, which has one whole object on each line. \`jq -c .\` makes that.`,
  );
}

export async function openJsonLines(file: InputFile, reading: Reading): Promise<CellFile> {
  const keys = await keysOf(file, reading);
  async function* cursors(onRead?: (storedBytes: number) => void): AsyncGenerator<ParsedRows> {
    let line = 0;
    for await (const lines of linesOf(file, onRead)) {
      const rows: ParsedRow[] = [];
      for (const raw of lines) {
        line++;
        if (raw === '') continue;
        const object = parseObject(raw);
        if (object)
          rows.push({ line, cells: keys.map((key) => (Object.hasOwn(object, key) ? cellOf(object[key]) : '')) });
        else rows.push({ line, cells: [], problem: 'not a JSON object', raw });
      }
      yield new ParsedRows(file.name, rows);
    }
  }
  return { name: file.name, header: distinctNames(keys), decimal: '.', bytes: file.bytes, cursors };
}
