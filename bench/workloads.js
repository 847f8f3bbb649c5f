// A workload makes a loop of `count` calls from a contender's functions. The loop's sum is checked against `expected`.
// `aim` is the least multiple of koffi's speed that we hold ourselves to. With a `library`, the functions are that
// system library's.

const sum = (count, term) => Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => a + b, 0);
const nodeMajor = Number.parseInt(process.versions.node, 10);

const FFIS = ['ferrule', 'portable', 'koffi'];

const readingMembers = (choose) => ({
  loop(functions) {
    const weightOf = choose(functions);
    const nodes = [functions.first_node(), functions.next_node(functions.first_node())];
    return (count) => {
      let total = 0;
      for (let i = 0; i < count; i++) total += weightOf(nodes[i & 1]);
      return total;
    };
  },
  expected: (count) => sum(count, (i) => (i & 1 ? 7 : 5)),
});

const adding = (choose) => ({
  loop(functions) {
    const add = choose(functions);
    return (count) => {
      let total = 0;
      for (let i = 0; i < count; i++) total += add(i, 3);
      return total;
    };
  },
  expected: (count) => sum(count, (i) => i + 3),
});

export const WORKLOADS = {
  'two int32': { aim: 6, portableAim: 2, ...adding(({ add }) => add) },
  '  two int32, with throws': { contenders: FFIS, ...adding((all) => all.add_catching ?? all.add) },
  'six mixed scalars': {
    aim: 8,
    loop:
      ({ mix }) =>
      (count) => {
        let total = 0;
        for (let i = 0; i < count; i++) total += mix(i, 0.5, i & 255, 1.25, -(i & 1023) - 1, i + 7);
        return total;
      },
    expected: (count) => sum(count, (i) => i + 0.5 + (i & 255) + 1.25 - (i & 1023) - 1 + i + 7),
  },
  'a Uint8Array': {
    aim: nodeMajor < 24 ? 5 : 2,
    loop({ byte_at }) {
      const bytes = Uint8Array.from({ length: 64 }, (_, i) => i * 3);
      return (count) => {
        let total = 0;
        for (let i = 0; i < count; i++) total += byte_at(bytes, i & 63);
        return total;
      };
    },
    expected: (count) => sum(count, (i) => (i & 63) * 3),
  },
  'a Pointer in and out': {
    aim: 3,
    loop:
      ({ first_node, next_node, weight_of }) =>
      (count) => {
        let node = first_node();
        for (let i = 0; i < count; i++) node = next_node(node);
        return weight_of(next_node(node));
      },
    expected: (count) => (count % 2 === 0 ? 7 : 5),
  },
  'a 24-byte string in': {
    aim: 3,
    loop({ text_length }) {
      const texts = ['twenty-four bytes of one', 'and as many of the other'];
      return (count) => {
        let total = 0;
        for (let i = 0; i < count; i++) total += text_length(texts[i & 1]);
        return total;
      };
    },
    expected: (count) => count * 24,
  },
  'a 22-byte string out': {
    aim: 1,
    loop:
      ({ greeting }) =>
      (count) => {
        let total = 0;
        for (let i = 0; i < count; i++) total += greeting().charCodeAt(21);
        return total;
      },
    expected: (count) => count * 't'.charCodeAt(0),
  },
  'two structs in, one out': {
    aim: 20,
    loop({ cross }) {
      const vectors = [
        { x: 1.5, y: 2.5, z: 0.5 },
        { x: 4.5, y: 0.25, z: 6.5 },
      ];
      return (count) => {
        let total = 0;
        for (let i = 0; i < count; i++) {
          const { x, y, z } = cross(vectors[i & 1], vectors[1]);
          total += x + y + z;
        }
        return total;
      };
    },
    expected: (count) => Math.ceil(count / 2) * (16.125 - 7.5 - 10.875),
  },
  'a member through a pointer': { aim: 10, ...readingMembers(({ weight_of }) => weight_of) },
  '  against decode.int': { contenders: FFIS, ...readingMembers((all) => all.weight_by_hand ?? all.weight_of) },
  'an array as out parameter': {
    contenders: FFIS,
    loop:
      ({ divide }) =>
      (count) => {
        const out = [0];
        let total = 0;
        for (let i = 0; i < count; i++) total += divide(i, out) * 7 + out[0];
        return total;
      },
    expected: (count) => sum(count, (i) => i),
  },
  'an object as out parameter': {
    contenders: FFIS,
    loop:
      ({ divide_into }) =>
      (count) => {
        const out = {};
        let total = 0;
        for (let i = 0; i < count; i++) total += divide_into(i, out) * 7 + out.remainder;
        return total;
      },
    expected: (count) => sum(count, (i) => i),
  },
  "Fortran's ddot of 3": {
    aim: 3,
    contenders: FFIS,
    library: 'blas',
    loop({ ddot }) {
      const [x, y] = [Float64Array.of(1, 2, 3), Float64Array.of(4, 5, 6)];
      return (count) => {
        let total = 0;
        for (let i = 0; i < count; i++) total += ddot(3, x, 1, y, 1);
        return total;
      };
    },
    expected: (count) => count * 32,
  },
  'alloc and free': {
    contenders: FFIS,
    loop:
      ({ allocate_and_free }) =>
      (count) => {
        let done = 0;
        for (; done < count; done++) allocate_and_free();
        return done;
      },
    expected: (count) => count,
  },
  'a callback': {
    aim: 1.8,
    contenders: FFIS,
    loop:
      ({ repeat }) =>
      (count) =>
        repeat((i) => i + 1, count),
    expected: (count) => sum(count, (i) => i + 1),
  },
  'qsort of 100,000, per int': {
    aim: 2,
    contenders: FFIS,
    count: 100_000,
    loop:
      ({ sort }) =>
      (count) => {
        // A permutation: 7,919 shares no factor with the count, and 100 has each of its primes.
        const numbers = new Int32Array(count).map((_, i) => (i * i * 100 + i * 7919) % count);
        sort(numbers);
        return numbers.filter((number, i) => number === i).length;
      },
    expected: (count) => count,
  },
  'an awaited async call': {
    aim: 1.5,
    contenders: FFIS,
    count: 500,
    loop:
      ({ add_async }) =>
      async (count) => {
        let total = 0;
        for (let i = 0; i < count; i++) total += await add_async(i, 3);
        return total;
      },
    expected: (count) => sum(count, (i) => i + 3),
  },
};
