/** What the last synchronous call left in `errno` and, on Windows, as the thread's last error. */
import { SHARED } from './layout.js';
import { sharedWords } from './shared.js';

/** For a call that the user did not make, which must not replace what their own call left. */
export function keepingErrors<Result>(call: () => Result): Result {
  const errno = sharedWords[SHARED.errno / 4] as number;
  const lastError = sharedWords[SHARED.lastError / 4] as number;
  try {
    return call();
  } finally {
    sharedWords[SHARED.errno / 4] = errno;
    sharedWords[SHARED.lastError / 4] = lastError;
  }
}
