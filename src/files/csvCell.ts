const NEEDS_CARE = /^[=+\-@\s]|[",;\t\r\n]| $/;
const FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

/**
 * One cell of a CSV file. Text that a spreadsheet would run as a formula is led by an apostrophe; a signed number
 * is left alone. Null and NaN are empty.
 */
export function csvCell(value: string | number | boolean | null | undefined): string {
  if (typeof value !== 'string') return value === null || value === undefined || value !== value ? '' : String(value);
  if (!NEEDS_CARE.test(value) || NUMBER.test(value)) return value;
  const text = FORMULA.test(value) ? `'${value}` : value;
  // Semicolons and tabs are quoted too, since some spreadsheets split there.
  return /[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(values: readonly Parameters<typeof csvCell>[0][]): string {
  return `${values.map(csvCell).join(',')}\n`;
}

/** Takes off the apostrophe that `csvCell` put before a formula. */
export function unguard(text: string): string {
  return text.startsWith("'") && FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}
