// Compares two outputs of fixtures/accuracy.c.

const view = new DataView(new ArrayBuffer(8));

function numberOf(hex) {
  view.setBigUint64(0, BigInt(`0x${hex}`));
  return view.getFloat64(0);
}

/** In units of the last place of `expected`, or of `floor` if that is greater. Special values must agree exactly. */
function distance(actual, expected, isFloat, floor) {
  if (Object.is(actual, expected)) return 0;
  if (actual === expected || !Number.isFinite(actual) || !Number.isFinite(expected)) return Infinity;
  view.setFloat64(0, Math.max(Math.abs(expected), floor));
  const exponent = (view.getUint16(0) >> 4) - 1023;
  const unit = isFloat ? Math.max(exponent, -126) - 23 : Math.max(exponent, -1022) - 52;
  return Math.abs(actual - expected) / 2 ** unit;
}

/** For each function: its worst case, and a case in which errno differs. */
export function compareResults(actualText, expectedText) {
  const [actual, expected] = [actualText, expectedText].map((text) => text.trimEnd().split('\n'));
  const found = new Map();
  expected.forEach((line, index) => {
    const name = line.slice(0, line.indexOf(' '));
    if (!found.has(name)) found.set(name, { ulps: 0, worst: undefined, errno: undefined });
    if (line === actual[index]) return;
    const entry = found.get(name);
    const [ours, theirs] = [actual[index], line].map((text) => text.split(' '));
    const [got, wanted] = [ours, theirs].map((fields) => fields.slice(2).map(numberOf));
    const show = (values) => values.map((value) => (Object.is(value, -0) ? '-0' : value)).join(', ');
    const call = `${name}(${show(got.slice(2))})`;
    const isComplex = /^c(a?(sin|cos|tan)h?|sqrt|exp|log|proj)$/.test(name);
    const isFloat = name.endsWith('f') && !['erf', 'modf'].includes(name);
    // Near its negative roots, only the absolute error of lgamma is small.
    const floor = name === 'lgamma' && got[2] < 0 ? 1 : 0;
    // C leaves open the signs of some parts when an operand is infinite or no number.
    const isOpen = isComplex && !got.slice(2, 4).every(Number.isFinite) && wanted.slice(0, 2).some(Number.isNaN);
    const part = (values, at) => (isOpen ? Math.abs(values[at]) : values[at]);
    const ulps = Math.max(...[0, 1].map((at) => distance(part(got, at), part(wanted, at), isFloat, floor)));
    if (ulps > entry.ulps) {
      entry.ulps = ulps;
      entry.worst = `${call} is ${show(got.slice(0, 2))}, not ${show(wanted.slice(0, 2))}`;
    }
    if (!isComplex && ours[1] !== theirs[1]) entry.errno = `${call} sets errno to ${ours[1]}, not ${theirs[1]}`;
  });
  return found;
}
