// The worker thread of `MachineHost`.
import { answerCalls, asBuffer } from '../system/thread.js';
import { Handouts } from './handouts.js';
import { Machine } from './machine.js';
import type { DecodedParcel, Feed, MachineSetup, Yield } from './machine.js';
import type { Topology } from './topology.js';

const machines = new Map<number, Machine>();
const broadcasts = new Handouts<DecodedParcel>();
const machine = (id: number): Machine => machines.get(id) as Machine;

const api = {
  async open({ id, name, setup }: { id: number; name: string; setup: MachineSetup }): Promise<void> {
    const module = (await import(`../../topologies/${name}.js`)) as Record<string, Topology>;
    machines.set(id, await Machine.open(module[name], setup, broadcasts));
    broadcasts.takers = machines.size;
  },
  feed({ id, feed }: { id: number; feed: Feed }): Promise<Yield> {
    const parcels = feed.parcels.map((parcel) => {
      return { ...parcel, records: { count: parcel.records.count, bytes: asBuffer(parcel.records.bytes) } };
    });
    return machine(id).feed({ ...feed, parcels });
  },
  checkpoint: ({ id }: { id: number }) => machine(id).checkpoint(),
  async close({ id, token }: { id: number; token: string | undefined }): Promise<void> {
    const closing = machine(id);
    machines.delete(id);
    broadcasts.takers = machines.size;
    await closing.close(token);
  },
};

export type MachineApi = typeof api;

answerCalls(api, (output) => {
  const { appends = [] } = (output ?? {}) as Partial<Yield>;
  return appends.map(({ records }) => records.bytes.buffer as ArrayBuffer);
});
