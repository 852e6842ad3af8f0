import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure } from './measure.js';
import { CACHE, fromRoot, needPrograms, scratchFolder } from './places.js';

const REQUIREMENTS = fromRoot('bench/peers/requirements.txt');

/** The Python of a venv with these requirements, which are installed on first use. */
export function python(venv, requirements) {
  const [program, installed] = [join(venv, 'bin', 'python'), join(venv, 'installed.txt')];
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(requirements))) return program;
  needPrograms('python3');
  console.error('Installing the Python peers');
  const toStandardError = { stdio: ['ignore', 2, 2] };
  execFileSync('python3', ['-m', 'venv', venv], toStandardError);
  execFileSync(program, ['-m', 'pip', 'install', '--quiet', '--requirement', requirements], toStandardError);
  writeFileSync(installed, readFileSync(requirements));
  return program;
}

export function versionOf(name) {
  return new RegExp(`^${name}==(.*)`, 'm').exec(readFileSync(REQUIREMENTS, 'utf8'))[1];
}

/** Measures a script of peers/, which takes its plan as JSON and prints its answer likewise. */
export function measurePython(script, plan) {
  const program = python(join(CACHE, 'venv'), REQUIREMENTS);
  const env = { SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_DIRS: scratchFolder('spark'), PYSPARK_PYTHON: program };
  return measure([program, fromRoot(`bench/peers/${script}`), JSON.stringify(plan)], env);
}
