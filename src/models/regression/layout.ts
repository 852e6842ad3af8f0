import { cellCount, type Design } from './design.js';

/** A term with factors. Each row has one of its cells, so its slots never meet each other in the Hessian. */
export interface Block {
  readonly term: number;
  readonly firstSlot: number;
  readonly cells: number;
  /** Whether the term has numbers too. Otherwise a row's value is 1. */
  readonly scaled: boolean;
}

/**
 * Where each sum of a pass lies in its one array. The slots are the cells of the blocks, then the dense columns:
 * the ones, the other terms without factors, and any extra columns of the request.
 *
 * After the deviance, each slot has a row: its gradient, then its products with the dense columns. Each slot of a
 * block then has a row of its products with itself and with the slots of all later blocks.
 */
export class Layout {
  /** The scaled ones come last. */
  readonly blocks: Block[] = [];
  readonly denseTerms: readonly number[];
  readonly sparseSlots: number;
  readonly denseSlots: number;
  readonly slots: number;
  /** Two where the ones are the only dense column, else whole cache lines. */
  readonly rowWidth: number;
  readonly rowsEnd: number;
  readonly length: number;
  /** For each slot of a block: add a later slot to this to find their product. */
  readonly pairRows: Int32Array;
  /** For each slot of a block: the first slot after that block. */
  private readonly blockEnds: Int32Array;

  constructor({ terms, variables }: Design, extraColumns = 0, idleTerms: readonly number[] = []) {
    const isFactor = (index: number) => variables[index].type === 'factor';
    let slots = 0;
    for (const scaled of [false, true]) {
      terms.forEach(({ variables: members }, term) => {
        if (!members.some(isFactor) || members.every(isFactor) === scaled) return;
        const cells = cellCount(variables, members);
        this.blocks.push({ term, firstSlot: slots, cells, scaled });
        slots += cells;
      });
    }
    this.denseTerms = terms.flatMap((term, at) =>
      term.variables.some(isFactor) || (at > 0 && idleTerms.includes(at)) ? [] : at,
    );
    this.sparseSlots = slots;
    this.denseSlots = this.denseTerms.length + extraColumns;
    this.slots = slots + this.denseSlots;
    this.rowWidth = this.denseSlots === 1 ? 2 : 8 * Math.ceil((1 + this.denseSlots) / 8);
    this.pairRows = new Int32Array(slots);
    this.blockEnds = new Int32Array(slots);
    // Dense columns are summed in twos, so one more row takes what an odd one's partner adds.
    this.rowsEnd = this.row(this.slots + 1);
    let next = this.rowsEnd;
    for (const { firstSlot, cells } of this.blocks) {
      const end = firstSlot + cells;
      for (let slot = firstSlot; slot < end; slot++, next += 1 + slots - end) {
        this.pairRows[slot] = next + 1 - end;
        this.blockEnds[slot] = end;
      }
    }
    this.length = next;
  }

  /** An idle term is given the slot of the ones. */
  slotOf(term: number, cell: number): number {
    const block = this.blocks.find((candidate) => candidate.term === term);
    return block ? block.firstSlot + cell : this.sparseSlots + Math.max(0, this.denseTerms.indexOf(term));
  }

  /** The place of a slot's gradient. */
  row(slot: number): number {
    return 8 + slot * this.rowWidth;
  }

  /** The place of a scaled slot's product with itself. That of any other is its product with the ones. */
  square(slot: number): number {
    return this.pairRows[slot] + this.blockEnds[slot] - 1;
  }

  /** The weighted sum of products of two slots. */
  product(sums: Float64Array, one: number, other: number): number {
    const low = Math.min(one, other);
    const high = Math.max(one, other);
    if (low >= this.sparseSlots) return sums[this.row(high) + 1 + low - this.sparseSlots];
    if (high >= this.sparseSlots) return sums[this.row(low) + 1 + high - this.sparseSlots];
    if (high >= this.blockEnds[low]) return sums[this.pairRows[low] + high];
    return low === high ? sums[this.square(low)] || sums[this.row(low) + 1] : 0;
  }
}
