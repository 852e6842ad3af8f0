import { once } from 'node:events';
import { createServer, request } from 'node:http';

/**
 * A reverse proxy before the registry, as many sites have. It can ask for a password, and can play an outage:
 * set `outage` to `'hang up'` or to an HTTP status.
 */
export async function openGate(registryUrl, userInfo) {
  const gate = { outage: undefined };
  const server = createServer((incoming, outgoing) => {
    if (gate.outage === 'hang up') return incoming.socket.destroy();
    if (gate.outage) return outgoing.writeHead(gate.outage).end();
    const { authorization, ...headers } = incoming.headers;
    if (userInfo && authorization !== `Basic ${btoa(userInfo)}`) return outgoing.writeHead(401).end();
    const passed = request(registryUrl + incoming.url, { method: incoming.method, headers, agent: false }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(passed.on('error', () => outgoing.destroy()));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return Object.assign(gate, { url: `http://127.0.0.1:${server.address().port}` });
}
