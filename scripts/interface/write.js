// Rewrites the report of the public interface, from the built package.
import { writeFileSync } from 'node:fs';
import { ROOT } from '../common.js';
import { readEntryPoints } from './declarations.js';
import { REPORT, reportOf } from './report.js';

process.chdir(ROOT);
writeFileSync(REPORT, reportOf(readEntryPoints()));
