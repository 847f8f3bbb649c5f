// The check of the layers in `npm run lint`, on a small tree that breaks each of its rules.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { temporaryFolder } from '../support/native.js';
import { FOREIGN_LIBC, RUNTIME } from '../support/platform.js';

const TREE = {
  'docs/architecture.md': '## Layers\n\n| `src/cli/` | Top |\n| `src/call/`, `src/memory/` | Below |\n\n## More\n',
  'src/cli/main.ts': "import 'commander';\nimport '../call/good.js';",
  'src/call/good.ts': "import 'node:fs';\nimport '../memory/area.js';\nconst text = \"import 'koffi';\";",
  'src/call/bad.ts': [
    "import type { A } from '../cli/main.js';",
    "export * from 'ferrule/libc';",
    "await import('../cli/main.js');",
    "import '../../test/helper.js';",
  ].join('\n'),
  'src/stray/file.ts': '',
};

const skip = (FOREIGN_LIBC || RUNTIME !== 'node') && "the linter runs on the machine's own Node";

test('each import that breaks the layers is named, and no other', { skip }, () => {
  const root = temporaryFolder();
  for (const [name, text] of Object.entries(TREE)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const { status, stderr } = spawnSync(process.execPath, ['scripts/lint-layers.js', root], { encoding: 'utf8' });
  assert.deepEqual(stderr.trimEnd().split('\n'), [
    'src/call/bad.ts:1 imports src/cli/main.ts, from a higher layer',
    "src/call/bad.ts:2 imports the package 'ferrule/libc', which only src/cli/ and src/provision/ may do",
    'src/call/bad.ts:3 imports src/cli/main.ts, from a higher layer',
    'src/call/bad.ts:4 imports test/helper.ts, which is in no layer',
    'src/stray/file.ts is in no layer',
    'The layers are in docs/architecture.md.',
  ]);
  assert.equal(status, 1);
});
