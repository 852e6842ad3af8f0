import { normalName } from '../../files/table.js';
import { InputError } from '../../system/errors.js';
import { DIALECTS, FIELDS, type Dialect, type Field } from './dialects.js';

/** Each field's place in a row, or -1. */
export type Columns = Readonly<Record<Field, number>>;

/** The user's own header for a field. */
export type ColumnMap = Readonly<Partial<Record<Field, string>>>;

/** Reads the values of `--column Name=header`. */
export function parseColumnMap(pairs: readonly string[] = []): ColumnMap {
  const entries = pairs.map((pair) => {
    const [, name = '', header] = /^([^=]*)=(.+)$/s.exec(pair) ?? [];
    const field = FIELDS.find((known) => normalName(known) === normalName(name));
    if (field) return [field, header.trim()];
    throw new InputError(`--column ${pair} names no field. Write Name=header, with one of: ${FIELDS.join(', ')}.`);
  });
  return Object.fromEntries(entries) as ColumnMap;
}

function headersOf(dialect: Dialect, field: Field): string[] {
  return dialect.headers[field]?.split(' ') ?? [];
}

/** The place of a header: as written if there is such a one, else in any spelling. */
export function placeIn(header: readonly string[], name: string): number {
  if (name !== '' && header.includes(name)) return header.indexOf(name);
  const normal = normalName(name);
  return normal === '' ? -1 : header.findIndex((cell) => normalName(cell) === normal);
}

/** The dialect that a header fits best, and where its fields are. */
export function matchColumns(header: readonly string[], map: ColumnMap): { layout: string; columns: Columns } {
  const normal = header.map(normalName);
  // Dialects differ in little but spelling, so that breaks their ties.
  const worth = (name: string): number => (header.includes(name) ? 1.1 : normal.includes(normalName(name)) ? 1 : 0);
  const fit = (dialect: Dialect): number =>
    FIELDS.reduce((sum, field) => sum + Math.max(0, ...headersOf(dialect, field).map(worth)), 0);
  const isOurs = normal.includes('flightid') && normal.includes('scheduleddeparture');
  const ranked = DIALECTS.map((dialect) => ({
    dialect,
    fit: dialect.name === 'groundstop' && !isOurs ? 0 : fit(dialect),
  }))
    .sort((a, b) => b.fit - a.fit)
    .map(({ dialect }) => dialect);
  const mapped = FIELDS.map((field) => placeIn(header, map[field] ?? ''));
  const places = FIELDS.map((field, i) => {
    if (mapped[i] >= 0) return [field, mapped[i]];
    const known = ranked
      .flatMap((dialect) => headersOf(dialect, field))
      .map((name) => normal.indexOf(normalName(name)));
    return [field, known.find((place) => place >= 0 && !mapped.includes(place)) ?? -1];
  });
  const columns = Object.fromEntries(places) as Record<Field, number>;
  // Three numbers cannot be misread, as a date's text can.
  const hasParts = columns.Year >= 0 && columns.Month >= 0 && columns.DayOfMonth >= 0;
  if (hasParts && mapped[FIELDS.indexOf('Date')] < 0) columns.Date = -1;
  else columns.Year = columns.Month = columns.DayOfMonth = -1;
  if (!isOurs) columns.FlightId = -1;
  return { layout: mapped.some((place) => place >= 0) ? 'mapped with --column' : ranked[0].name, columns };
}

/** The error for a file that lacks a required field. */
export function lacks(file: string, field: Field, what: string): InputError {
  const names = new Set(DIALECTS.flatMap((dialect) => headersOf(dialect, field)));
  const parts = field === 'Date' ? '; or year, month and day columns' : '';
  return new InputError(
    `${file} has no ${what}.\nLooked for: ${[...names].join(', ')}${parts}.\nName yours with --column ${field}=NAME.`,
  );
}
