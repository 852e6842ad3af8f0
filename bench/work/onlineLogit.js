// groundstop's side of the online benchmarks: its CSV reader and the scorer's learner, which no command runs alone.
import { DelayLearner } from '#src/features/learner.js';
import { CellCache } from '#src/files/cellCache.js';
import { listSources } from '#src/files/sources.js';
import { openTable } from '#src/files/table.js';

const [source] = await listSources([process.argv[2]]);
const table = await openTable(source);
const learner = new DelayLearner({ features: 'basic', lead: 0 });
// Codes are read as `replay` reads them: a string is made once for each distinct cell.
const [carriers, origins, dests] = [4, 5, 6].map((column) => new CellCache(column, table.header[column], String));
let [count, loss] = [0, 0];

function testThenTrain(rows) {
  while (rows.next()) {
    const flight = {
      DayOfWeek: rows.number(1),
      DepHour: rows.number(2),
      ArrHour: rows.number(3),
      Carrier: carriers.get(rows),
      Origin: origins.get(rows),
      Dest: dests.get(rows),
    };
    const label = rows.number(0) > 0 ? 1 : 0;
    const example = learner.encode({ flight, origin: null, dest: null }, null);
    const probability = learner.predict(example, 0);
    loss -= Math.log(label ? probability : 1 - probability);
    count++;
    learner.learn(example, 0, label);
  }
}

for await (const rows of table.batches()) testThenTrain(rows);
console.log(JSON.stringify({ rows: count, logLoss: loss / count }));
