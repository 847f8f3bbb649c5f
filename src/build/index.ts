/** `ferrule/build`: shared libraries from source. */
import type { InlineFunctions } from '../typing/inline.js';
import { runBuild } from './build.js';
import { bindInline } from './inline.js';
import type { BuildOptions, BuildResult, InlineOptions } from './types.js';

export type { Language } from './language.js';
export type { BuildSource, Dependency } from './types.js';
export type { BuildOptions, BuildResult, InlineOptions };

/**
 * Builds one shared library from files or text, in one language or several. Only what has changed is compiled.
 * @example
 * const { path } = await build({ name: 'mixed', sources: ['a.c', 'b.rs'] });
 * load(path).func('int answer(void)')();
 */
export async function build(options: BuildOptions): Promise<BuildResult> {
  return (await runBuild(options)).result;
}

/**
 * Builds C, and binds each function that is not `static`. Their types are read from the text.
 * @example
 * const { add } = await inline('int add(int a, int b) { return a + b; }');
 */
export function inline<Code extends string>(code: Code, options?: InlineOptions): Promise<InlineFunctions<Code>>;
/**
 * Builds C, and binds each function that is not `static`, with the types that you state.
 * @example
 * const { add } = await inline<{ add(a: number, b: number): number }>(readFileSync('add.c', 'utf8'));
 */
export function inline<Functions extends object>(code: string, options?: InlineOptions): Promise<Functions>;
export function inline(code: string, options?: InlineOptions): Promise<unknown> {
  return bindInline(code, options);
}
