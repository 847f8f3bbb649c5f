/** The work of `ferrule provision`. */
import { type Provisioned, type ProvisionOptions, provision, provisioned } from '../provision/index.js';
import { failure } from '../support/errors.js';
import { showCommand } from '../support/process.js';
import { json, printable, table } from './output.js';

interface Options extends ProvisionOptions {
  recorded?: boolean;
  json?: boolean;
}

function summary(result: Provisioned): string {
  const { name, version, installType, prefix, cflags, libs, dynamicLibs, staticLibs, binDirs } = result;
  const alternatives = Object.keys(result.alternatives);
  const lists = { prefix: prefix ? [prefix] : [], cflags, libs, dynamicLibs, staticLibs, binDirs, alternatives };
  const rows = Object.entries(lists).flatMap(([title, words]) =>
    words.length > 0 ? [[title, printable(showCommand(words))]] : [],
  );
  const heading = `${name}${version ? ` ${printable(version)}` : ''}, from ${installType === 'system' ? 'the system' : 'source'}`;
  return rows.length > 0 ? `${heading}\n${table(rows)}` : heading;
}

export async function provisionRecipe(recipe: string, { recorded, json: asJson, ...options }: Options): Promise<void> {
  const result = recorded
    ? provisioned(recipe, { installType: options.installType })
    : await provision(recipe, options);
  if (result === null) throw failure('PROVISION_FAILED', `${recipe} is not provisioned, or its install is out of date`);
  const { alternative: _, satisfies: __, compareVersion: ___, ...facts } = result;
  console.log(asJson ? json(facts) : summary(result));
}
