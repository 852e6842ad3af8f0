import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingMessage, Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, Failure, InputError, messageOf } from '../system/errors.js';

export interface Reply {
  readonly status?: number;
  readonly type: string;
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Route {
  readonly method: 'GET' | 'POST';
  readonly path: string;
  answer(request: IncomingMessage, query: URLSearchParams): Reply | Promise<Reply>;
}

export interface Address {
  /** 0 takes any free port. */
  readonly port: number;
  /** Default 127.0.0.1, which only this machine can reach. */
  readonly host?: string;
}

export interface Listening {
  readonly url: string;
  close(): Promise<void>;
}

/** Told of each answer. `path` is that of a route, or undefined if none matched. */
export type Answered = (path: string | undefined, status: number, seconds: number) => void;

/** Thrown by a route to refuse a request. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function jsonReply(value: unknown, status = 200): Reply {
  return { status, type: 'application/json', body: `${JSON.stringify(value)}\n` };
}

async function replyOf(route: Route, request: IncomingMessage, query: string): Promise<Reply> {
  const allowed = route.method === 'GET' ? ['GET', 'HEAD'] : [route.method];
  if (!allowed.includes(request.method ?? '')) {
    const refusal = jsonReply({ error: `${route.path} takes ${route.method}.` }, 405);
    return { ...refusal, headers: { allow: allowed.join(', ') } };
  }
  try {
    return await route.answer(request, new URLSearchParams(query));
  } catch (error) {
    return jsonReply({ error: messageOf(error) }, error instanceof Refusal ? error.status : 500);
  }
}

async function bind(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const taken = codeOf(error) === 'EADDRINUSE';
    if (taken) throw new Failure(`Port ${port} on ${host} is in use. Choose another, or 0 for any free one.`);
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${messageOf(error)}`);
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

const CLOSING_GRACE_MS = 3000;

/** Serves the routes. Closing lets the requests under way finish, for a few seconds. */
export async function listen(address: Address, routes: readonly Route[], answered?: Answered): Promise<Listening> {
  const server = createServer({ requestTimeout: 60_000 }, async (request, response) => {
    const startedAt = performance.now();
    const [path, ...query] = (request.url ?? '/').split('?');
    const route = routes.find((candidate) => candidate.path === path);
    const reply = route
      ? await replyOf(route, request, query.join('?'))
      : jsonReply({ error: `No such path. There are: ${routes.map(({ path }) => path).join(', ')}` }, 404);
    const { status = 200, type, body, headers } = reply;
    response.writeHead(status, {
      'content-type': type,
      'content-length': Buffer.byteLength(body),
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      ...headers,
    });
    response.end(body);
    answered?.(route?.path, status, (performance.now() - startedAt) / 1000);
  });
  // An empty host would mean every interface.
  const url = await bind(server, address.port, address.host || '127.0.0.1');
  return {
    url,
    close: async () => {
      const impatience = setTimeout(() => server.closeAllConnections(), CLOSING_GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(impatience);
    },
  };
}
