/** The stages that bring a package's source into the working folder: fetch, verify, extract and patch. */
import { fs, paths } from '../call/search/files.js';
import { failure } from '../support/errors.js';
import { extract, isArchive } from './archive/extract.js';
import { applyPatch } from './archive/patch.js';
import { decoded } from './fetch/address.js';
import { type Downloaded, download } from './fetch/download.js';
import { newestIn } from './fetch/listing.js';
import type { Job } from './job.js';
import { root } from './places.js';
import type { RecipeSource } from './recipe.js';
import { versionIn } from './version.js';

function isOffline({ options }: Job): boolean {
  return options.offline === true || !['', '0', 'false'].includes(process.env.FERRULE_OFFLINE ?? '');
}

function fileNameOf(place: string): string {
  return place.includes('://') && URL.canParse(place)
    ? decoded(paths.posix.basename(new URL(place).pathname))
    : paths.basename(place);
}

function digestFor(name: string, sha256: RecipeSource['sha256']): string | undefined {
  if (typeof sha256 !== 'object') return sha256;
  if (Object.hasOwn(sha256, name)) return sha256[name];
  throw failure('DIGEST_MISMATCH', `source.sha256 has no digest for ${name}`);
}

async function fetchSource(job: Job, source: RecipeSource): Promise<Downloaded> {
  const { listing, pattern = '', limits, sha256, version } = source;
  const offline = isOffline(job);
  const newest = listing ? await newestIn({ listing, pattern, version, sha256, limits, offline }) : undefined;
  const { url = newest?.url, path } = source;
  const name = newest?.name ?? fileNameOf(url ?? (path as string));
  job.write(`${name}\n`);
  const fetched = await download({
    ...{ url, path, limits, offline },
    sha256: digestFor(name, sha256),
    into: paths.join(job.work, 'download'),
    except: [root()],
    onProgress: ({ received, total }) => job.report(name, { received, total }),
  });
  job.define({ version: newest?.version ?? version ?? versionIn(name) });
  if (fetched.kind === 'file') job.define({ archive: fetched.path });
  return fetched;
}

/** A download is checked as it arrives. Hooks have run since, so what is about to be unpacked is checked again. */
async function verify(job: Job, fetched: Downloaded, { sha256 }: RecipeSource): Promise<void> {
  if (fetched.kind === 'folder' || sha256 === undefined) return;
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for await (const chunk of fs.createReadStream(fetched.path)) hash.update(chunk);
  if (hash.digest('hex') !== fetched.sha256)
    throw failure('DIGEST_MISMATCH', `${fetched.path} changed after it was fetched`);
  job.write(`SHA-256 ${fetched.sha256}\n`);
}

/** A file that is no archive, such as one C file, is the whole source of a recipe with commands. */
async function unpack({ kind, path }: Downloaded, into: string, { limits, strip, build }: RecipeSource): Promise<void> {
  if (kind === 'folder') return fs.renameSync(path, into);
  if (typeof build === 'string' || /\.(?:tar|t?[gx]z|t?bz2|zip)$/i.test(path) || isArchive(path)) {
    return extract(path, into, { limits, strip });
  }
  fs.mkdirSync(into);
  fs.copyFileSync(path, paths.join(into, paths.basename(path)));
}

export async function obtain(job: Job, source: RecipeSource): Promise<void> {
  const folder = paths.join(job.work, 'source');
  const fetched = await job.stage('fetch', () => fetchSource(job, source));
  await job.stage('verify', () => verify(job, fetched, source));
  await job.stage('extract', async () => {
    await unpack(fetched, folder, source);
    job.define({ source: folder });
    job.folder = folder;
  });
  await job.stage('patch', () => {
    for (const name of source.patches ?? []) {
      job.write(`${name}\n`);
      applyPatch(fs.readFileSync(name), folder, { name });
    }
  });
}
