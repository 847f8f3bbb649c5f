/** `URL`, if the user's project declares it. */
export type FileUrl = typeof globalThis extends { URL: { prototype: infer Instance } } ? Instance : never;

/** The path of a `file:` URL. Anything else is given back, for the caller to judge. */
export function fromFileUrl(given: unknown): unknown {
  const isFile = given instanceof URL && given.protocol === 'file:';
  return isFile ? process.getBuiltinModule('node:url').fileURLToPath(given) : given;
}
