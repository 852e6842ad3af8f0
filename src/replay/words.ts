/** Copies four bytes at a time, and so up to three too many: both sides need that much room to spare. */
export function copyBytes(from: DataView, start: number, length: number, to: DataView, at: number): number {
  for (let i = 0; i < length; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  return at + length;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A file's carriers, numbers, aircraft and airports as UTF-8, to be copied into records. Word 0 is none. */
export class Words {
  /** In bytes. */
  readonly longest: number = 0;
  private readonly starts: Int32Array;
  private readonly view: DataView;

  constructor(readonly texts: readonly (string | null)[]) {
    this.starts = new Int32Array(texts.length + 1);
    for (let word = 0; word < texts.length; word++) {
      const length = Buffer.byteLength(texts[word] ?? '');
      this.starts[word + 1] = this.starts[word] + length;
      this.longest = Math.max(this.longest, length);
    }
    this.view = viewOf(Buffer.from(`${texts.join('')}    `));
  }

  lengthOf(word: number): number {
    return this.starts[word + 1] - this.starts[word];
  }

  /** Gives the position after the word. */
  copy(word: number, to: DataView, at: number): number {
    return copyBytes(this.view, this.starts[word], this.lengthOf(word), to, at);
  }
}
