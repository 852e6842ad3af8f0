// Fetches the broker and the registry with Maven, once, into the user's cache folder.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const KAFKA_VERSION = '4.1.1';
const APICURIO_VERSION = '2.3.1.Final';
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'groundstop');

async function run(program, args, cwd) {
  try {
    await promisify(execFile)(program, args, { cwd });
  } catch (error) {
    const reason = error.code === 'ENOENT' ? 'it is not installed' : error.stdout || error.message;
    throw new Error(`The local broker needs ${program} for its first start, but: ${reason}`);
  }
}

/** The folder appears whole or not at all, so several processes may fill it at once. */
async function cached(name, fill) {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}.draft-`);
  try {
    await fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

export async function kafkaClassPath() {
  const folder = await cached(`kafka-${KAFKA_VERSION}`, async (draft) => {
    const pom = `<project>
      <modelVersion>4.0.0</modelVersion>
      <groupId>groundstop</groupId><artifactId>broker</artifactId><version>1</version>
      <dependencies><dependency>
        <groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>${KAFKA_VERSION}</version>
      </dependency></dependencies>
    </project>`;
    writeFileSync(join(draft, 'pom.xml'), pom);
    await run('mvn', ['-B', '-q', 'dependency:copy-dependencies', '-DoutputDirectory=.'], draft);
  });
  return join(folder, '*');
}

export async function registryJar() {
  const name = `apicurio-registry-app-${APICURIO_VERSION}`;
  const folder = await cached(name, async (draft) => {
    const artifact = `io.apicurio:apicurio-registry-app:${APICURIO_VERSION}:tar.gz:all`;
    await run('mvn', ['-B', '-q', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${draft}`], draft);
    await run('tar', ['xzf', `${name}-all.tar.gz`], draft);
    rmSync(join(draft, `${name}-all.tar.gz`));
  });
  return join(folder, `${name}-runner.jar`);
}
