import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { withTable } from '#src/tables/open.js';
import { scratch } from './cli.js';

/** Writes files into a new folder. The result gives the path of a name in it. */
export function folderWith(files = {}) {
  const folder = scratch();
  const at = (name = '') => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  return at;
}

/** A whole table as plain arrays, with null for missing, and the warnings that reading it gave. */
export async function readAll(sources, options = {}, mayBeText = undefined) {
  const warnings = [];
  const read = async (table) => {
    const columns = Object.fromEntries(table.columns.map(({ name }) => [name, []]));
    for await (const chunk of table.chunks()) {
      for (const [name, { kind, values, codes, levels }] of chunk.columns) {
        if (kind === 'number') values.forEach((value) => columns[name].push(Number.isNaN(value) ? null : value));
        else codes.forEach((code) => columns[name].push(code < 0 ? null : levels[code]));
      }
    }
    return { columns, info: table.columns, rowsRejected: table.rowsRejected, warnings };
  };
  return withTable([sources].flat(), options, { warn: (message) => warnings.push(message) }, read, mayBeText);
}

/** `count` lines, each made from its number. */
export function lines(count, line) {
  return Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
}

export function refusal(message) {
  return { name: 'InputError', message };
}
