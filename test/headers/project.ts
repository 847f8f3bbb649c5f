// A folder in which modules are generated, type-checked and run, as in a user's project.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { transformSync } from 'esbuild';
import { temporaryFolder } from '../support/native.js';

const STRICTEST = {
  strict: true,
  noUnusedLocals: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  verbatimModuleSyntax: true,
  declaration: true,
};

export class Project {
  folder = temporaryFolder();

  constructor() {
    this.write('package.json', '{ "type": "module" }');
    mkdirSync(this.path('node_modules'));
    symlinkSync(resolve('.'), this.path('node_modules/ferrule'));
    symlinkSync(resolve('node_modules/@types'), this.path('node_modules/@types'));
  }

  path(name) {
    return join(this.folder, name);
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  node(args, env = {}) {
    const { NODE_TEST_CONTEXT: _, ...inherited } = process.env;
    const options = { cwd: this.folder, env: { ...inherited, ...env }, timeout: 120_000, maxBuffer: 1 << 28 };
    return spawnSync(process.execPath, args, { ...options, encoding: 'utf8' });
  }

  ferrule(args, env?) {
    return this.node([resolve('dist/cli.cjs'), ...args], env);
  }

  /** Runs `ferrule bind` with no compiler to be found, unless it needs pkg-config. */
  bind(...args) {
    const result = this.ferrule(['bind', ...args], args.includes('--pkg-config') ? {} : { PATH: '' });
    assert.equal(result.status, 0, result.stderr);
    return result;
  }

  typeCheck(compiler = 'typescript') {
    const compilerOptions = {
      ...STRICTEST,
      noEmit: true,
      target: 'esnext',
      module: 'nodenext',
      types: ['node'],
      skipLibCheck: compiler !== 'typescript',
    };
    this.write('tsconfig.json', JSON.stringify({ compilerOptions }));
    const { status, stdout } = this.node([resolve('node_modules', compiler, 'bin/tsc'), '-p', '.']);
    assert.equal(status, 0, stdout.slice(0, 4000));
  }

  /** Compiles each TypeScript file beside itself. */
  compile() {
    for (const name of readdirSync(this.folder).filter((name) => /(?<!\.d)\.ts$/.test(name))) {
      const { code } = transformSync(this.read(name), { loader: 'ts', target: 'node20.19' });
      this.write(name.replace(/\.ts$/, '.js'), code);
    }
  }

  /** The output of a program that must end well. */
  run(name, env?) {
    const { status, signal, stdout, stderr } = this.node([name], env);
    assert.deepEqual({ status, signal }, { status: 0, signal: null }, stderr);
    return stdout.trim();
  }
}
