import type { Data } from '../../models/passes.js';
import { memoryKey, setupKey, setupSchema, type Step } from '../orders.js';
import type { Board } from './board.js';
import type { Seat } from './kernelPool.js';

/** A shard's kernel sessions for one job. One that it lacks is rebuilt from its setup and the remembered requests. */
export class Sessions {
  /** For each open session, how many remembered requests it has had. */
  private readonly remembered = new Map<number, number>();

  constructor(
    private readonly board: Board,
    private readonly id: string,
    readonly term: string,
    readonly seat: Seat,
  ) {}

  async answer(step: Extract<Step, { do: 'pass' }>, signal: AbortSignal): Promise<Uint8Array> {
    const { board, id, seat } = this;
    const at = { pass: step.session, shard: 0 };
    for (const session of this.remembered.keys()) {
      if (step.open.includes(session)) continue;
      this.remembered.delete(session);
      await seat.obey({ do: 'close', pass: session, shard: 0 });
    }
    if (!this.remembered.has(step.session)) {
      await seat.obey({ do: 'open', ...at, ...setupSchema.parse(board.valueOf(setupKey(id, step.session))) });
    }
    for (let index = this.remembered.get(step.session) ?? 0; index < step.remembered; index++) {
      signal.throwIfAborted();
      await seat.obey({ do: 'ask', ...at, request: board.valueOf(memoryKey(id, step.session, index)) as Data });
    }
    this.remembered.set(step.session, step.remembered + Number(step.remember));
    return seat.obey({ do: 'ask', ...at, request: step.request });
  }
}
