/** `ferrule provision`: a library or tool from a recipe. */
import { type Command, Option } from 'commander';
import { examples } from './output.js';

const HELP = examples('ferrule provision zlib.json', 'ferrule provision zlib.json --offline --json');

export function addProvision(program: Command): void {
  program
    .command('provision')
    .description('find a library or tool on the system, or build it from a recipe')
    .argument('<recipe>', 'a JSON file')
    .addOption(new Option('--install-type <type>', 'allow only this kind of install').choices(['system', 'source']))
    .option('--offline', 'forbid the network')
    .option('--force', 'probe or build again although there is a record')
    .addOption(new Option('--recorded', 'only read the record, and fail if there is none').conflicts('force'))
    .option('-v, --verbose', 'copy the log to standard error')
    .option('--json', 'print the whole result')
    .addHelpText('after', HELP)
    .action(async (recipe: string, options) =>
      (await import('./provision-action.js')).provisionRecipe(recipe, options),
    );
}
