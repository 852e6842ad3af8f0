// Runs Apache Kafka and a schema registry on this machine until Ctrl-C, for trying things out. Nothing is kept.
import { parseArgs } from 'node:util';
import { startBroker } from './broker/kafka.js';
import { startRegistry } from './broker/registry.js';

const USAGE = `Usage: npm run broker -- [--port 9092] [--registry-port 8081] [--fetch]
  A port of 0 takes any free one. --fetch only downloads. It needs Java 17 and, the first time, Maven.`;

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));

try {
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: '9092' },
      'registry-port': { type: 'string', default: '8081' },
      fetch: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) {
    console.log(USAGE);
  } else if (values.fetch) {
    const { kafkaClassPath, registryJar } = await import('./broker/maven.js');
    await kafkaClassPath();
    await registryJar();
  } else {
    console.error('Starting Kafka and the registry. The first start downloads them.');
    const [broker, registry] = await Promise.all([
      startBroker({ port: Number(values.port), javaFlags: [] }),
      startRegistry({ port: Number(values['registry-port']) }),
    ]);
    console.error('Ready. Ctrl-C stops both and deletes their data. In another terminal:');
    console.log(`export GROUNDSTOP_BROKERS=${broker.address} GROUNDSTOP_REGISTRY=${registry.url}`);
  }
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(1);
}
