import assert from 'node:assert/strict';
import { alloc } from 'ferrule';
import * as c from './signal.js';

// Unless it is ignored, this signal ends the process.
assert.equal(c.signal(c.SIGUSR2, c.SIG_IGN), c.SIG_DFL);
assert.equal(c.raise(c.SIGUSR2), 0);
using action = alloc(c.types['struct sigaction']);
c.sigaction(c.SIGUSR2, null, action);
assert.equal(action.value.__sigaction_handler.sa_handler?.address, c.SIG_IGN.address);

using set = alloc(c.types.sigset_t);
using info = alloc(c.types.siginfo_t);
c.sigemptyset(set);
c.sigaddset(set, c.SIGALRM);
c.pthread_sigmask(c.SIG_BLOCK, set, null);
c.raise(c.SIGALRM);
assert.equal(c.sigtimedwait(set, info, { tv_sec: 5 }), c.SIGALRM);
assert.equal(info.value._sifields._kill.si_pid, process.pid);
console.log('done');
