import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { fromRoot } from './places.js';
import { costOf } from './table.js';

const SAMPLE_MS = 50;
const SAMPLES_A_CENSUS = 10;

const running = new Set();
process.on('exit', () => running.forEach((kill) => kill()));

/** A process may end at any moment, and then has nothing to tell. */
function readProc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

function familyOf(root) {
  const parentOf = (pid) => Number(/.*\) \S (\d+)/s.exec(readProc(pid, 'stat'))?.[1]);
  const pids = readdirSync('/proc').map(Number).filter(Boolean);
  const parents = pids.map(parentOf);
  const family = [root];
  for (const member of family) family.push(...pids.filter((_, i) => parents[i] === member));
  return family;
}

/** Gives the way to stop watching, which returns the most bytes that the process and its offspring held at once. */
function watchMemory(root) {
  let [family, samples, peak] = [[root], 0, 0];
  const timer = setInterval(() => {
    if (++samples % SAMPLES_A_CENSUS === 0) family = familyOf(root);
    const statuses = family.map((pid) => readProc(pid, 'status'));
    const bytes = (field) => statuses.map((status) => 1024 * (field.exec(status)?.[1] ?? 0));
    // The kernel's high-water mark catches a peak between two samples.
    peak = Math.max(
      peak,
      bytes(/VmRSS:\s*(\d+)/).reduce((a, b) => a + b),
      ...bytes(/VmHWM:\s*(\d+)/),
    );
  }, SAMPLE_MS);
  return () => {
    clearInterval(timer);
    return peak;
  };
}

/** Starts a command in a process group of its own. `ended` rejects if it fails, unless `kill` was the cause. */
export function start([program, ...args], env = {}) {
  // The caller's own settings could point groundstop at a log that matters.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('GROUNDSTOP_'));
  const startedAt = performance.now();
  const child = spawn(program, args.map(String), {
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const stopWatching = watchMemory(child.pid);
  let [output, errors, seconds, isKilled] = ['', '', undefined, false];
  const kill = () => {
    if (seconds === undefined && child.pid) isKilled = process.kill(-child.pid, 'SIGKILL');
  };
  running.add(kill);
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (errors = (errors + text).slice(-4000)));
  child.on('error', (error) => (errors += error.message));
  child.on('exit', () => (seconds = (performance.now() - startedAt) / 1000));
  const ended = new Promise((resolve, reject) => {
    child.on('close', (code, signal) => {
      running.delete(kill);
      const bytes = stopWatching();
      if (code === 0 || isKilled) resolve({ seconds, bytes, output });
      else reject(new Error(`${program} ${args.join(' ')} ended with ${signal ?? code}:\n${errors}${output}`));
    });
  });
  return { ended, kill, isRunning: () => running.has(kill) };
}

/** The wall time and peak memory of a command, and the JSON that it printed as `answer`. */
export async function measure(command, env) {
  const { output, ...cost } = await start(command, env).ended;
  return { ...cost, answer: JSON.parse(output) };
}

export const groundstop = (...args) => [process.execPath, fromRoot('dist/src/cli/main.js'), ...args, '--json'];

const taken = new Map();

/**
 * Measures contenders `{name, run}` in turn, `runs` times over, and gives a list of samples for each.
 * A name that was measured before keeps its samples.
 */
export async function inTurn(runs, ...contenders) {
  for (const { name } of contenders) if (!taken.has(name)) taken.set(name, []);
  for (let round = 0; round < runs; round++) {
    for (const { name, run } of contenders) {
      if (taken.get(name).length > round) continue;
      const sample = await run(round);
      taken.get(name).push(sample);
      console.error(`  ${name}: ${costOf([sample])}`);
    }
  }
  return contenders.map(({ name }) => taken.get(name).slice(0, runs));
}
