// Has the system's C compiler look over clib/, against its own headers. It warns of more than ours does.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './common.js';

process.chdir(ROOT);

const freestanding = execFileSync('cc', ['-print-file-name=include'], { encoding: 'utf8' }).trim();
const headers = ['-ffreestanding', '-nostdinc', '-isystem', freestanding, '-idirafter', 'clib/include', '-Iclib/src'];
const sources = readdirSync('clib/src', { recursive: true }).filter((name) => name.endsWith('.c'));

run('cc', ['-fsyntax-only', '-Wall', '-Werror', ...headers, ...sources.map((name) => join('clib/src', name))]);
