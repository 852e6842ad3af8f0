import type { CacheDescription } from '../../models/cache/layout.js';
import type { Order } from '../../models/local/shardHost.js';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { Thread } from '../../system/thread.js';
import type { KernelApi } from './kernelThread.js';

/** One shard of one job, on the thread that keeps its sessions. */
export interface Seat {
  /** Gives the answer as it goes into the log. */
  obey(order: Order): Promise<Uint8Array>;
  leave(): Promise<void>;
}

interface Member {
  readonly thread: Thread<KernelApi>;
  seats: number;
}

/** The threads that run kernels. The main thread stays free for heartbeats. */
export class KernelPool {
  private members: Member[] = [];
  private seatCount = 0;

  constructor(
    private readonly threads: number,
    private readonly scratch: string,
  ) {}

  async seat(cache: CacheDescription): Promise<Seat> {
    const member = this.leastBusy();
    const { thread } = member;
    const [seat, scratch] = [this.seatCount++, makeScratch(this.scratch)];
    member.seats++;
    const leave = async (): Promise<void> => {
      member.seats--;
      // Leaving fails only if the thread has died, as for lack of memory. The next job then gets a new one.
      await thread.call('leave', seat).catch(() => {
        this.members = this.members.filter((other) => other !== member);
        return thread.close();
      });
      removeScratch(scratch);
    };
    await thread.call('seat', { seat, cache, scratch }).catch(async (error: unknown) => {
      await leave();
      throw error;
    });
    return { obey: (order) => thread.call('obey', { seat, order }), leave };
  }

  /** Starts the first thread ahead of the first job. */
  warmUp(): void {
    this.leastBusy();
  }

  async close(): Promise<void> {
    await Promise.all(this.members.map(({ thread }) => thread.close()));
  }

  private leastBusy(): Member {
    if (this.members.length < this.threads && this.members.every(({ seats }) => seats > 0)) {
      this.members.push({ thread: new Thread(new URL('./kernelThread.js', import.meta.url)), seats: 0 });
    }
    return this.members.reduce((least, member) => (member.seats < least.seats ? member : least));
  }
}
