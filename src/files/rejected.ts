/** An input row that was set aside. */
export interface Rejected {
  readonly file: string;
  /** From 1, counting every line of the unpacked file. */
  readonly line: number;
  /** The kind of fault, then perhaps `: ` and this row's details, as in `unknown airport: XYZ`. */
  readonly reason: string;
  /** The row as it stood in the file. */
  readonly text: string;
}

/** A reason without its details, to count rows by. */
export function kindOf(reason: string): string {
  const end = reason.indexOf(': ');
  return end < 0 ? reason : reason.slice(0, end);
}
