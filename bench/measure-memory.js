// Repeats one kind of work. Prints the resident megabytes after each fifth of it, as JSON.
import assert from 'node:assert/strict';
import { alloc, load } from 'ferrule';
import { CONTENDERS } from './contenders.js';

const { add, text_length, greeting, cross, first_node, next_node } = await CONTENDERS.ferrule.bind();
const frexp = load('m').func('frexp', '(double, *{ value: int }) -> double');
const vector = { x: 1, y: 2, z: 3 };
const node = first_node();

const JOBS = {
  // Six calls in a round: hot ones, and one on the general route.
  calls: {
    rounds: Math.ceil(10e6 / 6),
    round(i) {
      const exponent = {};
      frexp(8, exponent);
      const linked = next_node(node) !== null;
      return add(i, 1) - i + text_length(greeting()) + cross(vector, vector).x + exponent.value + linked === 28;
    },
  },
  allocations: {
    rounds: 1e6,
    round(i) {
      const block = alloc('[64:int]', [i]);
      const right = block.value[0] === i;
      block.free();
      return right;
    },
  },
};

const { rounds, round } = JOBS[process.argv[2]];
const sizes = [];
for (let fifth = 0; fifth < 5; fifth++) {
  for (let i = 0; i < rounds / 5; i++) assert.ok(round(i));
  sizes.push(process.memoryUsage.rss() / 2 ** 20);
}
console.log(JSON.stringify(sizes));
