/** Bounds on input, each well above real files. Past one, reading stops at once, in bounded memory. */
export const LIMITS = {
  lineBytes: 1 << 20,
  columns: 10_000,
  /** Lines above the header. */
  titleLines: 100,
  /** Archives and compressions inside one another. */
  nesting: 4,
  archiveEntries: 100_000,
  /** Unpacked bytes for each packed byte, once `freeExpansionBytes` are out. */
  expansion: 500,
  freeExpansionBytes: 64 << 20,
  /** What the zstd command unpacks without being asked for more memory. */
  zstdWindowBytes: 128 << 20,
  /** Distinct carriers, airports, flight numbers or tail numbers in one file. */
  distinctValues: 200_000,
} as const;
