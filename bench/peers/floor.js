// The least that any reader of these files must do: on one thread, unzip them and count their cells.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

const [NEWLINE, COMMA] = [10, 44];

function countIn(bytes) {
  let [lines, commas] = [0, 0];
  for (let at = 0; at < bytes.length; at++) {
    lines += +(bytes[at] === NEWLINE);
    commas += +(bytes[at] === COMMA);
  }
  return { lines, commas };
}

const total = { flights: 0, cells: 0 };
for (const file of process.argv.slice(2)) {
  const { lines, commas } = countIn(gunzipSync(readFileSync(file), { chunkSize: 1 << 20 }));
  total.flights += lines - 1;
  total.cells += lines + commas;
}
console.log(JSON.stringify(total));
