/** The thread of `ferrule debug` that compiles the program, runs it and obeys the commands. */
import { workerData } from 'node:worker_threads';
import type { Diagnostic } from '../../c/review/diagnostic.js';
import { CompileError } from '../../script/compile-error.js';
import { buildProgram } from '../../script/program.js';
import { attend, commandNames, converse } from './commands.js';
import { complain, Departure, messageOf, tell } from './console.js';
import type { Assignment } from './protocol.js';
import { State } from './state.js';

/** It gives the command's status. */
function work(assignment: Assignment): number {
  const report = (diagnostics: readonly Diagnostic[]) => {
    for (const { severity, text } of diagnostics) if (assignment.warnings || severity === 'error') complain(text);
  };
  try {
    const inputs = assignment.files.map((path) => ({ path }));
    const program = buildProgram(inputs, assignment.build);
    report(program.warnings);
    const state: State = new State(program, assignment, (stop) => attend(state, stop));
    tell({
      kind: 'ready',
      commands: commandNames(),
      symbols: [...program.functions.keys(), ...program.variables.keys()],
    });
    for (;;) converse(state);
  } catch (error) {
    if (error instanceof Departure) return error.status ?? 0;
    if (error instanceof CompileError) report(error.diagnostics);
    else complain(`ferrule: ${messageOf(error)}`);
    return 1;
  }
}

tell({ kind: 'end', status: work(workerData) });
