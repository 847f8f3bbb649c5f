/**
 * What a C caller takes on trust, and so cannot be seen to check. `watch(f)` gives a stand-in for `f`, of any type,
 * that calls it with the same registers and stack. `inspect()` then says what `f` failed to restore.
 */
const mark = (index) => `0x5a5a5a5a5a5a5a${(index + 16).toString(16)}`;

// A Win64 call has no use for xmm5.
const exchange = (register) =>
  register.startsWith('xmm')
    ? `movups probe_${register}(%rip), %xmm5; movups %${register}, probe_${register}(%rip); movaps %xmm5, %${register}`
    : `xchg %${register}, probe_${register}(%rip)`;

// It takes its return address off the stack, so that the arguments there are where `f` expects them.
const standIn = (first, saved) => [
  'popq probe_return(%rip)',
  `mov %${first}, probe_first(%rip)`,
  'mov %rsp, probe_drift(%rip)',
  ...saved.map(exchange),
  'call *probe_target(%rip)',
  ...saved.map(exchange),
  'sub %rsp, probe_drift(%rip)',
  'mov %rax, probe_rax(%rip)',
  'pushq probe_return(%rip)',
  'ret',
];

/** Each 8 bytes of the saved registers, as C names them. */
const wordsOf = (saved) =>
  saved.flatMap((register) =>
    (register.startsWith('xmm') ? [0, 1] : [0]).map((half) => [register, `probe_${register}[${half}]`]),
  );

/** `first` takes the first argument, and a callee keeps the `saved` registers. */
const x64Probe = (first, saved) => `static uint64_t probe_target, probe_return, probe_first, probe_rax, probe_drift;
static uint64_t ${saved.map((register) => `probe_${register}[2]`).join(', ')};
__attribute__((naked)) static void stand_in(void) { __asm__("${standIn(first, saved).join('; ')}"); }

static void *watch(void *f) {
  __asm__ volatile("fnclex");
  ${wordsOf(saved)
    .map(([, word], index) => `${word} = ${mark(index)};`)
    .join('\n  ')}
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
  ${wordsOf(saved)
    .map(([register, word], index) => `EXPECT(${word} == ${mark(index)}, "${register} was not restored");`)
    .join('\n  ')}
}

/* "give" returns the type in question, and notes its one argument. A hidden pointer pushes that to the next register. */
static void *given;
static void inspect_hidden_pointer(void *give, void *room) {
  ((void (ABI *)(void *, void *))give)(room, 0);
  __asm__ volatile("emms");
  EXPECT(given || probe_rax == probe_first, "rax is not the address of the result");
}
`;

const SAVED = ['rbx', 'rbp', 'r12', 'r13', 'r14', 'r15'];

export const SYSTEM_V_PROBE = x64Probe('rdi', SAVED);
export const WIN64_PROBE = x64Probe('rcx', [
  ...SAVED,
  'rsi',
  'rdi',
  ...Array.from({ length: 10 }, (_, n) => `xmm${n + 6}`),
]);
