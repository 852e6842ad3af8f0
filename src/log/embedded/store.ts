import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../../system/errors.js';
import type { Fetched } from '../contract.js';
import { NO_RECORDS } from '../records.js';
import { damaged, emptyManifest, readManifest, syncFolder, writeManifest } from './manifest.js';
import type { Manifest, TopicEntry } from './manifest.js';
import { PartitionFiles } from './partitionFiles.js';

/** The folder of an embedded log: the manifest, and the files that it vouches for. Topic names have their prefix. */
export class Store {
  manifest: Manifest = emptyManifest();
  private readonly opened = new Map<string, Promise<PartitionFiles>>();

  constructor(
    readonly folder: string,
    readonly access: 'read' | 'write',
  ) {}

  /** A reader learns of commits only through this. */
  async refresh(): Promise<void> {
    if (this.access === 'read') this.manifest = (await readManifest(this.folder)) ?? this.manifest;
  }

  /** Brings the files back to the last commit. Only the writer may. */
  async recover(): Promise<void> {
    const manifest = await readManifest(this.folder);
    if (!manifest && (await readdir(this.folder)).includes('topics')) {
      throw damaged(this.folder, 'it has topics but no manifest');
    }
    await (manifest ? (this.manifest = manifest) : this.commit(this.manifest));
    for (const topic of this.manifest.topics) await this.prepare(topic);
  }

  /** Leaves in a topic's folder just what its entry describes. */
  async prepare({ name, partitions }: TopicEntry): Promise<void> {
    const folder = join(this.folder, 'topics', name);
    const isNew = await mkdir(folder, { recursive: true });
    const present = await readdir(folder);
    for (const file of present) {
      const match = /^(\d+)-(\d+)\.(log|index)$/.exec(file);
      if (match && partitions[Number(match[1])]?.generation !== Number(match[2])) await rm(join(folder, file));
    }
    for (const [partition, extent] of partitions.entries()) {
      await (await this.files(name, partition, extent.generation)).recover(extent);
    }
    if (present.length < 2 * partitions.length) await syncFolder(folder);
    if (isNew) await syncFolder(join(folder, '..'));
  }

  async commit(manifest: Manifest): Promise<void> {
    await writeManifest(this.folder, manifest);
    this.manifest = manifest;
  }

  topic(name: string, manifest = this.manifest): TopicEntry | undefined {
    return manifest.topics.find((topic) => topic.name === name);
  }

  files(topic: string, partition: number, generation: number): Promise<PartitionFiles> {
    const stem = this.stem(topic, partition, generation);
    const files = this.opened.get(stem) ?? PartitionFiles.open(stem, this.access);
    this.opened.set(stem, files);
    return files;
  }

  /** Removes a generation that compaction has replaced. */
  async discard(topic: string, partition: number, generation: number): Promise<void> {
    const files = await this.files(topic, partition, generation);
    this.opened.delete(this.stem(topic, partition, generation));
    await files.remove();
  }

  async read(topic: string, partition: number, offset: number): Promise<Fetched> {
    const extentNow = () => this.topic(topic)?.partitions[partition];
    if (offset >= (extentNow()?.end ?? 0)) await this.refresh();
    const extent = extentNow();
    if (!extent || offset >= extent.end) return { records: NO_RECORDS, offsets: new Float64Array(0), next: offset };
    try {
      return await (await this.files(topic, partition, extent.generation)).read(extent, offset);
    } catch (error) {
      // Compaction may have taken the files away under this read.
      await this.refresh();
      if (extentNow()?.generation !== extent.generation) return this.read(topic, partition, offset);
      if (codeOf(error) === 'ENOENT') throw damaged(join(this.folder, 'topics', topic), 'a file is missing');
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.opened.values()].map(async (files) => (await files).close()));
    this.opened.clear();
  }

  private stem(topic: string, partition: number, generation: number): string {
    return join(this.folder, 'topics', topic, `${partition}-${generation}`);
  }
}
