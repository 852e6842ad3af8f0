import { freePort, LOOPBACK, QUICK_START, serverFolder, startServer } from './java.js';
import { registryJar } from './maven.js';

/** Starts Apicurio Registry on loopback, in memory. The URL is that of its Confluent-compatible API. */
export async function startRegistry({ port: wantedPort } = {}) {
  const jar = await registryJar();
  const port = await freePort(wantedPort);
  const url = `http://${LOOPBACK}:${port}/apis/ccompat/v6`;
  const args = [
    '-Xmx256m',
    ...QUICK_START,
    `-Dquarkus.http.host=${LOOPBACK}`,
    `-Dquarkus.http.port=${port}`,
    // These two make it act as Confluent's does by default.
    '-Dregistry.rules.global.compatibility=BACKWARD',
    '-Dregistry.ccompat.legacy-id-mode.enabled=false',
    '-jar',
    jar,
  ];
  const answers = () =>
    fetch(`${url}/subjects`).then(
      (response) => response.ok,
      () => false,
    );
  return { url, stop: await startServer('The registry', args, serverFolder(), answers) };
}
