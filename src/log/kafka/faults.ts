import { Failure, messageOf } from '../../system/errors.js';

/** No connection could be made, or it broke. If `sent`, the broker may have carried out the request. */
export class ConnectionLost extends Error {
  override readonly name = 'ConnectionLost';

  constructor(
    message: string,
    readonly sent: boolean,
  ) {
    super(message);
  }
}

/** Kafka's name for the error code of a refusal, such as `NOT_LEADER_FOR_PARTITION`. */
export function refusalOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if ('errors' in error && Array.isArray(error.errors)) return refusalOf(error.errors[0]);
  return 'type' in error && typeof error.type === 'string' ? error.type : undefined;
}

/** Whether the same request may well succeed a little later. */
export function isPassing(error: unknown): boolean {
  if (error instanceof ConnectionLost) return true;
  return error instanceof Error && error.name === 'KafkaJSProtocolError' && 'retriable' in error && !!error.retriable;
}

/** Puts an error of kafkajs's in the user's terms. Other errors pass as they are. */
export function explained(error: unknown, doing: string): unknown {
  if (!(error instanceof Error) || !error.name.startsWith('KafkaJS')) return error;
  const cause: unknown = 'errors' in error && Array.isArray(error.errors) ? error.errors[0] : error;
  const code = refusalOf(error);
  return new Failure(`Kafka refused to ${doing}: ${messageOf(cause)}${code ? ` (${code})` : ''}`);
}
