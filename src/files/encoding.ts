import { isUtf8 } from 'node:buffer';
import { peek } from './peek.js';

// What Windows-1252 has at 0x80 to 0x9f. Some releases of Node decode that label as Latin-1.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** UTF-8 where the bytes are valid as such, else Windows-1252. Deciding cell by cell needs no look ahead. */
export function decodeText(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  return bytes.toString('latin1', start, end).replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
}

function utf16Of(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  const length = Math.min(head.length, 256);
  for (let i = 0; i < length; i++) if (head[i] === 0) zeros[i & 1]++;
  if (zeros[1] > length / 3 && zeros[0] === 0) return 'utf-16le';
  return zeros[0] > length / 3 && zeros[1] === 0 ? 'utf-16be' : undefined;
}

async function* fromUtf16(bytes: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of bytes) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** Text in which ASCII is itself and lines end in LF or CRLF: UTF-16 and the lone CR of old Macs are converted. */
export async function* asByteText(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const raw = await peek(bytes, 256);
  const utf16 = utf16Of(raw.head);
  const { head, all } = await peek(utf16 ? fromUtf16(raw.all, utf16) : raw.all, 1 << 16);
  const endsInCr = head.includes(13) && !head.includes(10);
  for await (const chunk of all) {
    if (endsInCr) for (let at = chunk.indexOf(13); at >= 0; at = chunk.indexOf(13, at)) chunk[at] = 10;
    yield chunk;
  }
}
