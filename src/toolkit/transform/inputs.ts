// Makes each table that a query names a view in DuckDB.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../system/errors.js';
import type { Engine, Relation } from '../../tables/duckdb/engine.js';
import { relationOf } from '../../tables/duckdb/relation.js';
import { quoteName } from '../../tables/duckdb/sql.js';
import { stage } from '../../tables/duckdb/stage.js';
import { findOrigin, openOrigin, type Origin } from '../../tables/open.js';
import { checkTypeNames, type Reading } from '../../tables/reading.js';
import type { Watch } from '../../system/work.js';

/** The table of the sources that were given no name. */
const UNNAMED = 'data';

export type Inputs = ReadonlyMap<string, Origin>;

/** `trips=a.csv b.csv fares=c.csv`: a name holds until the next one, so that a shell may expand a glob. */
export async function findInputs(args: readonly string[], watch: Watch): Promise<Inputs> {
  const sources = new Map<string, string[]>();
  let name = UNNAMED;
  for (const argument of args) {
    // A Hive folder, such as Year=2013, looks like a name and a file.
    const isPath = existsSync(argument.split(/[\\/]/)[0]) || /^\w+=[^\\/]*\*[^\\/.]*([\\/]|$)/.test(argument);
    const named = isPath ? null : /^([\p{L}_][\p{L}\p{N}_]*)=(.+)$/u.exec(argument);
    name = named?.[1].toLowerCase() ?? name;
    sources.set(name, [...(sources.get(name) ?? []), named?.[2] ?? argument]);
  }
  if (sources.size === 0) sources.set(UNNAMED, []);
  const inputs = new Map<string, Origin>();
  for (const [each, list] of sources) inputs.set(each, await findOrigin(list, watch));
  return inputs;
}

/** The string at `key` in every node of a syntax tree, in lower case. */
function namesAt(key: string, tree: unknown): string[] {
  if (typeof tree !== 'object' || tree === null) return [];
  return Object.entries(tree).flatMap(([each, child]) =>
    each === key && typeof child === 'string' && child !== '' ? [child.toLowerCase()] : namesAt(key, child),
  );
}

/** Beside the given names, a query may use an unnamed file's own name, or that of a table in an unnamed database. */
function resolve(name: string, inputs: Inputs): { origin: Origin; table?: string } | undefined {
  const origin = inputs.get(name);
  if (origin) return { origin };
  const unnamed = inputs.get(UNNAMED);
  if (!unnamed || !('files' in unnamed)) return undefined;
  if (unnamed.files.every(({ format }) => format === 'sqlite' || format === 'duckdb'))
    return { origin: unnamed, table: name };
  const files = unnamed.files.filter((file) => basename(file.name).split('.')[0].toLowerCase() === name);
  return files.length > 0 ? { origin: { files } } : undefined;
}

async function relationFor(engine: Engine, origin: Origin, reading: Reading): Promise<Relation> {
  const { where } = reading.options;
  if ('files' in origin && ['parquet', 'duckdb'].includes(origin.files[0].format)) {
    const relation = await relationOf(engine, origin.files, reading);
    if (!where) return relation;
    const filtered = `FROM ${relation.sql} WHERE (\n${where}\n)`;
    await engine.parse(filtered, '--where');
    return { ...relation, sql: `(${filtered})`, columns: await engine.describe(`(${filtered})`, '--where') };
  }
  // A declared column may belong to another input, so `queryInputs` checks the names.
  const table = await openOrigin(origin, { ...reading, options: { ...reading.options, type: undefined } });
  try {
    return await stage(engine, table.source, reading.declared);
  } finally {
    await table.close();
  }
}

/** The result of the query over the inputs, or without a query, the one input. */
export async function queryInputs(
  engine: Engine,
  inputs: Inputs,
  sql: string | undefined,
  reading: Reading,
): Promise<Relation> {
  const known = [...inputs.keys()].join(', ');
  if (inputs.size > 1 && sql === undefined) throw new InputError(`Say with --sql how to combine ${known}.`);
  if (inputs.size > 1 && reading.options.where)
    throw new InputError('With several inputs, put the condition of --where in --sql.');
  const checkTypes = (relations: readonly Relation[]): void =>
    checkTypeNames(
      reading.options,
      relations.flatMap(({ columns }) => columns.map(({ name }) => name)),
    );
  if (sql === undefined) {
    const relation = await relationFor(engine, [...inputs.values()][0], reading);
    checkTypes([relation]);
    return relation;
  }

  const query = sql.replace(/[\s;]+$/, '');
  const tree = await engine.parse(query, '--sql');
  const definedByWith = namesAt('key', tree);
  const views: Relation[] = [];
  for (const name of new Set(namesAt('table_name', tree))) {
    const found = inputs.has(name) || !definedByWith.includes(name) ? resolve(name, inputs) : undefined;
    if (!found) continue;
    const options = { ...reading.options, table: found.table ?? reading.options.table };
    const relation = await relationFor(engine, found.origin, { ...reading, options });
    await engine.run(`CREATE VIEW ${quoteName(name)} AS FROM ${relation.sql}`, relation.subject);
    views.push(relation);
  }
  checkTypes(views);
  const relation = `(\n${query}\n)`;
  try {
    return { sql: relation, subject: '--sql', columns: await engine.describe(relation, '--sql') };
  } catch (error) {
    const unknown = /Table with name (.+) does not exist/.exec(String(error))?.[1];
    if (unknown === undefined) throw error;
    throw new InputError(`--sql reads ${unknown}, but the inputs are: ${known}. Name one with --data ${unknown}=FILE.`);
  }
}
