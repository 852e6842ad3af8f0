import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Fenced, Unavailable, type Log } from '../log/contract.js';
import { Cutter } from '../runtime/cuts.js';
import { ensureStreamTopics } from '../runtime/topics.js';
import { Failure, InputError, messageOf } from '../system/errors.js';
import { startMeter, type Watch } from '../system/work.js';
import { DAY, SECOND } from '../time/duration.js';
import { findBookmark, replayProgress, type Bookmark } from './bookmark.js';
import { findInput, type Input } from './input.js';
import { inlineLane, threadLane, type Lane } from './lane.js';
import { saveLoggedKeys, type LoggedKeys } from './logged.js';
import type { ReplayOptions } from './options.js';
import { sendEvents, type Target } from './send.js';
import { sendRejects } from './sendRejects.js';
import { sortInput, spanOf, threadsFor, type SortedInput } from './sortInput.js';
import { daysOf } from './spill.js';
import { refuseIfBehind, refuseIfNoFlights, summarise, type ReplaySummary } from './summary.js';

export type { ReplayOptions, ReplaySummary };

const BEFORE_ALL = Date.parse('1800-01-01');
const MOST_ATTEMPTS = 8;

/** One replay of one input, over as many attempts as the log needs. */
class Replay {
  private lanes: Lane[] = [];
  private warned = false;

  constructor(
    private readonly log: Log,
    private readonly input: Input,
    private readonly folder: string,
    private readonly options: ReplayOptions,
    private readonly watch: Watch,
  ) {}

  async attempt(): Promise<ReplaySummary> {
    const { log, input, watch } = this;
    const writer = await log.writer('replay');
    try {
      const bookmark = await findBookmark(log, input.fingerprint, watch.signal);
      if (!bookmark?.finished) return await this.send({ log, writer, cutter: await Cutter.open(log) }, bookmark);
      if (!this.warned) watch.note?.('These files are in the log already. Nothing was added.');
      return this.announce(bookmark);
    } finally {
      await Promise.all(this.lanes.splice(0).map((lane) => lane.close()));
      await writer.close();
    }
  }

  private async send(target: Target, resumed: Bookmark | undefined): Promise<ReplaySummary> {
    const { options, watch } = this;
    const { signal } = watch;
    if (resumed) watch.note?.(`Resuming the replay after ${resumed.flightsDone.toLocaleString('en-US')} flights.`);
    const threads = threadsFor(this.input, options.threads);
    this.lanes = threads === 0 ? [inlineLane(signal)] : Array.from({ length: threads }, () => threadLane(signal));
    const input = await sortInput(this.input, this.folder, this.lanes, watch);
    await Promise.all(this.lanes.splice(1).map((lane) => lane.close()));
    refuseIfNoFlights(input);
    const logged = await this.loggedKeys(input, resumed?.othersUntil ?? BEFORE_ALL);
    const bookmark = resumed ?? (await this.begin(target, input, logged));
    const summary = this.announce(bookmark);
    const meter = startMeter(watch, 'Replaying', 'flights', summary.flights.used - bookmark.flightsDone);
    try {
      await sendEvents(target, { input, logged, bookmark, options, lane: this.lanes[0], meter, signal });
    } finally {
      meter.done();
    }
    return summary;
  }

  /** Makes every check, and then writes the dead letters. So a bookmark in the log says that they are there too. */
  private async begin({ log, writer, cutter }: Target, input: SortedInput, logged: LoggedKeys): Promise<Bookmark> {
    const stem = join(this.folder, 'duplicates');
    const survey = await this.lanes[0].run('survey', { input, logged, logTime: cutter.time, stem });
    refuseIfBehind(input, survey, cutter.time);
    const rejects = [...input.flights, input.weather].map((file) => file.rejects);
    await sendRejects(
      log,
      writer,
      [...rejects, survey.flights.duplicates, survey.weather.duplicates],
      this.watch.signal,
    );
    return {
      fingerprint: this.input.fingerprint,
      flightsUntil: BEFORE_ALL,
      othersUntil: BEFORE_ALL,
      flightsDone: 0,
      finished: false,
      summary: JSON.stringify(summarise(input, survey)),
    };
  }

  private loggedKeys(input: SortedInput, from: number): Promise<LoggedKeys> {
    const { firstDay, lastDay, mostLate } = spanOf(input);
    const weatherDays = daysOf([input.weather.observations]);
    const days = {
      // A local date can lie two days before the UTC one: 2400 in Samoa.
      flights: [Math.max(firstDay, Math.floor((from - mostLate) / DAY) - 2), lastDay],
      weather: [Math.max(weatherDays[0] ?? Infinity, Math.floor(from / DAY)), weatherDays.at(-1) ?? -Infinity],
    } as const;
    return saveLoggedKeys(this.log, days, join(this.folder, 'logged'), this.watch.signal);
  }

  private announce(bookmark: Bookmark): ReplaySummary {
    const summary = JSON.parse(bookmark.summary) as ReplaySummary;
    if (!this.warned) for (const warning of summary.warnings) this.watch.warn?.(warning);
    this.warned = true;
    return summary;
  }
}

async function untilDone(replay: Replay, watch: Watch): Promise<ReplaySummary> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await replay.attempt();
    } catch (error) {
      if (error instanceof Fenced) throw new Failure('Another replay has taken over this log. Run one at a time.');
      if (!(error instanceof Unavailable) || attempt === MOST_ATTEMPTS) throw error;
      watch.warn?.(`The log is unavailable (${messageOf(error)}). Trying again.`);
      await sleep(attempt * SECOND, undefined, { signal: watch.signal });
    }
  }
}

/**
 * Sends flight and weather files to the log in order of event time. What the log holds is not sent again, and an
 * interrupted replay goes on where it stopped. Either way the summary is that of the first attempt.
 */
export async function replay(log: Log, options: ReplayOptions, watch: Watch = {}): Promise<ReplaySummary> {
  if (options.speed !== undefined && !(options.speed > 0)) throw new InputError('The speed must be above 0.');
  const input = await findInput(options, watch);
  await ensureStreamTopics(log);
  await log.ensureTopics([replayProgress]);
  const folder = options.scratch ? join(options.scratch, 'sorted-input') : await mkdtemp(join(tmpdir(), 'groundstop-'));
  let keep = false;
  try {
    return await untilDone(new Replay(log, input, folder, options, watch), watch);
  } catch (error) {
    keep = options.scratch !== undefined && (watch.signal?.aborted === true || error instanceof Unavailable);
    throw error;
  } finally {
    if (!keep) await rm(folder, { recursive: true, force: true });
  }
}
