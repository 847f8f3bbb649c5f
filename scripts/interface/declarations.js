// What the built package declares: the exports of each entry point, and the declarations that those mention.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript-5';

const FOLDER = `${resolve('dist/types').replaceAll('\\', '/')}/`;
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const isOurs = (node) => node.getSourceFile().fileName.startsWith(FOLDER);
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isTopLevel = (node) => !ts.isSourceFile(node) && ts.isSourceFile(statementOf(node).parent);
const declarationsOf = (symbol) => (symbol?.declarations ?? []).filter((node) => isOurs(node) && isTopLevel(node));
const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));

export const isValue = ({ symbol }) => (symbol.flags & ts.SymbolFlags.Value) !== 0;

export function descendants(node, found = []) {
  found.push(node);
  ts.forEachChild(node, (child) => void descendants(child, found));
  return found;
}

/** A type that is worked out, as from signature text. Its results are the promise, and test/typing/ has those. */
const isComputed = (node) => ts.isTypeAliasDeclaration(node) && ts.isConditionalTypeNode(node.type);

function targetOf(checker, symbol) {
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

function reachedFrom(checker, symbols) {
  const reached = new Set(symbols);
  for (const symbol of reached) {
    const nodes = declarationsOf(symbol).flatMap((node) => (isComputed(node) ? [] : descendants(node)));
    for (const name of nodes.filter(ts.isIdentifier)) {
      const mentioned = targetOf(checker, checker.getSymbolAtLocation(name));
      if (declarationsOf(mentioned).length > 0) reached.add(mentioned);
    }
  }
  return reached;
}

/** A declaration with no comment and no path, so that neither rewording nor moving it changes the text. */
export function textOf(declaration) {
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, declaration.getSourceFile());
  if (isComputed(declaration))
    return `type ${declaration.name.text}<${(declaration.typeParameters ?? []).map(print).join(', ')}> = /* computed */;`;
  return print(statementOf(declaration))
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\(["'][^"']+["']\)\./g, '')
    .replace(/^ *#private;\n/m, '');
}

/** Each entry point has its `exports`, and the declarations that are `mentioned` there first and exported nowhere. */
export function readEntryPoints() {
  const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(([, to]) => to.types);
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(
    entries.map(([, { types }]) => resolve(types)),
    options,
  );
  const checker = program.getTypeChecker();
  const described = (symbol, name = symbol.name) => ({ name, symbol, declarations: declarationsOf(symbol) });
  const entryPoints = entries.map(([path, { types }]) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(resolve(types))));
    const exports = symbols.map((symbol) => described(targetOf(checker, symbol), symbol.name)).sort(byName);
    return { name: `ferrule${path.slice(1)}`, exports, mentioned: [] };
  });
  const seen = new Set(entryPoints.flatMap(({ exports }) => exports.map(({ symbol }) => symbol)));
  for (const { exports, mentioned } of entryPoints) {
    const symbols = exports.map(({ symbol }) => symbol);
    for (const symbol of reachedFrom(checker, symbols)) {
      if (!seen.has(symbol)) mentioned.push(described(symbol));
      seen.add(symbol);
    }
    mentioned.sort(byName);
  }
  return { checker, entryPoints };
}
