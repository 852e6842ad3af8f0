import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { codeOf, InputError, messageOf } from '../system/errors.js';
import { compressionOf, decompress } from './compression.js';
import { LIMITS } from './limits.js';
import { expandPaths, isClutter } from './paths.js';
import { peek } from './peek.js';
import { spool } from './spool.js';
import { listZip, packedBytesOf, unzip, type ZipMember } from './zip.js';

/** One file of input, perhaps compressed or inside an archive. It is plain data, and can be read again and again. */
export interface Source {
  /** For people: `2013.zip/201301hourly.txt`. */
  readonly name: string;
  readonly path: string;
  readonly member?: ZipMember;
  /** Its size as stored. */
  readonly bytes: number;
  /** The user gave this very file. One that only came along in a folder or an archive may be passed over. */
  readonly named: boolean;
  /** `path` is then a plain Parquet file. */
  readonly parquet?: boolean;
}

function tooDeep(name: string): InputError {
  return new InputError(`${name} is packed more than ${LIMITS.nesting} levels deep. Unpack it first.`);
}

async function* unpack(source: Source, onRead?: (storedBytes: number) => void): AsyncGenerator<Buffer> {
  const { name, path, member } = source;
  if (source.bytes === 0) return;
  let stored = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of member
        ? packedBytesOf(path, member)
        : createReadStream(path, { highWaterMark: 1 << 18 })) {
        stored += chunk.length;
        onRead?.(chunk.length);
        yield chunk;
      }
    } catch (error) {
      const cause = codeOf(error) === 'EACCES' ? 'permission denied' : messageOf(error);
      throw new InputError(`${name} cannot be read: ${cause}.`);
    }
  }
  async function* bounded(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let unpacked = 0;
    for await (const chunk of bytes) {
      unpacked += chunk.length;
      if (unpacked > LIMITS.freeExpansionBytes && unpacked > stored * LIMITS.expansion) {
        throw new InputError(
          `${name} unpacks to over ${LIMITS.expansion} times its size. If that is right, unpack it first.`,
        );
      }
      yield chunk;
    }
  }
  let bytes: AsyncIterable<Buffer> = member ? bounded(unzip(name, member, counted())) : counted();
  for (let depth = 0; ; depth++) {
    const { head, all, close } = await peek(bytes, 10);
    const compression = compressionOf(head);
    if (!compression) return yield* all;
    if (depth === LIMITS.nesting) {
      await close();
      throw tooDeep(name);
    }
    bytes = bounded(decompress(name, compression, all));
  }
}

/** A source's bytes, unpacked. Parquet comes as CSV. `onRead` follows progress towards `source.bytes`. */
export async function* readSource(source: Source, onRead?: (storedBytes: number) => void): AsyncGenerator<Buffer> {
  if (!source.parquet) return yield* unpack(source, onRead);
  const { parquetAsCsv } = await import('./parquet.js');
  yield* parquetAsCsv(source.name, source.path);
  onRead?.(source.bytes);
}

async function startOf(bytes: AsyncIterable<Buffer>): Promise<string> {
  const { head, close } = await peek(bytes, 5);
  await close();
  return head.toString('latin1', 0, 5);
}

async function sourcesIn(source: Source, depth: number): Promise<Source[]> {
  const start = await startOf(unpack(source));
  const parquet = start.startsWith('PAR1\x15');
  if (!parquet && !start.startsWith('PK\x03\x04') && !start.startsWith('PK\x05\x06')) return [source];
  if (depth === LIMITS.nesting) throw tooDeep(source.name);
  // Both formats are read from their end, which takes a plain file.
  const plain = !source.member && (await startOf(createReadStream(source.path, { end: 4 }))) === start;
  const path = plain ? source.path : await spool(unpack(source));
  if (parquet) return [{ name: source.name, path, bytes: (await stat(path)).size, named: source.named, parquet }];
  const members = await listZip(source.name, path);
  if (members.some((member) => member.name === '[Content_Types].xml' || member.name === 'META-INF/manifest.xml')) {
    if (source.named) throw new InputError(`${source.name} is a workbook or a document. Save its table as CSV.`);
    return [];
  }
  const found: Source[][] = [];
  for (const member of members) {
    if (member.name.split('/').some((part) => !/^\.\.?$/.test(part) && isClutter(part))) continue;
    const name = `${source.name}/${member.name}`;
    found.push(await sourcesIn({ name, path, member, bytes: member.packedBytes, named: false }, depth + 1));
  }
  if (source.named && found.length === 0)
    throw new InputError(`${source.name} is an empty archive. Download it again.`);
  return found.flat();
}

/** A pipe can be read once only, so its copy serves every later listing. */
const pipeCopies = new Map<string, Promise<string>>();

async function rereadable(path: string): Promise<string> {
  if (path !== '-' && (await stat(path)).isFile()) return path;
  const copy = pipeCopies.get(path) ?? spool(path === '-' ? process.stdin : createReadStream(path));
  pipeCopies.set(path, copy);
  return copy;
}

/** Every file that the arguments name or hold, in a fixed order. Formats are told by content, not by name. */
export async function listSources(args: readonly string[]): Promise<Source[]> {
  const found: Source[][] = [];
  for (const { path: given, named } of await expandPaths(args)) {
    const path = await rereadable(given);
    const name = given === '-' ? 'standard input' : given;
    found.push(await sourcesIn({ name, path, bytes: (await stat(path)).size, named }, 0));
  }
  return found.flat();
}
