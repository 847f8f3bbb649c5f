// Finds what a user can call, to see that it is documented and typed.
import ts from 'typescript-5';
import { descendants, isValue } from './declarations.js';

const hasExample = (node) =>
  node !== undefined && ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'example');

/** An exported function or class. A constant may leave its comment to the signatures of its type. */
function functionLacksExample(checker, { symbol, declarations }) {
  if (declarations.some(hasExample) || !isValue({ symbol })) return false;
  const signatures = checker.getTypeOfSymbol(symbol).getCallSignatures();
  const isCalled = signatures.length > 0 || declarations.some(ts.isClassDeclaration);
  return isCalled && !signatures.some(({ declaration }) => hasExample(declaration));
}

function methodsWithoutExample({ name, declarations }) {
  const methods = declarations
    .flatMap(({ members }) => members ?? [])
    .filter(
      (member) => (ts.isMethodSignature(member) || ts.isMethodDeclaration(member)) && ts.isIdentifier(member.name),
    );
  const shown = new Set(methods.filter(hasExample).map((method) => method.name.text));
  const lacking = methods
    .map((method) => method.name.text)
    .filter((method) => !shown.has(method) && method !== 'toString');
  return [...new Set(lacking)].map((method) => `${name}.${method}`);
}

/** The names of the functions, classes and methods of which no overload has an `@example`. */
export function withoutExample(checker, { exports, mentioned }) {
  return [
    ...exports.filter((each) => functionLacksExample(checker, each)).map(({ name }) => name),
    ...[...exports, ...mentioned].flatMap(methodsWithoutExample),
  ];
}

export function withAny({ exports, mentioned }) {
  const hasAny = (declaration) => descendants(declaration).some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword);
  return [...exports, ...mentioned].filter(({ declarations }) => declarations.some(hasAny)).map(({ name }) => name);
}
