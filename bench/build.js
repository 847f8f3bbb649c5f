// How long a build takes when all of it is cached: the first call in a new process, and a later one.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const AIM_MS = 20;
const sourceOf = (n) =>
  `#include <stdio.h>\n#include <stdlib.h>\nint f${n}(const char *s) { return atoi(s) + ${n}; }\n`;

function measure(call, folder) {
  const program = `import { build, inline } from 'ferrule/build';
    const time = async () => { const start = performance.now(); await ${call}; return performance.now() - start; };
    console.log(JSON.stringify([await time(), await time()]));`;
  const options = {
    cwd: new URL('..', import.meta.url),
    env: { ...process.env, FERRULE_CACHE: join(folder, 'cache') },
  };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module'], { ...options, input: program }));
}

export function benchmarkBuild(rounds) {
  const folder = mkdtempSync(join(tmpdir(), 'ferrule-bench-'));
  const sources = Array.from({ length: 20 }, (_, n) => join(folder, `f${n}.c`));
  for (const [n, path] of sources.entries()) writeFileSync(path, sourceOf(n));
  const calls = {
    'one file': `build(${JSON.stringify({ sources: sources.slice(0, 1) })})`,
    '20 files': `build(${JSON.stringify({ sources })})`,
    inline: `inline(${JSON.stringify(sourceOf(0))})`,
  };
  console.log('\nA cached build, in milliseconds:');
  try {
    for (const [name, call] of Object.entries(calls)) {
      const [miss] = measure(call, folder);
      const hits = Array.from({ length: 3 * rounds }, () => measure(call, folder));
      const [first, later] = [0, 1].map((index) => Math.min(...hits.map((times) => times[index])));
      const verdict = `${first < AIM_MS ? 'aim' : 'MISSED'}: under ${AIM_MS}`;
      console.log(`  ${name}: ${first.toFixed(1)} (${verdict}), then ${later.toFixed(1)}; uncached ${miss.toFixed(0)}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
