// A stack machine, dispatched by a switch, that counts primes by trial division.
#include "shrink.h"
#include <stdio.h>

enum { PUSH, LOAD, STORE, ADD, MULTIPLY, REMAINDER, LESS, JUMP, JUMP_UNLESS, HALT };
enum { NUMBER, DIVISOR, PRIMES };

typedef struct {
  int operation, operand;
} Instruction;

Instruction program[] = {
    {PUSH, 1}, {STORE, NUMBER},
    // 2: the next number
    {LOAD, NUMBER}, {PUSH, 1}, {ADD}, {STORE, NUMBER},
    {LOAD, NUMBER}, {PUSH, 700000 / SHRINK}, {LESS}, {JUMP_UNLESS, 32},
    {PUSH, 1}, {STORE, DIVISOR},
    // 12: the next divisor
    {LOAD, DIVISOR}, {PUSH, 1}, {ADD}, {STORE, DIVISOR},
    {LOAD, NUMBER}, {LOAD, DIVISOR}, {LOAD, DIVISOR}, {MULTIPLY}, {LESS}, {JUMP_UNLESS, 27},
    {LOAD, PRIMES}, {PUSH, 1}, {ADD}, {STORE, PRIMES}, {JUMP, 2},
    // 27: the trial
    {LOAD, NUMBER}, {LOAD, DIVISOR}, {REMAINDER}, {JUMP_UNLESS, 2}, {JUMP, 12},
    // 32: the end
    {LOAD, PRIMES}, {HALT},
};

static int run(const Instruction *code) {
  int stack[16], variables[3] = {0}, *top = stack;
  for (const Instruction *next = code;;) {
    Instruction step = *next++;
    switch (step.operation) {
      case PUSH: *++top = step.operand; break;
      case LOAD: *++top = variables[step.operand]; break;
      case STORE: variables[step.operand] = *top--; break;
      case ADD: top--, top[0] += top[1]; break;
      case MULTIPLY: top--, top[0] *= top[1]; break;
      case REMAINDER: top--, top[0] %= top[1]; break;
      case LESS: top--, top[0] = top[0] < top[1]; break;
      case JUMP: next = code + step.operand; break;
      case JUMP_UNLESS: if (!*top--) next = code + step.operand; break;
      case HALT: return *top;
    }
  }
}

int main(void) { printf("%d\n", run(program)); }
