import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import type { SASLOptions } from 'kafkajs';
import { InputError, messageOf } from '../../system/errors.js';
import { DEFAULT_SESSION_TIMEOUT_MS, type LogOptions } from '../options.js';
import type { Address } from './kafkajs.js';

/** How to reach the brokers, checked and with its files read. */
export interface Settings {
  readonly seeds: readonly Address[];
  readonly tls?: SecureContextOptions;
  readonly sasl?: SASLOptions;
  readonly sessionTimeoutMs: number;
}

export function settingsOf(options: LogOptions): Settings {
  const { brokers = [], sessionTimeout = DEFAULT_SESSION_TIMEOUT_MS } = options;
  return {
    seeds: brokers.map(addressOf),
    tls: tlsOf(options),
    sasl: saslOf(options),
    sessionTimeoutMs: sessionTimeout,
  };
}

function addressOf(text: string): Address {
  const [, bracketed, plain, port = '9092'] = /^(?:\[([^\]]+)\]|([^:/@\s]+))(?::(\d+))?$/.exec(text) ?? [];
  if ((bracketed ?? plain) === undefined || Number(port) > 65535) {
    throw new InputError(`--brokers takes host:port, such as localhost:9092, not "${text.replace(/^.*@/, '…@')}".`);
  }
  return { host: bracketed ?? plain, port: Number(port) };
}

function readPem(flag: string, path: string | undefined): Buffer | undefined {
  if (path === undefined) return undefined;
  // The text is left out of the message, in case it is the key itself and not a path.
  if (path.includes('-----BEGIN')) throw new InputError(`${flag} takes the path of a PEM file, not its content.`);
  let pem: Buffer;
  try {
    pem = readFileSync(path);
  } catch (error) {
    throw new InputError(`${flag} cannot be read: ${messageOf(error)}`);
  }
  if (!pem.includes('-----BEGIN')) throw new InputError(`${flag}: ${path} is not a PEM file.`);
  return pem;
}

function tlsOf({ tls, tlsCa, tlsCert, tlsKey }: LogOptions): SecureContextOptions | undefined {
  if (!tls && !tlsCa && !tlsCert && !tlsKey) return undefined;
  if (!tlsCert !== !tlsKey) throw new InputError('--tls-cert and --tls-key go together.');
  const files = {
    ca: readPem('--tls-ca', tlsCa),
    cert: readPem('--tls-cert', tlsCert),
    key: readPem('--tls-key', tlsKey),
  };
  try {
    createSecureContext(files);
  } catch (error) {
    throw new InputError(`--tls-cert and --tls-key must be a certificate and its unencrypted key: ${messageOf(error)}`);
  }
  return files;
}

function saslOf({
  saslMechanism,
  saslUsername: username,
  saslPassword: password,
}: LogOptions): SASLOptions | undefined {
  if (!saslMechanism && !username && !password) return undefined;
  if (!username || !password) {
    throw new InputError(
      'SASL needs --sasl-username, and the password in GROUNDSTOP_SASL_PASSWORD or --sasl-password.',
    );
  }
  const mechanism = saslMechanism?.toLowerCase() ?? 'plain';
  if (mechanism !== 'plain' && mechanism !== 'scram-sha-256' && mechanism !== 'scram-sha-512') {
    throw new InputError('--sasl-mechanism must be plain, scram-sha-256 or scram-sha-512.');
  }
  return { mechanism, username, password };
}
