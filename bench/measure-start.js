// From before the import to the first result. Prints nanoseconds. It imports nothing else, which would warm Node up.
const start = performance.now();
const result =
  process.argv[2] === 'koffi'
    ? (await import('koffi')).default.load('libm.so.6').func('double pow(double, double)')(2, 10)
    : (await import('ferrule')).load('m').func('pow', '(double, double) -> double')(2, 10);
const elapsed = performance.now() - start;

if (result !== 1024) throw new Error(`pow(2, 10) gave ${result}`);
console.log(elapsed * 1e6);
