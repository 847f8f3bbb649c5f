/**
 * Bounds running time. Code burns fuel from a private global, and asks the host for more when that runs out.
 *
 * A loop burns what one round may cost. A function burns on entry if it may recurse, or leads to much work; otherwise
 * its callers pay for it. A loop that calls nothing counts in a local instead, which is settled when the loop is left.
 */
import { Code, type Label } from '../../wasm/code.js';
import type { ModuleBuilder } from '../../wasm/module.js';
import type { Block, Call, Site } from '../ir/model.js';
import type { Body } from './body.js';
import type { ImportedFunction } from './model.js';
import { calleeOf, type Survey } from './survey.js';

/** The most that callers pay for a function. */
const HEAVIEST_PAID = 1000;
/** A round of a big loop seldom runs all of it, and is charged no more than this. */
const HEAVIEST_ROUND = 4000;
/** What a loop may count in its local. */
const MOST_UNSETTLED = 1 << 16;
const INDIRECT_CALL_WEIGHT = 50;
const IMPORT_WEIGHTS = { math: 50, earlier: HEAVIEST_PAID, natives: 500, system: 2000 } as const;

export interface Tank {
  readonly global: number;
  /** A function that burns an `i32` of fuel, and polls if none is left. */
  readonly burn: number;
  /** What a call of each function costs its caller. */
  readonly prices: ReadonlyMap<string, number>;
  /** What the functions that pay for themselves burn on entry. */
  readonly tolls: ReadonlyMap<string, number>;
}

function priceOf(call: Call, prices: ReadonlyMap<string, number>): number {
  const callee = calleeOf(call);
  return callee === undefined ? INDIRECT_CALL_WEIGHT : (prices.get(callee) ?? 0);
}

/** Walks the calls depth first, so that each cycle has a function that calls one whose price is not yet known. */
function setPrices(surveys: readonly Survey[], imports: readonly ImportedFunction[]) {
  const unvisited = new Map(surveys.map((survey) => [survey.procedure.symbol, survey]));
  const prices = new Map<string, number>(imports.map(({ symbol, module }) => [symbol, IMPORT_WEIGHTS[module]]));
  const tolls = new Map<string, number>();
  const outside = new Set(imports.filter(({ module }) => module !== 'math').map(({ symbol }) => symbol));
  const mayRecurse = (call: Call) => {
    const callee = calleeOf(call);
    return callee === undefined || !prices.has(callee) || outside.has(callee);
  };
  const path: { survey: Survey; next: number }[] = [];
  const visit = (symbol: string | undefined) => {
    const survey = symbol === undefined ? undefined : unvisited.get(symbol);
    if (survey === undefined) return;
    unvisited.delete(survey.procedure.symbol);
    path.push({ survey, next: 0 });
  };
  for (const symbol of unvisited.keys()) {
    visit(symbol);
    for (let top = path.at(-1); top !== undefined; top = path.at(-1)) {
      const { procedure, calls, weights } = top.survey;
      const call = calls[top.next++];
      if (call !== undefined) {
        visit(calleeOf(call));
        continue;
      }
      path.pop();
      const own = weights.reduce((sum, weight) => sum + weight);
      const weight = calls.reduce((sum, each) => sum + priceOf(each, prices), own);
      const hasToll = weight > HEAVIEST_PAID || calls.some(mayRecurse);
      if (hasToll) tolls.set(procedure.symbol, Math.min(weight, HEAVIEST_ROUND));
      prices.set(procedure.symbol, hasToll ? 0 : weight);
    }
  }
  return { prices, tolls };
}

/** Adds the global, and declares the function `burn`. */
export function addTank(module: ModuleBuilder, surveys: readonly Survey[], imports: readonly ImportedFunction[]): Tank {
  const global = module.addGlobal('i64', 0);
  const burn = module.declareFunction('__burn', module.type(['i32'], []));
  return { global, burn, ...setPrices(surveys, imports) };
}

export function writeBurn({ global }: Tank, poll: number): Code {
  const code = new Code(1);
  code.getGlobal(global).get(0).unary('i64.extend_i32_u').binary('i64.sub').setGlobal(global);
  code.getGlobal(global).constant('i64', 0).binary('i64.lt_s').open('if');
  return code.call(poll).unary('i64.extend_i32_s').setGlobal(global).end();
}

const at = (numbers: ArrayLike<number>, index: number) => numbers[index] as number;

const siteOf = ({ instructions, exit }: Block) => instructions.find(({ site }) => site)?.site ?? exit.site;

/** Writes the code that burns fuel in one function. */
export class Meter {
  private readonly body: Body;
  private readonly tank: Tank;
  private readonly survey: Survey;
  /** By header: the cost of a round, without inner loops, and whether the loop has a call anywhere. */
  private readonly costs: Float64Array;
  private readonly hasCalls: Uint8Array;
  private unsettled: number | undefined;
  /** Of the loop that was opened last. */
  private wrapper: Label = 0;

  constructor(body: Body, tank: Tank, survey: Survey) {
    const { blocks, loops, outerLoops } = survey.shape;
    this.body = body;
    this.tank = tank;
    this.survey = survey;
    this.costs = new Float64Array(blocks.length);
    this.hasCalls = new Uint8Array(blocks.length);
    for (let place = blocks.length - 1; place >= 0; place--) {
      const header = at(loops, place);
      if (header < 0) continue;
      let cost = at(survey.weights, place);
      for (const step of (blocks[place] as Block).instructions) {
        if (step.op !== 'call') continue;
        cost += priceOf(step, tank.prices);
        this.hasCalls[header] = 1;
      }
      this.costs[header] = at(this.costs, header) + cost;
      if (header === place && this.hasCalls[header] && at(outerLoops, header) >= 0)
        this.hasCalls[at(outerLoops, header)] = 1;
    }
  }

  private isCountedLocally(place: number): boolean {
    const header = at(this.survey.shape.loops, place);
    return header >= 0 && !this.hasCalls[header];
  }

  private counter(): number {
    this.unsettled ??= this.body.code.addLocal('i32');
    return this.unsettled;
  }

  private burn(cost: number, site: Site | undefined): void {
    const { body } = this;
    const { global, burn } = this.tank;
    const code = body.mark(site);
    const start = code.offset;
    const left = body.scratch('i64');
    code.getGlobal(global).constant('i64', cost).binary('i64.sub').tee(left).setGlobal(global);
    code.get(left).constant('i64', 0).binary('i64.lt_s').open('if');
    code.i32(0).call(burn).end();
    body.markFuel(start);
  }

  /**
   * Opens a second `loop` around one that counts locally, and says whether it did. The inner one branches to it when
   * the count is full. A call inside, even one seldom made, would have V8 keep the loop's variables on the stack.
   */
  wrapLoop(header: number): boolean {
    if (!this.isCountedLocally(header)) return false;
    const code = this.body.mark(siteOf(this.survey.shape.blocks[header] as Block));
    const counter = this.counter();
    this.wrapper = code.open('loop');
    const start = code.offset;
    code.get(counter).i32(MOST_UNSETTLED).binary('i32.gt_u').open('if');
    code.get(counter).call(this.tank.burn).i32(0).set(counter).end();
    this.body.markFuel(start);
    return true;
  }

  private count(cost: number): void {
    const { code } = this.body;
    const start = code.offset;
    const counter = this.counter();
    code.get(counter).i32(cost).binary('i32.add').tee(counter);
    code.i32(MOST_UNSETTLED).binary('i32.gt_u').branchIf(this.wrapper);
    this.body.markFuel(start);
  }

  private settle(): void {
    const { code } = this.body;
    const { global } = this.tank;
    const start = code.offset;
    const counter = this.counter();
    code.getGlobal(global).get(counter).unary('i64.extend_i32_u').binary('i64.sub').setGlobal(global);
    code.i32(0).set(counter);
    this.body.markFuel(start);
  }

  enterFunction(): void {
    const { symbol, site } = this.survey.procedure;
    const toll = this.tank.tolls.get(symbol);
    if (toll !== undefined) this.burn(toll, site);
  }

  /** Whatever leads back to a `setjmp` may have run all of the function. */
  land(): void {
    this.burn(HEAVIEST_ROUND, this.survey.procedure.site);
  }

  enterBlock(place: number): void {
    const { blocks, loops, predecessors } = this.survey.shape;
    const isLocal = this.isCountedLocally(place);
    if (!isLocal && predecessors[place]?.some((from) => this.isCountedLocally(from))) this.settle();
    if (loops[place] !== place) return;
    const cost = Math.min(at(this.costs, place), HEAVIEST_ROUND);
    if (isLocal) this.count(cost);
    else this.burn(cost, siteOf(blocks[place] as Block));
  }

  /** For as many bytes as a local says. */
  burnForBytes(size: number): void {
    const { code } = this.body;
    const start = code.offset;
    code.get(size).i32(3).binary('i32.shr_u').call(this.tank.burn);
    this.body.markFuel(start);
  }
}
