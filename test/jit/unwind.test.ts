/** Windows' own unwinder must find its way through trampolines, and recover the registers that they saved. */
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { describe, test } from 'node:test';
import { load } from 'ferrule';
import { planCall } from '../../src/abi/conventions.js';
import { x64Backend } from '../../src/jit/x64/backend.js';
import { parseType } from '../../src/signature/registry.js';
import { HOST } from '../../src/types/target.js';
import { compileLibrary } from '../support/native.js';
import { onlyOn } from '../support/platform.js';

const skip = onlyOn('win32-x64', 'only Windows x64 has this unwind data');

const GENERAL = ['Rbx', 'Rbp', 'Rsi', 'Rdi'];
const VECTORS = Array.from({ length: 10 }, (_, index) => `Xmm${index + 6}`);
const KEPT = [...GENERAL, ...VECTORS].map((field) => [
  field.toLowerCase(),
  GENERAL.includes(field) ? field : `${field}.Low`,
]);

const SOURCE = `
  #include <setjmp.h>
  #include <windows.h>
  static jmp_buf escape;
  static BOOL jumps;
  static const char *verdict;
  static unsigned long long frame[4096];

  /* Calls its first argument with the second, and a mark in each register that a callee keeps. */
  void marked_call(void *f, void *argument);
  extern char after_call[];
  __asm__(".seh_proc marked_call; marked_call:"
    "${GENERAL.map((name) => `push %${name}; .seh_pushreg %${name};`.toLowerCase()).join(' ')}"
    "sub $40, %rsp; .seh_stackalloc 40; .seh_endprologue;"
    "${KEPT.map(([register], index) => `mov $${index + 100}, %eax; movq %rax, %${register};`).join(' ')}"
    "mov %rcx, %rax; mov %rdx, %rcx; call *%rax; after_call: ud2; .seh_endproc");

  void win64(void) {
    if (jumps) verdict = "jumped", longjmp(escape, 1);
    CONTEXT context;
    RtlCaptureContext(&context);
    verdict = "recovered";
    while (context.Rip != (DWORD64)after_call) {
      DWORD64 base, establisher;
      void *data;
      RUNTIME_FUNCTION *entry = RtlLookupFunctionEntry(context.Rip, &base, NULL);
      if (!entry) verdict = "a frame has no unwind data", longjmp(escape, 1);
      RtlVirtualUnwind(UNW_FLAG_NHANDLER, base, context.Rip, entry, &context, &data, &establisher, NULL);
    }
    ${KEPT.map(([register, field], index) => `if (context.${field} != ${index + 100}) verdict = "${register} is lost";`).join('\n')}
    longjmp(escape, 1);
  }

  /* It spoils what System V lets it. gcc would give a sysv_abi function no unwind data. */
  __asm__(".globl sysv; .def sysv; .scl 2; .type 32; .endef; .seh_proc sysv; sysv: sub $40, %rsp; .seh_stackalloc 40; .seh_endprologue;"
    "xor %esi, %esi; xor %edi, %edi; ${VECTORS.map((name) => `pxor %${name}, %${name};`.toLowerCase()).join(' ')}"
    "call win64; ud2; .seh_endproc");

  const char *through(void *trampoline, unsigned long long callee, BOOL by_jump) {
    frame[0] = callee;
    jumps = by_jump;
    if (!setjmp(escape)) marked_call(trampoline, frame);
    return verdict;
  }

  static void *caller;
  int is_under_call(void) {
    void *frames[62];
    for (int count = RtlCaptureStackBackTrace(0, 62, frames, NULL); count--;) if (frames[count] == caller) return 1;
    return 0;
  }
  static __attribute__((noinline)) int relay(int (*f)(void)) { caller = __builtin_return_address(0); return f() * 2; }
  int call_back(int (*f)(void)) { return relay(f) / 2; }`;

describe('unwinding', { skip }, () => {
  const library = skip || load(compileLibrary(SOURCE));

  const backend = x64Backend('win64');
  const planOf = (signature, convention) =>
    planCall(parseType(signature), { target: HOST, vectorSize: 16 }, convention);

  function check(code, callee) {
    const kernel = { exports: {} };
    process.dlopen(kernel, resolve('dist/kernel/win32-x64.node'));
    const trampoline = kernel.exports.install(code, code.unwindAt);
    const through = library.func('through', '(uint64, uint64, int) -> string');
    assert.equal(through(trampoline, callee, 0), 'recovered');
    assert.equal(through(trampoline, callee, 1), 'jumped');
  }

  for (const convention of ['win64', 'sysv']) {
    for (const signature of ['() -> void', '(int, ^64:{a: [2000:double]}) -> void']) {
      test(`passes a call of ${signature} by ${convention}`, () => {
        check(backend.forward(planOf(signature, convention), { kind: 'frame' }), library.symbol(convention));
      });
    }
  }

  // The one argument is the frame, which is as good as any struct.
  test('passes a reverse trampoline', () => {
    check(backend.reverse(planOf('({a: [2000:double]}) -> void'), library.symbol('win64'), false), 0n);
  });

  test('a backtrace under a callback reaches the C that called it', () => {
    const isUnderCall = library.func('is_under_call', '() -> int');
    const callBack = library.func('call_back', '(() -> int) -> int');
    for (let call = 0; call < 100; call++)
      assert.equal(
        callBack(() => isUnderCall()),
        1,
      );
  });
});
