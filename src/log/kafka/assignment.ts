export interface Claim {
  readonly memberId: string;
  /** The partitions that the member is working on. */
  readonly holds: readonly number[];
}

/**
 * Spreads partitions evenly and moves as few as it can, since a move costs a restore. A partition that must move is
 * given to nobody at first: its holder stops, and asks for another round.
 */
export function assignPartitions(claims: readonly Claim[], partitions: number): Map<string, number[]> {
  const held = new Set(claims.flatMap(({ holds }) => holds));
  const free = Array.from({ length: partitions }, (_, partition) => partition).filter((one) => !held.has(one));
  const busiestFirst = claims.toSorted((a, b) => b.holds.length - a.holds.length);
  const kept = new Set<number>();
  return new Map(
    busiestFirst.map(({ memberId, holds }, rank) => {
      const quota = Math.floor(partitions / claims.length) + (rank < partitions % claims.length ? 1 : 0);
      const keeps = holds.filter((one) => one < partitions && !kept.has(one)).slice(0, quota);
      for (const partition of keeps) kept.add(partition);
      return [memberId, [...keeps, ...free.splice(0, quota - keeps.length)]];
    }),
  );
}
