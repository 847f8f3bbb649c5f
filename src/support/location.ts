/** Where our code is, whether in dist/chunks/ or in an application's bundle. */

/** A bundle in CommonJS has no `import.meta.url`. An `import` of a built-in module would cost milliseconds. */
export const OWN_FILE: string = import.meta.url?.startsWith('file:')
  ? process.getBuiltinModule('node:url').fileURLToPath(import.meta.url)
  : typeof __filename === 'string'
    ? __filename
    : process.execPath;
