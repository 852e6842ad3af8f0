import { createReadStream } from 'node:fs';
import { crc32 } from 'node:zlib';
import { InputError, messageOf } from '../system/errors.js';
import { decompress } from './compression.js';
import { LIMITS } from './limits.js';

/** Where one file lies in a zip archive. */
export interface ZipMember {
  readonly name: string;
  readonly start: number;
  readonly packedBytes: number;
  readonly method: number;
  readonly crc: number;
}

const METHODS = new Map<number, 'deflate' | 'bzip2' | 'zstd' | undefined>([
  [0, undefined],
  [8, 'deflate'],
  [12, 'bzip2'],
  [93, 'zstd'],
]);

/** The files in an archive, by name. */
export async function listZip(name: string, path: string): Promise<ZipMember[]> {
  const { default: yauzl } = await import('yauzl');
  const members: ZipMember[] = [];
  await new Promise<void>((resolve, reject) => {
    // Names are only ever shown, so those that yauzl would refuse as unsafe paths do no harm.
    yauzl.open(path, { lazyEntries: true, decodeStrings: false }, (error, zip) => {
      if (error) return reject(error);
      const fail = (fault: Error): void => {
        zip.close();
        reject(fault);
      };
      if (zip.entryCount > LIMITS.archiveEntries) {
        return fail(
          new InputError(`${name} holds more than ${LIMITS.archiveEntries} files. Unpack the ones you need.`),
        );
      }
      zip.on('error', reject).on('end', resolve);
      zip.on('entry', (entry: import('yauzl').Entry) => {
        if (entry.isEncrypted()) return fail(new InputError(`${name} is locked with a password. Unpack it first.`));
        zip.readLocalFileHeader(entry, { minimal: true }, (fault, header) => {
          if (fault) return fail(fault);
          const { compressedSize: packedBytes, compressionMethod: method, crc32: crc } = entry;
          members.push({ name: String(entry.fileName), start: header.fileDataStart, packedBytes, method, crc });
          zip.readEntry();
        });
      });
      zip.readEntry();
    });
  }).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    const fault = /end of central directory|EOF/i.test(messageOf(error)) ? 'truncated' : 'damaged';
    throw new InputError(
      `${name} is a ${fault} zip archive: its list of files cannot be read. Download or copy it again.`,
    );
  });
  const byPlace = members.toSorted((a, b) => a.start - b.start);
  if (byPlace.some((member, i) => i > 0 && member.start < byPlace[i - 1].start + byPlace[i - 1].packedBytes)) {
    throw new InputError(`${name} is a damaged zip archive: its files overlap. Download or copy it again.`);
  }
  return members.filter((member) => !/[/\\]$/.test(member.name)).sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function packedBytesOf(path: string, { start, packedBytes }: ZipMember): AsyncIterable<Buffer> {
  return createReadStream(path, { start, end: start + packedBytes - 1, highWaterMark: 1 << 18 });
}

export async function* unzip(name: string, member: ZipMember, packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  if (!METHODS.has(member.method)) {
    throw new InputError(
      `${name} is packed by zip method ${member.method}, which groundstop cannot read. Unpack it first.`,
    );
  }
  const compression = METHODS.get(member.method);
  let crc = 0;
  for await (const chunk of compression ? decompress(name, compression, packed) : packed) {
    crc = crc32(chunk, crc);
    yield chunk;
  }
  if (crc !== member.crc) throw new InputError(`${name} is damaged: its checksum is wrong. Download or copy it again.`);
}
