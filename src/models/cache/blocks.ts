/**
 * The bytes of one column of one chunk. A block starts with three doubles (width, base, divisor). Where it can, it
 * stores (value × divisor − base) in one, two or four bytes, with zero kept for missing; it never changes a value.
 */
const HEADER_BYTES = 24;
const CONSTANT = 0;
const DOUBLES = 8;
const DIVISORS = [1, 100];
const INTEGERS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array } as const;
type IntegerWidth = keyof typeof INTEGERS;

const paddedBytes = (width: number, rows: number): number => HEADER_BYTES + Math.ceil((width * rows) / 8) * 8;

function newBlock(width: number, rows: number, base: number, divisor: number): Uint8Array<ArrayBuffer> {
  const block = new Uint8Array(paddedBytes(width, rows));
  new Float64Array(block.buffer, 0, 3).set([width, base, divisor]);
  return block;
}

function widthFor(span: number): IntegerWidth {
  if (span < 0xff) return 1;
  return span < 0xffff ? 2 : 4;
}

function encodeScaled(values: Float64Array, divisor: number): Uint8Array | undefined {
  let least = Infinity;
  let most = -Infinity;
  let missing = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const scaled = (value * divisor + (value < 0 ? -0.5 : 0.5)) | 0;
    if (scaled / divisor === value) {
      if (scaled < least) least = scaled;
      if (scaled > most) most = scaled;
    } else if (Number.isNaN(value)) missing++;
    else return undefined;
  }
  if (missing === values.length) return newBlock(CONSTANT, 0, NaN, 1);
  if (least === most && missing === 0) return newBlock(CONSTANT, 0, least, divisor);
  if (most - least >= 2 ** 31) return undefined;

  const width = widthFor(most - least);
  const base = least - 1;
  const block = newBlock(width, values.length, base, divisor);
  const cells = new INTEGERS[width](block.buffer, HEADER_BYTES, values.length);
  // NaN is stored as zero.
  if (divisor === 1) for (let row = 0; row < values.length; row++) cells[row] = values[row] - base;
  else for (let row = 0; row < values.length; row++) cells[row] = Math.round(values[row] * divisor) - base;
  return block;
}

export function encodeNumbers(values: Float64Array): Uint8Array {
  for (const divisor of DIVISORS) {
    const block = encodeScaled(values, divisor);
    if (block) return block;
  }
  const block = newBlock(DOUBLES, values.length, 0, 1);
  new Float64Array(block.buffer, HEADER_BYTES).set(values);
  return block;
}

const VALUE_OF_BYTE = new Float64Array(256).fill(NaN);

function lookUp(cells: Uint8Array, values: Float64Array, into: Float64Array): void {
  for (let row = 0; row < into.length; row++) into[row] = values[cells[row]];
}

/** `block` must start at the start of its buffer. */
export function decodeNumbers(block: Uint8Array<ArrayBuffer>, into: Float64Array): void {
  const [width, base, divisor] = new Float64Array(block.buffer, 0, 3);
  if (width === CONSTANT) into.fill(base / divisor);
  else if (width === DOUBLES) into.set(new Float64Array(block.buffer, HEADER_BYTES, into.length));
  else if (width === 1) {
    for (let cell = 1; cell < VALUE_OF_BYTE.length; cell++) VALUE_OF_BYTE[cell] = (cell + base) / divisor;
    lookUp(block.subarray(HEADER_BYTES), VALUE_OF_BYTE, into);
  } else {
    into.set(new INTEGERS[width as IntegerWidth](block.buffer, HEADER_BYTES, into.length));
    for (let row = 0; row < into.length; row++) into[row] = into[row] === 0 ? NaN : (into[row] + base) / divisor;
  }
}

/** Codes below `levelCount`. With `ownLevels`, the block carries its dictionary after them. */
export function encodeCodes(codes: Int32Array, levelCount: number, ownLevels?: readonly string[]): Uint8Array {
  const width = widthFor(levelCount - 1);
  const block = newBlock(width, codes.length, -1, 1);
  const cells = new INTEGERS[width](block.buffer, HEADER_BYTES, codes.length);
  for (let row = 0; row < codes.length; row++) cells[row] = codes[row] + 1;
  return ownLevels ? Buffer.concat([block, Buffer.from(JSON.stringify(ownLevels))]) : block;
}

/** Returns the block's own levels, if it has any. */
export function decodeCodes(block: Uint8Array<ArrayBuffer>, into: Int32Array): string[] | undefined {
  const width = new Float64Array(block.buffer, 0, 1)[0] as IntegerWidth;
  into.set(new INTEGERS[width](block.buffer, HEADER_BYTES, into.length));
  for (let row = 0; row < into.length; row++) into[row]--;
  const end = paddedBytes(width, into.length);
  return block.length > end ? (JSON.parse(new TextDecoder().decode(block.subarray(end))) as string[]) : undefined;
}
