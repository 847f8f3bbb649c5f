// The public interface of the built package, as text.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { textOf } from './declarations.js';

export const REPORT = 'test/interface/report.txt';

const PREFACE = `The public interface of Ferrule. \`npm run interface\` writes this file, and a test compares it with the build.
A release may add to it, and must keep all that an earlier one had. The names of types that are only mentioned, and
members whose names start with ~, are no part of that promise.`;

const section = (title, lines) => (lines.length > 0 ? [`## ${title}\n\n${lines.join('\n')}`] : []);

/** Sorted by their text too, since several types that are only mentioned may share a name. */
const textsOf = (items) =>
  items
    .map(({ name, declarations }) => [name, declarations.map(textOf).join('\n')])
    .sort()
    .map(([, text]) => text);

function entryPointSections({ name, exports, mentioned }) {
  const names = exports.map((each) => each.name);
  return [
    ...section(`${name}: names`, names),
    ...section(`${name}: declarations`, textsOf(exports)),
    ...section(`${name}: types that are only mentioned`, textsOf(mentioned)),
  ];
}

export function errorCodes(checker, [core]) {
  const { symbol } = core.exports.find(({ name }) => name === 'ErrorCode');
  return checker
    .getDeclaredTypeOfSymbol(symbol)
    .types.map(({ value }) => value)
    .sort();
}

const helpOf = (...verb) => execFileSync(process.execPath, ['dist/cli.cjs', ...verb, '--help'], { encoding: 'utf8' });

/** The first column under a heading of the help. */
function termsUnder(heading, help) {
  const block = help.split(/\n\n(?=\S)/).find((each) => each.startsWith(`${heading}:`));
  return [...block.matchAll(/^ {2}(\S+(?: \S+)*)/gm)].map(([, term]) => term);
}

function commandLines() {
  const usage = (help) => [/^Usage: (.*)/.exec(help)[1], ...termsUnder('Options', help).map((flag) => `    ${flag}`)];
  const help = helpOf();
  const verbs = termsUnder('Commands', help).map((term) => term.split(' ')[0]);
  return [help, ...verbs.filter((verb) => verb !== 'help').map((verb) => helpOf(verb))].flatMap(usage);
}

/** Ferrule's own. An error code has more before the prefix. */
export function environmentVariables() {
  const files = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
  const lines = files.flatMap(
    (file) => readFileSync(join('src', file), 'utf8').match(/^.*\bprocess\.env\b.*$/gm) ?? [],
  );
  return [...new Set(lines.flatMap((line) => line.match(/\bFERRULE_[A-Z_]+/g) ?? []))].sort();
}

export function reportOf({ checker, entryPoints }) {
  const sections = [
    ...entryPoints.flatMap(entryPointSections),
    ...section('Error codes', errorCodes(checker, entryPoints)),
    ...section('The command', commandLines()),
    ...section('Environment variables', environmentVariables()),
  ];
  return `${[PREFACE, ...sections].join('\n\n')}\n`;
}
