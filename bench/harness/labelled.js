// The table that the models are fitted to: the flights of bts-1995 that have a label, in order of departure.
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { dataSet } from './flights.js';
import { cachedFolder } from './places.js';

const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

async function copy(query, file, format = 'header') {
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  await connection.run(`copy (${query}) to ${quoted(file)} (${format})`);
  connection.closeSync();
  database.closeSync();
}

export async function labelledFlights(options) {
  const { id, flights } = await dataSet('bts-1995', options);
  // Where the scheduled times are missing, the actual hour is near enough for a test of speed.
  const hour = (end) => `if(CRSDepTime = 0 and CRSArrTime = 0, ${end}Time, CRS${end}Time) // 100 % 24`;
  const query = `
    select (ArrDelay >= 15)::int as ArrDel15, Month, DayofMonth as DayOfMonth, DayOfWeek, UniqueCarrier as Carrier,
      Origin, Dest, ${hour('Dep')} as DepHour, ${hour('Arr')} as ArrHour, coalesce(Distance, 0) as Distance
    from read_csv([${flights.map(quoted)}], nullstr = 'NA')
    where ArrDelay is not null and DepHour is not null and ArrHour is not null
    order by Month, DayOfMonth, DepHour, CRSDepTime, Carrier, FlightNum, Origin, Dest, ArrDelay`;
  const folder = await cachedFolder(`${id}-labelled`, (draft) => copy(query, join(draft, 'table.csv')));
  return { id: `${id}-labelled`, file: join(folder, 'table.csv') };
}

/** Another file made from the table. `query` calls it `flights`. */
export async function derive(table, name, query, format) {
  const id = `${table.id}-${name}`;
  const whole = `with flights as (from read_csv(${quoted(table.file)})) ${query}`;
  const folder = await cachedFolder(id, (draft) => copy(whole, join(draft, 'table.csv'), format));
  return { id, file: join(folder, 'table.csv') };
}
