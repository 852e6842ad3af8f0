import { noSuchColumn } from '../models/columnNames.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import type { Declarations } from './declared.js';
import type { TableOptions } from './options.js';
import type { SetAside } from './setAside.js';
import type { SourceColumn } from './source.js';

/** What every format needs in order to read a table. */
export interface Reading {
  readonly options: TableOptions;
  readonly declared: Declarations;
  /** Columns that an earlier attempt took for numbers, and then found text in. */
  readonly textColumns: ReadonlySet<string>;
  readonly setAside: SetAside;
  readonly watch: Watch;
}

export function applyDeclarations(columns: readonly SourceColumn[], declared: Declarations): SourceColumn[] {
  return columns.map((column) => ({ ...column, ...declared.get(column.name) }));
}

/** Refuses a misspelt `--type`. A types file may describe more columns than one table has. */
export function checkTypeNames({ type = {} }: TableOptions, names: readonly string[]): void {
  const unknown = Object.keys(type).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `--type: ${noSuchColumn(
        unknown,
        names.map((name) => ({ name, kind: 'factor' })),
      )}`,
    );
}
