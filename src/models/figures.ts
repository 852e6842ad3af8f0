/** A figure for a report. JSON has no NaN or infinity, so one that does not exist is null. */
export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** To some significant digits, but never fewer than its whole part, and without trailing zeros. */
export function figure(value: number | null | undefined, digits = 7): string {
  if (value === null || value === undefined) return 'NA';
  const size = Math.abs(value);
  if (size >= 10 ** digits && size < 1e15) return value.toFixed(0);
  const rounded = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-4 || size >= 1e15) ? exponential(rounded) : String(rounded);
}

/** With two digits of exponent at least, as R and C print it. */
export function exponential(value: number, decimals?: number): string {
  return value.toExponential(decimals).replace(/e([+-])(\d)$/, 'e$10$2');
}

export function count(value: number): string {
  return value.toLocaleString('en-US');
}

export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** Lines of aligned cells: to the left in the given columns, else to the right. */
export function alignedLines(rows: readonly (readonly string[])[], leftColumns: readonly number[] = [0]): string[] {
  // A level may hold a line break or a terminal's escape code.
  const plain = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ')));
  const widths: number[] = [];
  for (const row of plain) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, cell.length)));
  const pad = (cell: string, at: number) =>
    leftColumns.includes(at) ? cell.padEnd(widths[at]) : cell.padStart(widths[at]);
  return plain.map((row) => row.map(pad).join('  ').trimEnd());
}
