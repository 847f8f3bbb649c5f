/** A whole build. */
import { copyOut } from './output.js';
import { Pass } from './pass.js';
import { type Request, requestOf } from './request.js';
import { type Entry, keepsChanging, MOST_ATTEMPTS, Store } from './store.js';
import type { Log } from './toolchain.js';
import type { BuildOptions, BuildResult } from './types.js';

interface Built {
  readonly request: Request;
  readonly units: readonly Entry[];
  readonly result: BuildResult;
}

/** Passes repeat until one finds everything current, so all units are of the same version of every file. */
export async function runBuild(options: BuildOptions): Promise<Built> {
  const log: Log = { verbose: options?.verbose === true, commands: [], warnings: '' };
  for (let pass = 0; pass <= MOST_ATTEMPTS; pass++) {
    const request = requestOf(options);
    const store = new Store(request.folder, options.clean === true && pass === 0);
    const { library, units } = await new Pass(request, store, log).run();
    if (store.missed) continue;
    const [product] = library.products;
    const output = options.output === undefined ? undefined : copyOut(request, library, options.output);
    const { commands, warnings } = log;
    return { request, units, result: { path: product[0], output, cached: commands.length === 0, commands, warnings } };
  }
  throw keepsChanging('The sources');
}
