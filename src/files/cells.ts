// Parsers for the text of one cell. Each gives NaN for what it cannot read.

export type DecimalMark = '.' | ',';

const MISSING = /^(|NA|N\/A|#N\/A|<NA>|NaN|NaT|NULL|None|M|\\N|-|\.)$/i;

/** Whether the text is one of the usual ways to write that there is no value. */
export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([,'’ ]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.'’ ]\d{3})+(,\d*)?$/,
};

/** A number, perhaps with its thousands grouped, or negative in an accountant's way: `(7)`, `7-`. */
export function parseNumber(cell: string, decimal: DecimalMark = '.'): number {
  let text = (/[^ -~]/.test(cell) ? cell.normalize('NFKC').replace('\u2212', '-') : cell).trim();
  if (text.endsWith(')') || text.endsWith('-')) text = text.replace(/^\((\d.*)\)$|^(\d.*)-$/, '-$1$2');
  if (GROUPED[decimal].test(text)) text = text.replace(decimal === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '');
  if (decimal === ',') text = text.replace(',', '.');
  return PLAIN.test(text) ? Number(text) : NaN;
}

/** Minutes after midnight for a clock written as the number `hhmm`. 2400 is 1440. */
export function clockFromNumber(hhmm: number): number {
  if (!(hhmm >= 0 && hhmm <= 2400) || (hhmm | 0) !== hhmm) return NaN;
  const hours = (hhmm / 100) | 0;
  const minutes = hhmm - hours * 100;
  return minutes < 60 ? hours * 60 + minutes : NaN;
}

/** Minutes after midnight for `515`, `0515`, `515.0`, `05:15`, `5:15:00` or `5:15 AM`. Seconds give a fraction. */
export function parseClock(cell: string, decimal: DecimalMark = '.'): number {
  const match = /^(\d{1,2})[:h](\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?$/i.exec(cell.trim());
  if (!match) return clockFromNumber(parseNumber(cell, decimal));
  let hours = Number(match[1]);
  const seconds = Number(match[3] ?? 0);
  if (seconds >= 60 || (match[4] && hours > 12)) return NaN;
  if (match[4]) hours = (hours % 12) + (match[4].toLowerCase() === 'p' ? 12 : 0);
  return clockFromNumber(hours * 100 + Number(match[2])) + seconds / 60;
}

/** 1 or 0 for a number, `true`, `yes` and the like. */
export function parseFlag(cell: string, decimal: DecimalMark = '.'): number {
  if (/^(t|true|y|yes)$/i.test(cell)) return 1;
  if (/^(f|false|n|no)$/i.test(cell)) return 0;
  const value = parseNumber(cell, decimal);
  return value === 0 || value === 1 ? value : NaN;
}
