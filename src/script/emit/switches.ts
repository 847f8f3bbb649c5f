/** A switch is a binary search among clusters of cases, of which the dense ones are tables. */
import type { Code, Label } from '../../wasm/code.js';
import { MOST } from '../../wasm/limits.js';
import type { Block, Case, Switch } from '../ir/model.js';

const FEWEST_IN_TABLE = 4;
/** A table may have this many entries for each of its cases, and a few more. */
const ENTRIES_PER_CASE = 8;
const SPARE_ENTRIES = 48;
const MOST_TRIED_IN_TURN = 3;

/** A single case, or the cases of a table. */
type Cluster = readonly Case[];

const firstOf = (cluster: Cluster) => cluster[0] as Case;

function clustersOf(cases: readonly Case[]): Cluster[] {
  const clusters: Cluster[] = [];
  for (let start = 0; start < cases.length; ) {
    const { low } = cases[start] as Case;
    let count = 0;
    for (let next = cases[start]; next !== undefined; next = cases[start + ++count]) {
      const most = Math.min(count * ENTRIES_PER_CASE + SPARE_ENTRIES, MOST.tableTargets);
      if (next.high - low >= most) break;
    }
    if (count < FEWEST_IN_TABLE) count = 1;
    clusters.push(cases.slice(start, start + count));
    start += count;
  }
  return clusters;
}

/** The value is in `local`. No path falls out of what this writes. */
export function writeSwitch(code: Code, exit: Switch, local: number, labelOf: (target: Block) => Label): void {
  const type = exit.value.type === 'i64' ? 'i64' : 'i32';
  const otherwise = labelOf(exit.otherwise);

  const writeDistanceFrom = (low: bigint) => {
    code.get(local);
    if (low !== 0n) code.constant(type, low).binary(`${type}.sub`);
  };

  const writeTest = ({ low, high, target }: Case) => {
    if (low === high) code.get(local).constant(type, low).binary(`${type}.eq`);
    else {
      writeDistanceFrom(low);
      code.constant(type, high - low).binary(`${type}.le_u`);
    }
    code.branchIf(labelOf(target));
  };

  const writeTable = (cluster: Cluster) => {
    const first = firstOf(cluster).low;
    const labels = new Array<Label>(Number((cluster.at(-1) as Case).high - first) + 1).fill(otherwise);
    for (const { low, high, target } of cluster)
      labels.fill(labelOf(target), Number(low - first), Number(high - first) + 1);
    writeDistanceFrom(first);
    if (type === 'i64') {
      code.constant(type, labels.length).binary('i64.ge_u').branchIf(otherwise);
      writeDistanceFrom(first);
      code.unary('i32.wrap_i64');
    }
    code.branchTable(labels, otherwise);
  };

  const writeSearch = (clusters: readonly Cluster[]) => {
    const tables = clusters.filter((cluster) => cluster.length > 1);
    if (clusters.length <= MOST_TRIED_IN_TURN && tables.length <= 1) {
      for (const cluster of clusters) if (cluster.length === 1) writeTest(firstOf(cluster));
      if (tables[0] === undefined) code.branch(otherwise);
      else writeTable(tables[0]);
      return;
    }
    const half = clusters.length >> 1;
    const { low } = firstOf(clusters[half] as Cluster);
    code.get(local).constant(type, low).binary(`${type}.lt_s`).open('if');
    writeSearch(clusters.slice(0, half));
    code.end();
    writeSearch(clusters.slice(half));
  };

  writeSearch(clustersOf(exit.cases));
}
