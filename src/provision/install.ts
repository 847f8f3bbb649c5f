/** Installs a package, and first what it needs. Only a run with no record loads this. */
import { fs, paths } from '../call/search/files.js';
import { failure, isCodedError } from '../support/errors.js';
import { withLock } from '../support/lock.js';
import { buildCommands, testCommands } from './builders.js';
import { prepareBuild } from './environment.js';
import { gather } from './gather.js';
import { Job } from './job.js';
import { lookUp, typesFor } from './lookup.js';
import { obtain } from './obtain.js';
import { fill } from './placeholders.js';
import { homeOf, placesFor, toReal } from './places.js';
import type { Plan } from './plan.js';
import { probeSystem } from './probe.js';
import { type Reporter, reporterFor } from './progress.js';
import type { InstallType, ProvisionOptions, RecipeSource } from './recipe.js';
import { contentsOf, forgetSystem, type Install, type InstallRecord, publish, sweep } from './record.js';

interface Run {
  readonly root: Plan;
  readonly forced: InstallType | undefined;
  readonly options: ProvisionOptions;
  readonly reporter: Reporter;
}

async function buildFromSource(job: Job, source: RecipeSource, needs: readonly Install[]): Promise<InstallRecord> {
  const { plainHome, link } = job.places;
  // The prefix is baked into what is built, so it cannot be moved into place afterwards.
  const id = process.getBuiltinModule('node:crypto').randomBytes(6).toString('hex');
  const prefix = paths.join(plainHome, id);
  fs.mkdirSync(prefix);
  prepareBuild(job, prefix, needs);
  await obtain(job, source);
  const variables = Object.entries(source.env ?? {}).map(([name, value]) => [name, fill(value, job.values)]);
  job.env = { ...job.env, ...Object.fromEntries(variables) };
  await job.stage('build', async () => {
    job.folder = paths.join(job.folder, source.folder ?? '');
    if (!fs.existsSync(job.folder)) throw failure('FILE_NOT_FOUND', `the source has no folder ${source.folder}`);
    for (const command of buildCommands(source, job.folder)) await job.run(command);
  });
  await job.stage('test', async () => {
    for (const command of testCommands(source, job.folder)) await job.run(command);
  });
  const facts = await job.stage('gather', () => gather(job, source, prefix, needs));
  const contents = contentsOf(toReal(prefix, link));
  return {
    format: 1,
    id,
    facts,
    needs: needs.map(({ record }) => record.id),
    contents,
    stamps: {},
    environment: {},
    link,
  };
}

/** Does the work under the package's lock, unless another process has installed it meanwhile. */
async function exclusively<Result>(
  run: Run,
  plan: Plan,
  work: (job: Job) => Promise<Result>,
): Promise<Result | Install> {
  const { name } = plan.recipe;
  const locked = async (): Promise<Result | Install> => {
    const recorded = plan === run.root && run.options.force ? undefined : lookUp(plan, run.forced, plan !== run.root);
    if (recorded) return recorded;
    const places = placesFor(name);
    sweep(places);
    try {
      return await work(new Job(plan, places, run.options, run.reporter));
    } finally {
      sweep(places);
    }
  };
  try {
    const onWait = (): void => run.reporter.report({ name, stage: 'wait', detail: 'for another process' });
    return await withLock(paths.join(homeOf(name), 'lock'), locked, onWait);
  } catch (error) {
    if (isCodedError(error) || !(error as NodeJS.ErrnoException).syscall) throw error;
    throw failure('FILE_NOT_WRITTEN', `Cannot install ${name} in ${homeOf(name)}: ${(error as Error).message}`);
  }
}

function notOnSystem({ recipe }: Plan, reasons: readonly string[]): Error {
  const why = recipe.source ? 'only a system install is allowed' : "its recipe has no 'source'";
  const lines = reasons.map((reason) => `\n- ${reason.replaceAll('\n', '\n  ')}`);
  return failure('LIBRARY_NOT_FOUND', `${recipe.name} was not found on the system, and ${why}${lines.join('')}`);
}

async function installOne(run: Run, plan: Plan): Promise<Install> {
  const types = typesFor(plan, run.forced, plan !== run.root);
  if (types.length === 0) {
    const { forced } = run;
    throw failure(
      'PROVISION_FAILED',
      `${plan.recipe.name}: a ${forced} install is forced, but the recipe has no '${forced}'`,
    );
  }
  if (types.includes('system')) {
    const outcome = await exclusively(run, plan, async (job) => {
      job.clearLog();
      const record = await probeSystem(job);
      if (Array.isArray(record)) {
        forgetSystem(plan);
        return record;
      }
      publish(plan, record);
      return { record, needs: [] };
    });
    if (!Array.isArray(outcome)) return outcome;
    if (!types.includes('source')) throw notOnSystem(plan, outcome);
  }
  // No lock is held meanwhile, so two runs cannot wait for each other.
  const needs: Install[] = [];
  for (const need of plan.needs) needs.push(lookUp(need, run.forced, true) ?? (await installOne(run, need)));
  return exclusively(run, plan, async (job) => {
    if (!types.includes('system')) job.clearLog();
    const record = await buildFromSource(job, plan.recipe.source as RecipeSource, needs);
    publish(plan, record);
    return { record, needs };
  });
}

export async function install(
  root: Plan,
  forced: InstallType | undefined,
  options: ProvisionOptions,
): Promise<Install> {
  const reporter = reporterFor(options);
  try {
    return await installOne({ root, forced, options, reporter }, root);
  } finally {
    reporter.end();
  }
}
