import type { Data, Dataset, Kernel, Passes } from '../../models/passes.js';
import { InputError } from '../../system/errors.js';
import { checkRowCount } from '../../training/storedTable.js';
import { openTopicTable } from '../../training/topicTable.js';
import { pack } from '../messages.js';
import { memoryKey, setupKey } from '../orders.js';
import type { Rows } from '../request.js';
import { ORDERS } from '../topics.js';
import type { Lead, Shards } from './shards.js';

export type Loaded = { readonly rows: number; readonly warnings: readonly string[] };

/** Has the workers cache their rows, and gives the table that they hold together. */
export async function clusterDataset({ log, id, reporter }: Lead, shards: Shards, source: Rows): Promise<Dataset> {
  const table = await openTopicTable(log, source.topic, source);
  reporter.progress.phase = 'Reading';
  const { rows, warnings } = await shards.ask<Loaded>({ do: 'load' }, (a, b) => ({
    rows: a.rows + b.rows,
    warnings: [...a.warnings, ...b.warnings],
  }));
  for (const warning of warnings) reporter.say('warning', warning);
  checkRowCount(source.topic, table.declaredRows, rows);
  if (rows === 0) throw new InputError(`topic:${source.topic} has no rows yet.`);
  Object.assign(reporter.progress, { rows, phase: 'Surveying' });

  const open = new Set<number>();
  let sessions = 0;
  return {
    columns: table.columns.filter(({ name }) => source.columns.includes(name)),
    rows,
    async open<Setup extends Data, Request extends Data, Partial extends Data>(
      kernel: Kernel<Setup, Request, Partial>,
      setup: Setup,
    ): Promise<Passes<Request, Partial>> {
      const session = sessions++;
      const unsent = [pack(ORDERS, setupKey(id, session), { kernel: kernel.name, setup })];
      let remembered = 0;
      open.add(session);
      return {
        ask(request, { remember = false } = {}) {
          const step = { do: 'pass', session, open: [...open], remembered, remember, request } as const;
          if (remember) unsent.push(pack(ORDERS, memoryKey(id, session, remembered++), request));
          return shards.ask<Partial>(step, (into, other) => kernel.merge(into, other), unsent.splice(0));
        },
        close: async () => void open.delete(session),
      };
    },
    close: async () => open.clear(),
  };
}
