import { InputError } from '../system/errors.js';
import { formatDuration } from '../time/duration.js';

/** What scores depend on, beside the input. A log keeps the settings that it began with. */
export interface Settings {
  /** Milliseconds from a flight's score time to its scheduled departure. Default 0. */
  readonly lead: number;
  /** Default `live`. */
  readonly features: 'basic' | 'live';
  /** Whether live features may follow the tail number. Default true. */
  readonly aircraft: boolean;
}

export const DEFAULT_SETTINGS: Settings = { lead: 0, features: 'live', aircraft: true };

function flagFor(name: keyof Settings, { lead, features, aircraft }: Partial<Settings>): string {
  if (name === 'lead') return `--lead ${formatDuration(lead ?? 0)}`;
  if (name === 'features') return `--features ${features}`;
  return aircraft ? 'the aircraft features' : '--no-aircraft';
}

/** Fills what was not asked for from the log's own settings, then from the defaults. A contradiction is refused. */
export function settle(asked: Partial<Settings>, storedJson: string | undefined): Settings {
  const stored = JSON.parse(storedJson ?? '{}') as Partial<Settings>;
  const choose = <Name extends keyof Settings>(name: Name): Settings[Name] => {
    if (asked[name] !== undefined && stored[name] !== undefined && asked[name] !== stored[name]) {
      throw new InputError(
        `This log is being scored with ${flagFor(name, stored)}, and cannot go on with ${flagFor(name, asked)}.\n` +
          'Keep the setting, or start afresh with another --out, --data-dir or --prefix.',
      );
    }
    return asked[name] ?? stored[name] ?? DEFAULT_SETTINGS[name];
  };
  return { lead: choose('lead'), features: choose('features'), aircraft: choose('aircraft') };
}
