import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const LOOPBACK = '127.0.0.1';

/** Trades top speed for a start that takes half the processor time. */
export const QUICK_START = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

const START_TIMEOUT_MS = 180_000;
const running = new Set();
const folders = [];

process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

/** A new folder, removed when this process ends. */
export function serverFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'groundstop-broker-')));
  return folders.at(-1);
}

/** Checks that a port is free and gives it back. For 0, it finds a free one. */
export async function freePort(wanted = 0) {
  const server = createServer().listen(wanted, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export function accepts(port) {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

/** Starts a Java server that ends with this process at the latest. Once it is ready, gives the way to stop it. */
export async function startServer(name, args, cwd, isReady) {
  const child = spawn('java', args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  let lastOutput = '';
  const keep = (text) => (lastOutput = `${lastOutput}${text}`.slice(-4000));
  child.stdout.on('data', keep);
  child.stderr.on('data', keep);
  child.on('error', (error) => keep(`${error.message}. It needs Java 17 or later.`));
  running.add(child);
  const ended = new Promise((resolve) => child.on('close', resolve)).then(() => running.delete(child));
  const stop = async (signal = 'SIGKILL') => {
    child.kill(signal);
    await ended;
  };

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await isReady())) {
    if (!running.has(child) || Date.now() > deadline) {
      await stop();
      throw new Error(`${name} did not start:\n${lastOutput}`);
    }
    await sleep(200);
  }
  return stop;
}
