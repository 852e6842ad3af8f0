import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflate, inflateSync } from 'node:zlib';
import type { Append, Log } from '../../log/contract.js';
import type { Data } from '../../models/passes.js';
import { Failure } from '../../system/errors.js';
import { decode, encode, Inbox, type Message, packBytes } from '../messages.js';
import type { Step } from '../orders.js';
import { CHECKPOINTS } from '../topics.js';

const DIGEST_BYTES = 32;

const digestOf = (step: Step): Buffer => createHash('sha256').update(encode(step)).digest();

/** A job's merged answers, in order. A fit is a function of them, so replaying them brings it back to where it was. */
export class Checkpoints {
  private constructor(
    private readonly id: string,
    private readonly partition: number,
    private readonly saved: AsyncGenerator<Message>,
  ) {}

  /** Call it after the job's writer was opened. */
  static async open(log: Log, id: string, partition: number, from = 0): Promise<Checkpoints> {
    const end = (await log.ends(CHECKPOINTS.name))[partition];
    return new Checkpoints(id, partition, new Inbox(log, CHECKPOINTS, partition, from, `${id}/`).until(end));
  }

  /** The next saved answer, if an earlier leader came this far. */
  async replay(number: number, step: Step): Promise<{ readonly answer: Data } | undefined> {
    const { done, value: message } = await this.saved.next();
    if (done) return undefined;
    const { key, bytes } = message;
    if (key !== `${this.id}/${number}` || !digestOf(step).equals(bytes.subarray(0, DIGEST_BYTES))) {
      throw new Failure(
        'The checkpoints do not match this fit, so another version of groundstop began it.\nSubmit the job again.',
      );
    }
    return { answer: decode(inflateSync(bytes.subarray(DIGEST_BYTES))) as Data };
  }

  /** Copies the answer at once, since the fit may change it. */
  async record(number: number, step: Step, answer: Data): Promise<Append> {
    const [digest, bytes] = [digestOf(step), encode(answer)];
    const packed = await promisify(deflate)(bytes, { level: 1 });
    return packBytes(CHECKPOINTS, this.partition, `${this.id}/${number}`, Buffer.concat([digest, packed]));
  }
}
