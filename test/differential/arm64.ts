/** How cases are built for the three AArch64 conventions. platform.ts says what each property means. */
import { hostOutput } from '../support/host.js';
import { CC, compileLibrary } from '../support/native.js';

const SAVED = [
  ...Array.from({ length: 11 }, (_, n) => `x${19 + n}`),
  ...Array.from({ length: 8 }, (_, n) => `d${8 + n}`),
];
const [TARGET, RETURN, BEFORE, AFTER] = [0, 1, 2, 3].map((index) => SAVED.length + index);

const word = (index) => `[x9, ${8 * index}]`;
const locate = ['adrp x9, probe', 'add x9, x9, :lo12:probe'];
const swap = SAVED.flatMap((register, index) => [
  `ldr x10, ${word(index)}`,
  `str ${register}, ${word(index)}`,
  `${register.startsWith('d') ? 'fmov' : 'mov'} ${register}, x10`,
]);
const noteStack = (index) => ['mov x10, sp', `str x10, ${word(index)}`];

const STAND_IN = [
  ...['.pushsection .text', '.balign 4', '.hidden stand_in', '.global stand_in', 'stand_in:'],
  ...[...locate, `str x30, ${word(RETURN)}`, ...noteStack(BEFORE), ...swap, `ldr x10, ${word(TARGET)}`, 'blr x10'],
  ...[...locate, ...swap, ...noteStack(AFTER), `ldr x30, ${word(RETURN)}`, 'ret', '.popsection'],
];

/** See c-probe.ts. A callee need not return the address of a result in memory. */
const probe = `__attribute__((visibility("hidden"))) uint64_t probe[${AFTER + 1}];
__attribute__((visibility("hidden"))) void stand_in(void);
__asm__("${STAND_IN.join('\\n')}");

static void *watch(void *f) {
  for (int i = 0; i < ${SAVED.length}; i++) probe[i] = 0x5a5a5a5a5a5a5a00 + i;
  probe[${TARGET}] = (uintptr_t)f;
  return stand_in;
}

static void inspect(void) {
  EXPECT(probe[${BEFORE}] == probe[${AFTER}], "sp was not restored");
  ${SAVED.map((name, i) => `EXPECT(probe[${i}] == 0x5a5a5a5a5a5a5a00 + ${i}, "${name} was not restored");`).join('\n  ')}
}

static void *given;
#define inspect_hidden_pointer(give, room)
`;

/** Optimisation changes no convention. The callers sign their return addresses and mark their branch targets. */
const FLAGS = ['-O0', '-w', '-fms-extensions', '-mbranch-protection=standard'];

/** Ferrule keeps the data model of Linux under any `abi`, so clang is given that too. It can read no header of Linux. */
const LINUX_TYPES = `#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#define wchar_t unsigned
typedef ptrdiff_t ssize_t;
uintptr_t pthread_self(void);
char *strncpy(char *, const char *, size_t);
int memcmp(const void *, const void *, size_t);
`;

const RELOCATIONS = { PAGE: '', PAGEOFF: ':lo12:', GOTPAGE: ':got:', GOTPAGEOFF: ':got_lo12:' };

/** For Apple, clang writes ELF assembly but for the names of relocations. The usual compiler makes a library of it. */
export function buildWithClang(source, flags, compiler) {
  const input = LINUX_TYPES + source.replace(/^#include .*/gm, '');
  const assembly = hostOutput(compiler, [...flags, '-S', '-x', 'c', '-', '-o', '-'], { input }).replace(
    / ([\w.$]+)@((?:GOT)?PAGE(?:OFF)?)\b/g,
    (_, symbol, kind) => ` ${RELOCATIONS[kind]}${symbol}`,
  );
  return compileLibrary(assembly, ['-march=armv8.2-a+fp16', '-Wl,-Bsymbolic'], CC, 'assembler');
}

export const CLANG = process.env.TEST_CLANG || 'clang';

const byClang = (target) => ({
  compiler: CLANG,
  flags: () => [
    ...[`--target=${target}`, '-mcpu=cortex-a76', ...FLAGS, '-fPIC', '-ffreestanding', '-fno-stack-protector'],
    ...['-funsigned-char', '-Xclang', '-fno-signed-wchar', '-Xclang', '-fwchar-type=int'],
    ...['-fno-addrsig', '-fno-verbose-asm', '-mllvm', '-aarch64-neon-syntax=generic'],
    // The quick instruction selectors of -O0 have faults of their own.
    ...['-fno-global-isel', '-mllvm', '-fast-isel=false'],
  ],
  build: buildWithClang,
  probe,
});

export const ARM64_CONVENTIONS = {
  aapcs64: { compiler: CC, flags: () => [...FLAGS, '-Wno-psabi', '-Wno-packed-bitfield-compat'], probe },
  'apple-arm64': byClang('arm64-apple-macos11-elf'),
  'win-arm64': { ...byClang('aarch64-linux-gnu'), attribute: 'ms_abi', list: '__builtin_ms_' },
};
