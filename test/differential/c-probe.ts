/**
 * What a C caller takes on trust, and so cannot be seen to check. `watch(f)` gives a stand-in for `f`, of any type,
 * that calls it with the same registers and stack. `inspect()` then says what `f` failed to restore.
 */
const SAVED = ['rbx', 'rbp', 'r12', 'r13', 'r14', 'r15'];

const swap = SAVED.map((register) => `xchg %${register}, probe_${register}(%rip)`);
const mark = (index) => `0x5a5a5a5a5a5a5a0${index}`;

// It takes its return address off the stack, so that the arguments there are where `f` expects them.
const STAND_IN = [
  'popq probe_return(%rip)',
  'mov %rdi, probe_rdi(%rip)',
  'mov %rsp, probe_drift(%rip)',
  ...swap,
  'call *probe_target(%rip)',
  ...swap,
  'sub %rsp, probe_drift(%rip)',
  'mov %rax, probe_rax(%rip)',
  'pushq probe_return(%rip)',
  'ret',
];

const VARIABLES = [...SAVED, 'target', 'return', 'rdi', 'rax', 'drift'].map((name) => `probe_${name}`);

export const SYSTEM_V_PROBE = `static uint64_t ${VARIABLES.join(', ')};
__attribute__((naked)) static void stand_in(void) { __asm__("${STAND_IN.join('; ')}"); }

static void *watch(void *f) {
  __asm__ volatile("fnclex");
  ${SAVED.map((register, index) => `probe_${register} = ${mark(index)};`).join('\n  ')}
  probe_target = (uintptr_t)f;
  return stand_in;
}

/* By now the caller has taken from the x87 stack just what it expected there. */
static void inspect(void) {
  struct { uint32_t control, status, tags, rest[4]; } x87;
  __asm__ volatile("fnstenv %0; fldenv %0; emms" : "=m"(x87));
  EXPECT(!(x87.status & 0x40), "the x87 stack held too little");
  EXPECT((uint16_t)x87.tags == 0xffff, "the x87 stack held too much");
  EXPECT(!probe_drift, "rsp was not restored");
  ${SAVED.map((register, index) => `EXPECT(probe_${register} == ${mark(index)}, "${register} was not restored");`).join('\n  ')}
}

/* "give" returns the type in question, and notes its one argument. A hidden pointer pushes that to the next register. */
static void *given;
static void inspect_hidden_pointer(void *give, void *room) {
  ((void (ABI *)(void *, void *))give)(room, 0);
  __asm__ volatile("emms");
  EXPECT(given || probe_rax == probe_rdi, "rax is not the address of the result");
}
`;
