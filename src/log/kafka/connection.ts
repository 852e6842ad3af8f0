import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { codeOf, Failure, messageOf } from '../../system/errors.js';
import { ConnectionLost } from './faults.js';
import { type Address, Broker, type Channel, ConnectionPool, type Exchange, silentLogger } from './kafkajs.js';
import type { Settings } from './settings.js';

const CONNECT_TIMEOUT_MS = 8000;
export const REQUEST_TIMEOUT_MS = 30_000;

export type Request<Reply> = (broker: Broker, send: <R>(exchange: Exchange<R>) => Promise<R>) => Promise<Reply>;

export const nameOf = ({ host, port }: Address): string => (isIP(host) === 6 ? `[${host}]:${port}` : `${host}:${port}`);

/** One socket to one broker. It never reconnects: after a fault it is `closed`, and its owner makes another. */
export class Connection {
  closed = false;
  /** Requests that wait for their reply. A broker answers those of one socket in turn. */
  load = 0;
  private readonly waiting = new Set<(reason: string) => void>();
  private readonly broker: Broker;
  private readonly channel: Channel;
  private readonly ready: Promise<void>;
  private socket?: Socket;

  constructor(
    private readonly address: Address,
    private readonly settings: Settings,
  ) {
    const connectionPool = new ConnectionPool({
      ...address,
      logger: silentLogger,
      clientId: 'groundstop',
      sasl: settings.sasl,
      connectionTimeout: 2 * CONNECT_TIMEOUT_MS,
      requestTimeout: REQUEST_TIMEOUT_MS,
      enforceRequestTimeout: false,
      socketFactory: ({ onConnect }) => this.openSocket(onConnect),
    });
    this.channel = connectionPool.pool[0];
    stopIdleTimer(this.channel);
    this.broker = new Broker({ connectionPool, logger: silentLogger });
    this.ready = this.guard(() => this.broker.connect(), CONNECT_TIMEOUT_MS, false).catch((error: unknown) => {
      this.close();
      throw error instanceof ConnectionLost ? error : this.refusedLogin(error);
    });
  }

  async call<Reply>(request: Request<Reply>, timeoutMs = REQUEST_TIMEOUT_MS): Promise<Reply> {
    this.load++;
    try {
      await this.ready;
      return await this.guard(() => request(this.broker, (exchange) => this.channel.send(exchange)), timeoutMs, true);
    } finally {
      this.load--;
    }
  }

  close(reason = 'the connection was closed'): void {
    if (this.closed) return;
    this.closed = true;
    for (const fail of this.waiting) fail(reason);
    // Given an error, kafkajs drops its timers too.
    this.socket?.destroy(new Error(reason));
  }

  private guard<Reply>(start: () => Promise<Reply>, timeoutMs: number, sent: boolean): Promise<Reply> {
    const lost = (reason: string): Error => new ConnectionLost(`${nameOf(this.address)}: ${reason}`, sent);
    if (this.closed) return Promise.reject(lost('the connection was closed'));
    const timer = setTimeout(() => this.close(`no answer in ${Math.round(timeoutMs / 1000)} s`), timeoutMs);
    let fail: (reason: string) => void;
    return new Promise<Reply>((resolve, reject) => {
      this.waiting.add((fail = (reason) => reject(lost(reason))));
      start().then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
      this.waiting.delete(fail);
    });
  }

  private openSocket(onConnect: () => void): Socket {
    if (this.closed) throw new Error('The connection was closed.');
    const { address } = this;
    const { tls } = this.settings;
    const servername = isIP(address.host) ? undefined : address.host;
    const socket = tls ? connectTls({ ...address, ...tls, servername }, onConnect) : connect(address, onConnect);
    // The timer of each request keeps the process alive, so an idle socket need not.
    socket.setNoDelay(true).setKeepAlive(true, 60_000).unref();
    socket.on('error', (error) => this.close(describeSocketError(error)));
    socket.on('end', () => this.close('the broker closed the connection'));
    return (this.socket = socket);
  }

  private refusedLogin(error: unknown): Failure {
    const { sasl } = this.settings;
    const login = sasl && 'username' in sasl ? `the login of "${sasl.username}"` : 'the connection';
    const advice = sasl ? ' Check --sasl-username, the password and --sasl-mechanism.' : '';
    const cause = messageOf(error).replace(/^SASL .*? authentication failed: |\.$/g, '');
    return new Failure(`Kafka at ${nameOf(this.address)} refused ${login}: ${cause}.${advice}`);
  }
}

function describeSocketError(error: Error & { reason?: string }): string {
  if (codeOf(error) === 'ECONNREFUSED') return 'connection refused';
  if (codeOf(error) === 'ENOTFOUND') return 'no such host';
  return error.reason ?? error.message;
}

/** After a reply, kafkajs 2.2.4 polls its queue of throttled requests every millisecond for good, even when empty. */
function stopIdleTimer({ requestQueue }: Channel): void {
  const schedule = requestQueue.scheduleCheckPendingRequests.bind(requestQueue);
  requestQueue.scheduleCheckPendingRequests = () => {
    if (requestQueue.pending.length > 0) schedule();
  };
}
