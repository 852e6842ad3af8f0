import { asBuffer, Thread } from '../system/thread.js';
import type { Checkpoint, Feed, MachineSetup, Yield } from './machine.js';
import type { MachineApi } from './machineThread.js';
import type { Topology } from './topology.js';

/** A `Machine` in another thread. Calls run in the order in which they are made. */
export interface RemoteMachine {
  feed(feed: Feed): Promise<Yield>;
  checkpoint(): Promise<Checkpoint | undefined>;
  close(token: string | undefined): Promise<void>;
}

/** Runs the flows of one topology's tasks in a thread, so that the main thread is free for the log and for heartbeats. */
export class MachineHost {
  // The records of a few steps fit, so most die young.
  private readonly thread = new Thread<MachineApi>(new URL('./machineThread.js', import.meta.url), { youngHeapMb: 48 });
  private opened = 0;

  constructor(private readonly topology: Topology) {}

  async open(setup: MachineSetup): Promise<RemoteMachine> {
    const id = this.opened++;
    await this.thread.call('open', { id, name: this.topology.name, setup });
    return {
      feed: (feed) => this.feed(id, feed),
      checkpoint: () => this.thread.call('checkpoint', { id }),
      close: (token) => this.thread.call('close', { id, token }),
    };
  }

  close(): Promise<void> {
    return this.thread.close();
  }

  private async feed(id: number, feed: Feed): Promise<Yield> {
    // A parcel is often a small view of a large fetch, all of which would be cloned with it.
    const parcels = feed.parcels.map((parcel) => {
      const bytes = Buffer.allocUnsafeSlow(parcel.records.bytes.length);
      bytes.set(parcel.records.bytes);
      return { ...parcel, offsets: parcel.offsets.slice(), records: { count: parcel.records.count, bytes } };
    });
    const buffers = parcels.flatMap(({ offsets, records }) => [offsets.buffer, records.bytes.buffer as ArrayBuffer]);
    const result = await this.thread.call('feed', { id, feed: { ...feed, parcels } }, { transfer: buffers });
    return {
      ...result,
      appends: result.appends.map(({ records, ...place }) => {
        return { ...place, records: { count: records.count, bytes: asBuffer(records.bytes) } };
      }),
      deadLetters: result.deadLetters.map((letter) => ({ ...letter, Value: letter.Value && asBuffer(letter.Value) })),
    };
  }
}
