import { execFile, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const PYTHON = process.env.GROUNDSTOP_TEST_PYTHON ?? join(ROOT, '.cache/python/bin/python');
export const MAIN = join(ROOT, 'dist/src/cli/main.js');

/** Runs the command to its end, and gives its exit code and output. */
export function groundstop(args, { input, ...options } = {}) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [MAIN, ...args], { maxBuffer: 1 << 29, ...options }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}

/** Runs the command with `--json`, and gives its document. Any exit code but 0 throws. */
export async function groundstopJson(args, options) {
  const { code, stdout, stderr } = await groundstop([...args, '--json'], options);
  if (code !== 0) throw new Error(`groundstop ${args.join(' ')} exited with ${code}:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Starts the command, for a test that stops it itself. */
export function startGroundstop(args, options) {
  return spawn(process.execPath, [MAIN, ...args], options);
}

let scratchRoot;

/** A new folder, removed when the test file ends. */
export function scratch() {
  if (!scratchRoot) {
    scratchRoot = mkdtempSync(join(tmpdir(), 'groundstop-test-'));
    process.on('exit', () => rmSync(scratchRoot, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratchRoot, 'case-'));
}

/** A path in the folder of real data beside the checkout, and the `skip` option for a test that needs it. */
export function realData(name) {
  const path = join(ROOT, '../shared/data', name);
  return { path, skip: existsSync(path) ? false : `needs ../shared/data/${name}` };
}
