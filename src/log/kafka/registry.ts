import { Agent } from 'node:https';
import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { rootCertificates, type SecureContextOptions } from 'node:tls';
import type { SchemaRegistryClient } from '@confluentinc/schemaregistry';
import { codeOf, Failure, InputError, messageOf } from '../../system/errors.js';
import type { Watch } from '../../system/work.js';
import type { Schemas } from '../contract.js';
import type { LogOptions } from '../options.js';

const SCHEMA_NOT_FOUND = 40403;
const LARGEST_ID = 2 ** 31 - 1;

function numberIn(error: unknown, field: 'status' | 'errorCode'): number | undefined {
  const value: unknown = error instanceof Error ? Reflect.get(error, field) : undefined;
  return typeof value === 'number' ? value : undefined;
}

/** The schemas of a registry that speaks Confluent's API, under the subjects `<topic>-value`. */
export class Registry implements Schemas {
  /** Without credentials, so fit for messages. */
  private readonly url: string;
  private readonly userInfo?: string;
  private client?: Promise<SchemaRegistryClient>;
  private down = false;
  private readonly closing = new AbortController();

  constructor(
    { registry, registryAuth }: LogOptions,
    private readonly prefix: string,
    private readonly tls: SecureContextOptions | undefined,
    private readonly watch: Watch,
  ) {
    if (!registry) {
      throw new InputError(
        '--brokers needs --registry URL as well: records on Kafka name their Avro schema by its id in a Schema Registry.',
      );
    }
    const url = URL.canParse(registry) ? new URL(registry) : undefined;
    if (!url?.protocol.match(/^https?:$/))
      throw new InputError('--registry takes a URL, such as http://localhost:8081.');
    if (registryAuth && !registryAuth.includes(':')) throw new InputError('--registry-auth takes user:password.');
    this.url = url.origin + url.pathname.replace(/\/+$/, '');
    this.userInfo = registryAuth || (url.username ? unescape(`${url.username}:${url.password}`) : undefined);
  }

  async register(topic: string, schema: string): Promise<number> {
    const subject = `${this.prefix}${topic}-value`;
    for (let tries = 1; ; tries++) {
      try {
        return await this.ask((client) => client.register(subject, { schema, schemaType: 'AVRO' }), this.watch.signal);
      } catch (error) {
        const status = numberIn(error, 'status');
        if (status === undefined) throw error;
        if (status !== 409) throw this.refusal(`to register ${subject}`, error);
        // Apicurio also reports a conflict when two processes create a subject at once.
        if (tries === 3) {
          throw new InputError(
            `The registry holds a schema for ${subject} with which groundstop's is not compatible. ` +
              `Compare ${this.url}/subjects/${subject}/versions/latest with the package's schemas folder, or use another --prefix.`,
          );
        }
        await sleep(100 * tries);
      }
    }
  }

  async lookup(id: number, signal = this.watch.signal): Promise<string | undefined> {
    if (id < 0 || id > LARGEST_ID) return undefined;
    try {
      const { schema, schemaType } = await this.ask((client) => client.getBySubjectAndId('', id), signal);
      return (schemaType ?? 'AVRO') === 'AVRO' ? schema : undefined;
    } catch (error) {
      // A 404 without the registry's own code comes from a proxy or a wrong URL, and says nothing of the schema.
      if (numberIn(error, 'errorCode') === SCHEMA_NOT_FOUND) return undefined;
      throw numberIn(error, 'status') === undefined ? error : this.refusal(`to look up schema ${id}`, error);
    }
  }

  close(): void {
    this.closing.abort();
  }

  /** Waits out an outage, however long. */
  private async ask<Answer>(
    question: (client: SchemaRegistryClient) => Promise<Answer>,
    signal?: AbortSignal,
  ): Promise<Answer> {
    const client = await (this.client ??= this.connect());
    for (let pauseMs = 100; ; pauseMs = Math.min(2 * pauseMs, 2000)) {
      try {
        const answer = await question(client);
        if (this.down) this.watch.note?.('The registry answers again.');
        this.down = false;
        return answer;
      } catch (error) {
        const status = numberIn(error, 'status') ?? 503;
        if (status < 500 && status !== 408 && status !== 429) throw error;
        if (/CERT|SIGNATURE|EPROTO/.test(codeOf(error) ?? '')) {
          throw new Failure(
            `No TLS connection to the registry at ${this.url}: ${messageOf(error).trim()}. Check the URL and --tls-ca.`,
          );
        }
        if (!this.down)
          this.watch.warn?.(`Waiting for the registry at ${this.url} (${codeOf(error) ?? `HTTP ${status}`}).`);
        this.down = true;
        await sleep(pauseMs, undefined, {
          signal: AbortSignal.any([this.closing.signal, ...(signal ? [signal] : [])]),
        });
      }
    }
  }

  private async connect(): Promise<SchemaRegistryClient> {
    // The package's index also loads the clients of four key vaults.
    const { SchemaRegistryClient } = await import('@confluentinc/schemaregistry/dist/schemaregistry-client.js');
    const { url, userInfo, tls } = this;
    const ca = tls?.ca ? [...rootCertificates, tls.ca].flat() : undefined;
    return new SchemaRegistryClient({
      baseURLs: [url],
      maxRetries: 0,
      basicAuthCredentials: userInfo ? { credentialsSource: 'USER_INFO', userInfo } : undefined,
      createAxiosDefaults: { timeout: 10_000, httpsAgent: new Agent({ ...tls, ca }) },
    });
  }

  private refusal(doing: string, error: unknown): Failure {
    const status = numberIn(error, 'status');
    const why =
      status === 401 || status === 403
        ? 'Check the user:password in GROUNDSTOP_REGISTRY_AUTH or --registry-auth.'
        : status === 404
          ? 'Check that --registry is the root of a Confluent-compatible API.'
          : messageOf(error).split('\n')[0];
    return new Failure(`The registry at ${this.url} refused ${doing} (HTTP ${status}). ${why}`);
  }
}
