/** Binds declarations as the module that is generated from them would. */
import { Bindings } from '../bindings/bindings.js';
import { FORMAT } from '../bindings/format.js';
import type { BoundLibrary, MacroFunction } from '../bindings/index.js';
import type { BoundFunction, Pointer, Type } from '../typing/index.js';
import type { Binding, Call, Collected, MacroDeclaration, Skipped, Value } from './declarations.js';

type Untyped = (...args: unknown[]) => unknown;

/** What `bindHeader` gives. Keys are the C names, and that of a tag is like `struct tm`. */
export interface BoundHeader {
  /** With the macros that forward to a function. */
  readonly functions: Readonly<Record<string, BoundFunction<Untyped> | MacroFunction<Untyped>>>;
  readonly constants: Readonly<Record<string, number | bigint | boolean | string | Pointer | null>>;
  readonly variables: Readonly<Record<string, Pointer>>;
  readonly types: Readonly<Record<string, Type>>;
  readonly library: BoundLibrary;
  readonly skipped: readonly Skipped[];
}

/** With no prototype, so that a name which the header lacks is `undefined`, even `toString`. */
function tableOf<Item extends { readonly name: string }, Made>(
  items: readonly Item[],
  make: (item: Item) => Made,
): Record<string, Made> {
  const table = Object.create(null);
  for (const item of items) table[item.name] = make(item);
  return table;
}

export function bindDeclarations(declarations: Collected, library: unknown, paths: readonly string[]): BoundHeader {
  const { targets, definitions, variables } = declarations;
  const bindings = new Bindings({ format: FORMAT, targets, library, paths, definitions });

  const bind = ({ name, symbol, type, options, release }: Binding): Untyped => {
    const releasers = release && Object.entries(release).map(([what, binding]) => [what, () => bind(binding)]);
    return bindings.func(name, type, {
      ...options,
      symbol,
      ...(releasers && { release: Object.fromEntries(releasers) }),
    });
  };
  const constant = (value: Value): BoundHeader['constants'][string] =>
    value.kind !== 'pointer'
      ? value.value
      : value.value === 0n
        ? null
        : bindings.pointer<Pointer>(value.value, value.to);

  /** The arguments of `call`, from those of the macro. */
  const arranger = (call: Call): ((args: readonly unknown[]) => unknown[]) => {
    const parts = call.arguments.map((argument): ((args: readonly unknown[]) => readonly unknown[]) => {
      if (argument.kind === 'parameter') return (args) => [args[argument.index]];
      if (argument.kind === 'rest') return (args) => args.slice(argument.index);
      if (argument.kind !== 'call') return () => [constant(argument)];
      const [inner, arrange] = [bind(argument.function), arranger(argument)];
      return (args) => [inner(...arrange(args))];
    });
    return (args) => parts.flatMap((part) => part(args));
  };
  const macro = ({ name, parameters, variadic, call }: MacroDeclaration): Untyped => {
    const arrange = arranger(call);
    const counted = Object.defineProperty((...args: unknown[]) => arrange(args), 'length', {
      value: parameters.length,
    });
    return bindings.macro(name, bind(call.function), counted, variadic);
  };

  const functions = Object.assign(tableOf(declarations.functions, bind), tableOf(declarations.macros, macro));
  return {
    functions: functions as BoundHeader['functions'],
    constants: tableOf(declarations.constants, constant),
    variables: bindings.variables(
      tableOf(variables, ({ type }) => type),
      tableOf(variables, ({ symbol }) => symbol),
    ),
    types: bindings.types(tableOf(declarations.types, ({ type }) => type)),
    library: bindings.library(),
    skipped: declarations.skipped,
  };
}
