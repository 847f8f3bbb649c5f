import { rangeError } from '../../support/errors.js';

/** Bounds on fetching and unpacking. */
export interface Limits {
  /** The size of a download. The default is 1 GiB. */
  readonly downloadBytes?: number;
  /** The size of all that an archive holds. The default is 4 GiB. */
  readonly unpackedBytes?: number;
  /** How many files, folders and links an archive holds. The default is 200,000. */
  readonly entries?: number;
  /** How long a server may send nothing. The default is 30. */
  readonly stallSeconds?: number;
  /** How many redirects are followed. The default is 10. */
  readonly redirects?: number;
  /** How many more times a request is made after a fault that may pass. The default is 2. */
  readonly retries?: number;
}

const DEFAULTS: Required<Limits> = {
  downloadBytes: 2 ** 30,
  unpackedBytes: 2 ** 32,
  entries: 200_000,
  stallSeconds: 30,
  redirects: 10,
  retries: 2,
};

export function limitOf(limits: Limits | undefined, name: keyof Limits): number {
  const value = limits?.[name] ?? DEFAULTS[name];
  if (typeof value === 'number' && value >= 0) return value;
  throw rangeError('OUT_OF_RANGE', `limits.${name} must be a number that is not negative, but is ${String(value)}`);
}
