/** The hot route of a function with custom parameters or a custom result: converts them around a call on their bases. */
import { indent, Source } from '../marshal/source.js';
import { makeType } from '../types/construct.js';
import { type CType, nativeOf, type Parameter } from '../types/model.js';
import { Callee } from './callee.js';
import { type Draft, passOn, type Wrapper } from './wrapper.js';

const baseOf = (type: CType): CType => (type.kind === 'custom' ? type.base : type);

export function draftAdapter(callee: Callee, link: (inner: Callee) => { enter: Wrapper }): Draft | undefined {
  const { name, address, block, options, open } = callee;
  const { parameters, fixedCount, variadic, result } = callee.type;
  if (result.kind !== 'custom' && parameters.every(({ type }) => type.kind !== 'custom')) return undefined;
  // All conversions run before any value is stored, so two that fill and return one scratch object would collide.
  const givesObject = ({ type }: Parameter): boolean =>
    type.kind === 'custom' && /struct|union|vector|complex/.test(nativeOf(type).kind);
  if (parameters.filter(givesObject).length > 1) return undefined;
  const compile = (next: { enter: Wrapper }): Wrapper => {
    const bases = parameters.map((parameter) => ({ ...parameter, type: baseOf(parameter.type) }));
    const type = makeType({ kind: 'function', parameters: bases, fixedCount, variadic, result: baseOf(result) });
    const source = new Source();
    const inner = source.constant(link(new Callee(name, address, type, block, options)), 'inner');
    const tail = open ? ['...tail'] : [];
    // The conversions of Ferrule's own types throw a bare fault, which must be told where it happened.
    const blamed = source.constant(callee, 'callee');
    const guarded = (statement: string, blame: string): string =>
      `try { ${statement} } catch (error) { throw ${blamed}.${blame}; }`;
    const values = parameters.map((_, index) => `v${index}`);
    const conversions = parameters.map(({ type }, index) => {
      if (type.kind !== 'custom' || !type.toNative) return `const v${index} = a${index};`;
      const statement = `v${index} = ${source.constant(type.toNative, 'toNative')}(a${index});`;
      return `let v${index}; ${guarded(statement, `blameArgument(error, ${index})`)}`;
    });
    const convert =
      result.kind === 'custom' && result.fromNative ? source.constant(result.fromNative, 'fromNative') : '';
    return source.compile(name, [
      `return function (${[...parameters.map((_, index) => `a${index}`), ...tail].join(', ')}) {`,
      ...indent([
        `if (arguments.length ${open ? '<' : '!=='} ${parameters.length}) ${passOn(source, next)}`,
        ...conversions,
        `const result = ${inner}.enter(${[...values, ...tail].join(', ')});`,
        guarded(
          options.errno || options.lastError
            ? `result.value = ${convert}(result.value); return result;`
            : `return ${convert}(result);`,
          'blameResult(error)',
        ),
      ]),
      '};',
    ]);
  };
  return { key: 'adapter', compile };
}
