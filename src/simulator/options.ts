import type { SecureVersion } from 'node:tls';

/** Behaviour on which Cisco's guide is silent, so that a test can try it both ways. */
export interface Quirks {
  /** Replies leave out a badge's `pin`. An update without one still erases it. Default `false`. */
  hidesPins: boolean;
  /** A change of holder alone puts a badge in `getAllUpdatedBadges`. Default `true`. */
  reassignMarksUpdated: boolean;
  /** If `false`, `getAllUpdated*` omit every tenth never-modified record. Default `true`. */
  updatedSinceZeroIsComplete: boolean;
  /** How an acknowledged alarm's status is spelled. Default `ACKNOWLEDGED`. */
  acknowledgedStatus: string;
  /** If `false`, all but `getVersionInfo` fail with `WSAPI_NO_LICENSE`. Default `true`. */
  licensed: boolean;
  /** How `updateBadge` and `enrollBadge` know a level; they drop the rest. Default `names`. */
  updateBadgeLevels: 'names' | 'ids';
  /** `getPersonInfoByBadge` fails on an unassigned badge. Default `false`: an empty reply. */
  unassignedBadgeFaults: boolean;
  /** A lookup of an unknown record is `INVALID_METHOD_PARAM`. Default `false`: an empty reply. */
  missingRecordFaults: boolean;
}

export interface SimulatorOptions {
  /** Default 0: any free port. */
  port?: number;
  /** Default `127.0.0.1`. */
  host?: string;
  /** Default 500, at most 100,000. There are 1.5 times as many badges. */
  persons?: number;
  /** Default 60, at most 5,000. */
  doors?: number;
  /** With the sizes, it decides every id and name. Default 1. */
  seed?: number;
  /** The delay before each operation is carried out. Default 0. */
  latencyMs?: number;
  /** Default `simulator`. */
  username?: string;
  /** Default `simulator`. */
  password?: string;
  /** The zone of its schedules. Default `America/Los_Angeles`. */
  timeZone?: string;
  /** How many events the last 30 days hold. Default 2,000. */
  history?: number;
  /** How long a session may be idle. Default 10 hours. */
  sessionIdleMs?: number;
  /** How long a callback's receiver has to answer. Default 5,000. */
  callbackTimeoutMs?: number;
  /** How far its clock, and so its `Date` header, is ahead of the machine's. Default 0. */
  clockSkewMs?: number;
  /** Serves HTTPS with this PEM key and certificate. */
  tls?: {
    key: string | Buffer;
    cert: string | Buffer;
    minVersion?: SecureVersion;
    maxVersion?: SecureVersion;
    ciphers?: string;
  };
  /** Compresses replies for clients that accept it. Default `false`. */
  gzip?: boolean;
  /**
   * `none` serves no WSDL. `variant` serves and enforces one whose ports, parameter names and
   * parameter order differ from the guide's, and whose addresses name an unreachable host.
   */
  wsdl?: 'standard' | 'none' | 'variant';
  quirks?: Partial<Quirks>;
}

export type Settings = Required<Omit<SimulatorOptions, 'tls' | 'quirks'>> &
  Pick<SimulatorOptions, 'tls'> & { quirks: Quirks };

const DEFAULTS: Settings = {
  port: 0,
  host: '127.0.0.1',
  persons: 500,
  doors: 60,
  seed: 1,
  latencyMs: 0,
  username: 'simulator',
  password: 'simulator',
  timeZone: 'America/Los_Angeles',
  history: 2000,
  sessionIdleMs: 10 * 3_600_000,
  callbackTimeoutMs: 5000,
  clockSkewMs: 0,
  gzip: false,
  wsdl: 'standard',
  quirks: {
    hidesPins: false,
    reassignMarksUpdated: true,
    updatedSinceZeroIsComplete: true,
    acknowledgedStatus: 'ACKNOWLEDGED',
    licensed: true,
    updateBadgeLevels: 'names',
    unassignedBadgeFaults: false,
    missingRecordFaults: false,
  },
};

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MAXIMA = {
  port: 65_535,
  persons: 100_000,
  doors: 5000,
  history: 5_000_000,
  seed: 2 ** 32 - 1,
  latencyMs: LONGEST_TIMER_MS,
  sessionIdleMs: LONGEST_TIMER_MS,
  callbackTimeoutMs: LONGEST_TIMER_MS,
};

/** The defaults, under every value that is not `undefined`. */
function over<T extends object>(defaults: T, given: object = {}): T {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(defined) };
}

export function settingsFrom(options: SimulatorOptions): Settings {
  const settings = { ...over(DEFAULTS, options), quirks: over(DEFAULTS.quirks, options.quirks) };
  for (const [name, most] of Object.entries(MAXIMA)) {
    const value = settings[name as keyof typeof MAXIMA];
    if (!Number.isInteger(value) || value < 0 || value > most) {
      throw new RangeError(`${name} must be a whole number from 0 to ${most}, not ${value}.`);
    }
  }
  return settings;
}
