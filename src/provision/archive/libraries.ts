/** Loads the third-party libraries, which are bundled apart so that a run that fetches nothing does without them. */
import { failure } from '../../support/errors.js';
import { OWN_FILE } from '../../support/location.js';
import type * as ThirdParty from './third-party.js';

/** scripts/bundle.js renames this to `require`, which is a sign to an application's bundler to take the module in. */
declare function requireWhenBundled(name: string): unknown;

function loadInstalled(): unknown {
  const ownRequire = process.getBuiltinModule('node:module').createRequire(OWN_FILE);
  try {
    // Around a bundle is the application's package, which may have a `#fetch` of its own.
    if (!/dist[/\\]fetch\.cjs$/.test(ownRequire.resolve('#fetch'))) return undefined;
  } catch {
    return undefined;
  }
  return ownRequire('#fetch');
}

let loaded: typeof ThirdParty | undefined;

export function libraries(): typeof ThirdParty {
  try {
    loaded ??= (loadInstalled() ?? requireWhenBundled('#fetch')) as typeof ThirdParty;
    return loaded;
  } catch (error) {
    const cure = "If the application is bundled, let the bundler follow require('#fetch'), or mark ferrule as external";
    throw failure('UNSUPPORTED', `Fetching needs Ferrule's dist/fetch.cjs, which did not load. ${cure}.\n${error}`);
  }
}
