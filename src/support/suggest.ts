const LONGEST_NAME = 256;

/** Edit distance, counting a swap of neighbours as one edit. Gives up with `limit + 1` once it must exceed `limit`. */
function distance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replace = (previous[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? (older[j - 2] as number) + 1 : replace;
      row.push(Math.min(replace, swap, (previous[j] as number) + 1, (row[j - 1] as number) + 1));
    }
    if (Math.min(...row) > limit) return limit + 1;
    older = previous;
    previous = row;
  }
  return previous[b.length] as number;
}

/** The candidates that `name` is most likely a misspelling of, best first. */
export function nearest(name: string, candidates: Iterable<string>, most = 1): string[] {
  if (name.length > LONGEST_NAME) return [];
  const limit = Math.min(3, Math.max(1, Math.round(name.length / 3)));
  const wanted = name.toLowerCase();
  return [...new Set(candidates)]
    .map((candidate) => ({ candidate, edits: distance(wanted, candidate.toLowerCase(), limit) }))
    .filter(({ candidate, edits }) => edits <= limit && candidate !== name)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** ` Did you mean 'x'?`, to append to a message, or nothing when no candidate is near. */
export function didYouMean(name: string, candidates: Iterable<string>, most = 1): string {
  const names = nearest(name, candidates, most).map((candidate) => `'${candidate}'`);
  return names.length === 0 ? '' : ` Did you mean ${names.join(' or ')}?`;
}
