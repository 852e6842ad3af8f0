import { EventEmitter, once } from 'node:events';
import type { Log } from '../../log/contract.js';
import { Failure } from '../../system/errors.js';
import { type Entry, isOpen, Ledger } from '../ledger.js';
import { Inbox, type Message } from '../messages.js';
import { type Order, orderKey, orderSchema } from '../orders.js';
import type { JobRequest } from '../request.js';
import { persist } from '../retry.js';
import { ORDERS } from '../topics.js';

export type OpenJob = Entry & { readonly request: JobRequest };

/** The jobs and their orders, which a worker follows once for all its partitions. */
export class Board {
  readonly ledger: Ledger;
  private readonly inbox: Inbox;
  private readonly messages = new Map<string, Message>();
  private readonly orders = new Map<string, Order>();
  private readonly changes = new EventEmitter().setMaxListeners(0);

  constructor(private readonly log: Log) {
    this.ledger = new Ledger(log, false);
    this.inbox = new Inbox(log, ORDERS);
  }

  openJobs(): OpenJob[] {
    return this.ledger.all().filter(isOpen);
  }

  orderOf(id: string): Order | undefined {
    return this.orders.get(id);
  }

  /** A setup or a remembered request. They are written before the order that needs them. */
  valueOf(key: string): unknown {
    const message = this.messages.get(key);
    if (!message) throw new Failure(`The record ${key} is gone from ${ORDERS.name}. Submit the job again.`);
    return message.value();
  }

  async changed(signal: AbortSignal): Promise<void> {
    await once(this.changes, 'change', { signal });
  }

  async refresh(): Promise<void> {
    await Promise.all([this.ledger.advance(), this.readOrders()]);
    this.changes.emit('change');
  }

  async follow(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.log.waitForGrowth([this.ledger.position, this.inbox.position], 5000, signal);
      if (!signal.aborted) await persist(() => this.refresh(), signal);
    }
  }

  private async readOrders(): Promise<void> {
    for (let messages; (messages = await this.inbox.next());) for (const message of messages) this.take(message);
  }

  private take(message: Message): void {
    const { key } = message;
    const [id] = key.split('/');
    if (key !== orderKey(id))
      return void (message.isDeleted ? this.messages.delete(key) : this.messages.set(key, message));
    try {
      this.orders.set(id, orderSchema.parse(message.value()));
    } catch {
      // A tombstone, or nothing that a leader of this version wrote.
      this.orders.delete(id);
    }
  }
}
