import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, Failure, messageOf } from '../../system/errors.js';
import type { Shard } from '../passes.js';
import { binShift } from './bins.js';
import { type Heap, Layout } from './heap.js';
import type { Plan } from './plan.js';

/** A pick names its row in two bytes. */
const MAX_BLOCK_ROWS = 65_536;
/** Leaves room for the rest of a heap below 2^31, beyond which an address would come back negative. */
const MAX_RESIDENT_BYTES = 1.5 * 2 ** 30;

export const TRAINING = 1;
export const VALIDATION = 2;

/** Some rows of a shard: their bins by column, and their state. */
export interface Block {
  readonly address: number;
  readonly rows: number;
  /** `TRAINING`, `VALIDATION`, or 0 for a row that is left out. */
  readonly roles: Uint8Array;
  /** A hash of the seed and the row's number. */
  readonly keys: Int32Array;
  /** Less the mean, so that single precision is enough. */
  readonly responses: Float32Array;
  readonly weights: Float32Array | undefined;
  /** The sum of the trees so far. In a forest, only of those that did not draw the row, which `votes` counts. */
  readonly scores: Float32Array;
  readonly votes: Uint32Array | undefined;
  /** The rows that this round's tree drew, then the others. `drawn` holds the count of the first. */
  readonly order: Uint16Array;
  readonly drawn: Int32Array;
  /** In that order: how often a row was drawn, its gradient and hessian, and its node. */
  readonly draws: Uint8Array;
  readonly gradients: Int32Array;
  readonly nodes: Uint16Array;
}

function blockPlaces(rows: number, { kind, inputs, target }: Plan) {
  const layout = new Layout();
  const state = {
    nodes: layout.take(2 * rows),
    draws: layout.take(rows),
    order: layout.take(2 * rows),
    drawn: layout.take(4),
    gradients: layout.take(8 * rows),
    roles: layout.take(rows),
    keys: layout.take(4 * rows),
    responses: layout.take(4 * rows),
    weights: target.weights === null ? 0 : layout.take(4 * rows),
    scores: layout.take(4 * rows),
    votes: kind === 'forest' ? layout.take(4 * rows) : 0,
  };
  const stateBytes = layout.size;
  const columns = inputs.map((bins) => layout.take(rows << binShift(bins)));
  return { ...state, stateBytes, columns, bytes: layout.size };
}

/** A shard's blocks. As many as the budget allows stay in the heap, and the others take turns in one more place. */
export class Blocks {
  readonly blockRows: number;
  /** Where each input's bins start in a block. */
  readonly columns: readonly number[];
  private readonly places: ReturnType<typeof blockPlaces>;
  private readonly count: number;
  private readonly resident: number;
  private readonly start: number;
  private spill: { readonly folder: string; readonly file: number } | undefined;

  constructor(
    layout: Layout,
    private readonly shard: Shard,
    plan: Plan,
  ) {
    this.count = Math.ceil(shard.rows / MAX_BLOCK_ROWS);
    this.blockRows = Math.ceil(shard.rows / Math.max(1, this.count));
    this.places = blockPlaces(this.blockRows, plan);
    this.columns = this.places.columns;
    const fitting = Math.floor(Math.min(plan.bytesPerRow * shard.rows, MAX_RESIDENT_BYTES) / this.places.bytes);
    const held = Math.max(1, Math.min(fitting, this.count));
    this.resident = held >= this.count ? this.count : held - 1;
    this.start = layout.take(held * this.places.bytes);
  }

  /** Has each block filled, in the order of the rows. */
  fill(heap: Heap, write: (block: Block) => void): void {
    for (let index = 0; index < this.count; index++) {
      const block = this.block(heap, index);
      const spilled = index >= this.resident;
      if (spilled) new Uint8Array(heap.buffer, block.address, this.places.stateBytes).fill(0);
      write(block);
      if (spilled) this.transfer(writeSync, heap, index, 0, this.places.bytes);
    }
  }

  /**
   * Visits each block with the bins of these inputs in place. Work that only follows a tree one level down says so
   * with `descending`: it may then read only what belongs to the round, and change only the nodes.
   */
  visit(heap: Heap, inputs: ReadonlySet<number>, descending: boolean, work: (block: Block) => void): void {
    const { columns, draws, roles, stateBytes, bytes } = this.places;
    for (let index = 0; index < this.count; index++) {
      const spilled = index >= this.resident;
      if (spilled) {
        this.transfer(readSync, heap, index, 0, descending ? roles : stateBytes);
        for (const input of inputs) this.transfer(readSync, heap, index, columns[input], columns[input + 1] ?? bytes);
      }
      work(this.block(heap, index));
      if (spilled) this.transfer(writeSync, heap, index, 0, descending ? draws : stateBytes);
    }
  }

  close(): void {
    if (!this.spill) return;
    closeSync(this.spill.file);
    rmSync(this.spill.folder, { recursive: true, force: true });
    this.spill = undefined;
  }

  private block({ buffer }: Heap, index: number): Block {
    const at = this.places;
    const address = this.start + Math.min(index, this.resident) * at.bytes;
    const rows = Math.min(this.blockRows, this.shard.rows - index * this.blockRows);
    return {
      address,
      rows,
      roles: new Uint8Array(buffer, address + at.roles, rows),
      keys: new Int32Array(buffer, address + at.keys, rows),
      responses: new Float32Array(buffer, address + at.responses, rows),
      weights: at.weights ? new Float32Array(buffer, address + at.weights, rows) : undefined,
      scores: new Float32Array(buffer, address + at.scores, rows),
      votes: at.votes ? new Uint32Array(buffer, address + at.votes, rows) : undefined,
      order: new Uint16Array(buffer, address + at.order, rows),
      drawn: new Int32Array(buffer, address + at.drawn, 1),
      draws: new Uint8Array(buffer, address + at.draws, rows),
      gradients: new Int32Array(buffer, address + at.gradients, 2 * rows),
      nodes: new Uint16Array(buffer, address + at.nodes, rows),
    };
  }

  private transfer(
    move: (file: number, bytes: Uint8Array, offset: number, length: number, position: number) => number,
    heap: Heap,
    index: number,
    from: number,
    to: number,
  ): void {
    const { bytes } = this.places;
    const memory = new Uint8Array(heap.buffer, this.start + this.resident * bytes, bytes);
    try {
      if (!this.spill) {
        const folder = mkdtempSync(join(this.shard.scratch, 'trees-'));
        this.spill = { folder, file: openSync(join(folder, 'blocks'), 'w+') };
      }
      while (from < to) {
        const moved = move(this.spill.file, memory, from, to - from, (index - this.resident) * bytes + from);
        if (moved === 0) throw new Error('the file was cut short');
        from += moved;
      }
    } catch (error) {
      throw new Failure(
        `The trees' rows cannot be kept in ${this.shard.scratch} (${codeOf(error) ?? messageOf(error)}).\n` +
          'Make room there, or allow more with --tree-memory.',
      );
    }
  }
}
