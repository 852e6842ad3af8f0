const MIX = 0x5bd1e995;

/** MurmurHash2 with the seed of Kafka's Java client. */
function murmur2(bytes: Buffer): number {
  let hash = 0x9747b28c ^ bytes.length;
  const whole = bytes.length & ~3;
  for (let at = 0; at < whole; at += 4) {
    const word = Math.imul(bytes.readInt32LE(at), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (whole < bytes.length) hash = Math.imul(hash ^ bytes.readUIntLE(whole, bytes.length - whole), MIX);
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return hash ^ (hash >>> 15);
}

const hashes = new Map<string, number>();

/** The partition that Kafka's default partitioner would give to a key. */
export function partitionOf(key: string, partitions: number): number {
  let hash = hashes.get(key);
  if (hash === undefined) {
    if (hashes.size > 10_000) hashes.clear();
    hashes.set(key, (hash = murmur2(Buffer.from(key)) & 0x7fffffff));
  }
  return hash % partitions;
}
