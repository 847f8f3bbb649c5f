/** Failures that a script sees as `errno`. The numbers are Linux's on every host. */

// biome-ignore format: a table
const NUMBERS = {
  EPERM: 1, ENOENT: 2, EINTR: 4, EIO: 5, ENXIO: 6, EBADF: 9, EAGAIN: 11, ENOMEM: 12, EACCES: 13, EFAULT: 14, EBUSY: 16,
  EEXIST: 17, EXDEV: 18, ENODEV: 19, ENOTDIR: 20, EISDIR: 21, EINVAL: 22, ENFILE: 23, EMFILE: 24, ETXTBSY: 26,
  EFBIG: 27, ENOSPC: 28, ESPIPE: 29, EROFS: 30, EMLINK: 31, EPIPE: 32, ERANGE: 34, ENAMETOOLONG: 36, ENOSYS: 38,
  ENOTEMPTY: 39, ELOOP: 40, EOVERFLOW: 75, EILSEQ: 84, ENOTSUP: 95, EDQUOT: 122,
} as const;

type Name = keyof typeof NUMBERS;

/** No `Error`, which would cost a stack trace. What the host's own functions throw is never one of these. */
export class Refusal {
  readonly number: number;

  constructor(name: Name) {
    this.number = NUMBERS[name];
  }
}

export function refuse(name: Name): never {
  throw new Refusal(name);
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Runs calls of `node:fs`, whose failures are the script's to handle. */
export function attempt<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined || code.startsWith('ERR_FERRULE_')) throw error;
    if (Object.hasOwn(NUMBERS, code)) refuse(code as Name);
    return refuse(code.startsWith('ERR_') ? 'EINVAL' : 'EIO');
  }
}
