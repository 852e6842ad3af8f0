/** A chunk from `{ name: values }`. An array with a string in it is a factor, and null is missing. */
export function chunkOf(data) {
  const columns = new Map();
  for (const [name, cells] of Object.entries(data)) {
    if (cells.some((cell) => typeof cell === 'string')) {
      const codeOf = new Map([...new Set(cells)].filter((cell) => cell !== null).map((level, code) => [level, code]));
      const codes = Int32Array.from(cells, (cell) => codeOf.get(cell) ?? -1);
      columns.set(name, { kind: 'factor', codes, levels: [...codeOf.keys()] });
    } else columns.set(name, { kind: 'number', values: Float64Array.from(cells, (cell) => cell ?? NaN) });
  }
  return { rows: Object.values(data)[0].length, columns };
}

/** The same data as a table, cut into chunks of `chunkRows`. */
export function tableOf(data, chunkRows = 10_000) {
  const whole = chunkOf(data);
  const slice = (column, from) =>
    column.kind === 'number'
      ? { ...column, values: column.values.slice(from, from + chunkRows) }
      : { ...column, codes: column.codes.slice(from, from + chunkRows) };
  return {
    columns: [...whole.columns].map(([name, { kind }]) => ({ name, kind })),
    async *chunks(names = [...whole.columns.keys()]) {
      for (let from = 0; from < whole.rows; from += chunkRows) {
        const columns = new Map(names.map((name) => [name, slice(whole.columns.get(name), from)]));
        yield { rows: Math.min(chunkRows, whole.rows - from), columns };
      }
    },
  };
}

/** A table back as `{ name: values }`. */
export async function cellsOf(table) {
  const data = Object.fromEntries(table.columns.map(({ name }) => [name, []]));
  for await (const { columns } of table.chunks()) {
    for (const [name, column] of columns) {
      if (column.kind === 'factor') for (const code of column.codes) data[name].push(column.levels[code] ?? null);
      else for (const value of column.values) data[name].push(Number.isNaN(value) ? null : value);
    }
  }
  return data;
}

/** Repeatable numbers in (0, 1). */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}
