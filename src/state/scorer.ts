import { Decoder, Encoder } from 'cbor-x';
import { DelayLearner } from '../features/learner.js';
import type { LearnerSnapshot } from '../features/learner.js';
import { LiveFeatures } from '../features/liveFeatures.js';
import type { LiveSnapshot } from '../features/liveFeatures.js';
import type { Model } from '../models/model.js';
import { parseModel } from '../models/modelFile.js';
import type { Settings } from '../runtime/settings.js';
import type { Takeover, TaskState } from '../runtime/topology.js';
import { RecentFlights } from './recentFlights.js';
import type { RecentSnapshot } from './recentFlights.js';

export interface BatchModel extends Takeover {
  readonly model: Model;
}

interface Snapshot {
  readonly learner: LearnerSnapshot;
  readonly live: LiveSnapshot | null;
  readonly flights: RecentSnapshot;
  readonly base: Takeover | null;
  readonly published: Takeover | null;
  readonly lastFile: string | null;
  readonly scored: number;
  readonly learned: number;
}

// Plain CBOR, without the library's own extensions.
const CBOR = { useRecords: false, mapsAsObjects: true, copyBuffers: true };

function load(takeover: Takeover): BatchModel {
  return { ...takeover, model: parseModel(JSON.parse(takeover.document), takeover.name) };
}

function unload(batch: BatchModel | null): Takeover | null {
  return batch && { name: batch.name, document: batch.document, isFromFile: batch.isFromFile };
}

/** All that `score` knows. */
export class ScorerState implements TaskState {
  learner: DelayLearner;
  readonly live: LiveFeatures | null;
  readonly flights: RecentFlights;
  /** The logit that the learner started from, and adds its own weights to. */
  base: BatchModel | null;
  /** The model that gives the scores in the learner's place. */
  published: BatchModel | null;
  scored: number;
  learned: number;
  private lastFile: string | null;

  constructor(
    private readonly settings: Settings,
    checkpoint?: Uint8Array,
  ) {
    const saved = checkpoint && (new Decoder(CBOR).decode(checkpoint) as Snapshot);
    this.learner = new DelayLearner(settings, saved?.learner);
    this.live = settings.features === 'live' ? new LiveFeatures(settings.lead, saved?.live ?? undefined) : null;
    this.flights = new RecentFlights(saved?.flights);
    this.base = saved?.base ? load(saved.base) : null;
    this.published = saved?.published ? load(saved.published) : null;
    this.lastFile = saved?.lastFile ?? null;
    this.scored = saved?.scored ?? 0;
    this.learned = saved?.learned ?? 0;
  }

  get size(): number {
    return this.flights.size;
  }

  /** A logit from a file becomes the learner's start. Any other model scores in its place. */
  takeOver(takeover: Takeover): void {
    // A restart with the same command line must not undo what has been learned or published since.
    if (takeover.isFromFile && takeover.name === this.lastFile) return;
    if (takeover.isFromFile) this.lastFile = takeover.name;
    const batch = load(takeover);
    if (!takeover.isFromFile || batch.model.kind !== 'logit') {
      this.published = batch;
      return;
    }
    this.base = batch;
    this.published = null;
    this.learner = new DelayLearner(this.settings);
    this.flights.dropLessons();
  }

  checkpoint(): { content: Uint8Array; about: Record<string, unknown> } {
    const { scored, learned, lastFile } = this;
    const snapshot: Snapshot = {
      learner: this.learner.snapshot(),
      live: this.live?.snapshot() ?? null,
      flights: this.flights.snapshot(),
      base: unload(this.base),
      published: unload(this.published),
      lastFile,
      scored,
      learned,
    };
    const about = { scored, learned, startedFrom: this.base?.name, published: this.published?.name };
    return { content: new Uint8Array(new Encoder(CBOR).encode(snapshot)), about };
  }
}
