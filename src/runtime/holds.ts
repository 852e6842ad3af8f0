import type { Position } from '../log/contract.js';
import { placeOf } from './cuts.js';
import type { Parcel } from './machine.js';
import type { Topology } from './topology.js';

interface Hold extends Position {
  /** The watermark after which none of the parcel's records is needed. */
  readonly neededThrough: number;
}

/** Knows which parcels still have records in a task's memory or store, and so where a restart must read from. */
export class Holds {
  private readonly queues = new Map<string, Hold[]>();

  constructor(private readonly topology: Topology) {}

  add(parcels: readonly Parcel[], latest: readonly number[]): void {
    parcels.forEach(({ topic, partition, offsets }, i) => {
      const neededThrough = latest[i] + (this.topology.reads[topic].storedFor ?? 0);
      const queue = this.queues.get(placeOf({ topic, partition })) ?? [];
      this.queues.set(placeOf({ topic, partition }), queue);
      // A parcel that ends before an earlier one does can never be the first that is needed.
      if (neededThrough > (queue.at(-1)?.neededThrough ?? -Infinity)) {
        queue.push({ topic, partition, offset: offsets[0], neededThrough });
      }
    });
  }

  /** For each partition with records that are needed at a watermark, the offset of the first such parcel. */
  at(watermark: number): Position[] {
    return [...this.queues.values()].flatMap((queue) => {
      while (queue.length > 0 && queue[0].neededThrough < watermark) queue.shift();
      return queue.slice(0, 1).map(({ topic, partition, offset }) => ({ topic, partition, offset }));
    });
  }
}
