import { parseNumber } from '../../files/cells.js';
import type { Rows } from '../../files/rows.js';
import { noMeasures, type Measure, type Measures } from './collector.js';
import type { Dialect } from './dialects.js';
import { columnFinder } from './recognise.js';
import { TRACE, type Converter } from './units.js';

/** Gives a row's measures, valid until the next call, or the reason that it has none. */
export type MeasureReader = (rows: Rows) => Measures | string;

interface Field {
  readonly measure: Measure;
  readonly column: number;
  readonly convert: Converter;
}

/** The lowest layer that is broken, overcast or hides the sky. `BKN045` in QCLCD is `BKN:07 45` in LCD. */
const CEILING_LAYER = /(?:BKN|OVC|VV)(?::\d\ds? )?(?!:)(\d+(?:[.,]\d+)?)/i;
const CEILING_COVER = /^(BKN|OVC|VV)/i;

/** NaN if the cell is missing, and undefined if it cannot be read. */
function readField(rows: Rows, { measure, column, convert }: Field): number | undefined {
  const plain = rows.number(column);
  if (!Number.isNaN(plain)) return convert(plain);
  if (rows.isMissing(column)) return NaN;
  // NOAA marks a suspect value with `s`, a variable one with `V`, and one that it withholds with `*`.
  const text = rows.text(column).replace(/[sV]{1,2}$/i, '');
  if (text === '' || text === '*') return NaN;
  if (measure === 'Precipitation' && text.toUpperCase() === 'T') return TRACE;
  const marked = parseNumber(text, rows.decimal);
  return Number.isNaN(marked) ? undefined : convert(marked);
}

function ceilingReader(header: readonly string[], { sky, layers = [] }: Dialect): ((rows: Rows) => number) | undefined {
  const find = columnFinder(header);
  for (const [name, convert] of Object.entries(sky ?? {})) {
    const column = find(name);
    // Heights are reported in hundreds of feet, which LCD version 2 turns into metres and rounds.
    const rounded = (height: string) => Math.round(convert(Number(height.replace(',', '.'))) / 100) * 100;
    return (rows) => rounded(CEILING_LAYER.exec(rows.text(column))?.[1] ?? 'NaN');
  }
  if (layers.length === 0) return undefined;
  const columns = layers.map(([cover, height]) => ({ cover: find(cover), height: find(height) }));
  return (rows) => rows.number(columns.find(({ cover }) => CEILING_COVER.test(rows.text(cover)))?.height ?? -1);
}

/** Undefined if the file has none of the dialect's measures. */
export function measureReader(header: readonly string[], dialect: Dialect): MeasureReader | undefined {
  const find = columnFinder(header);
  const fields = Object.entries(dialect.measures)
    .flatMap(([measure, columns]) =>
      Object.entries(columns).map(([name, convert]) => ({ measure: measure as Measure, column: find(name), convert })),
    )
    .filter(({ column }) => column >= 0);
  if (fields.length === 0) return undefined;
  const ceilingOf = ceilingReader(header, dialect);
  const reportType = find(...(dialect.reportType ?? []));
  const dryIfBlank = dialect.blankIsDry ? fields.find(({ measure }) => measure === 'Precipitation') : undefined;
  const measures = noMeasures();

  return (rows) => {
    let found: Measure | undefined;
    for (const field of fields) {
      if (field.measure === found) continue;
      const value = readField(rows, field);
      if (value === undefined) return `bad number: ${header[field.column]} is ${rows.text(field.column).slice(0, 40)}`;
      measures[field.measure] = value;
      if (!Number.isNaN(value)) found = field.measure;
    }
    if (ceilingOf) measures.Ceiling = ceilingOf(rows);
    if (dryIfBlank && rows.text(dryIfBlank.column) === '' && rows.text(reportType) !== 'SP') measures.Precipitation = 0;
    return measures;
  };
}
