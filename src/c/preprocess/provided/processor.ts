/** The processors' headers. They give the vector types, which other headers' declarations use, and few intrinsics. */
import { each, guarded, type Headers } from './text.js';

function vector(name: string, element: string, size: number): string {
  return `typedef ${element} ${name} __attribute__((__vector_size__(${size}), __may_alias__));`;
}

function vectorsOf(bits: string): string {
  const size = Number(bits) / 8;
  const elements = Object.entries({ '': 'float', d: 'double', i: 'long long', h: '_Float16' });
  const types = elements.map(([letter, element]) => {
    const name = `__m${bits}${letter}`;
    return `${vector(name, element, size)}\ntypedef ${name} ${name}_u __attribute__((__aligned__(1)));`;
  });
  return types.join('\n');
}

const immintrin = () => `#include <mm_malloc.h>
${vector('__m64', 'int', 8)}
${each('128 256 512', vectorsOf)}
typedef unsigned char __mmask8;
typedef unsigned short __mmask16;
typedef unsigned int __mmask32;
typedef unsigned long long __mmask64;
enum _mm_hint { _MM_HINT_NTA, _MM_HINT_T2, _MM_HINT_T1, _MM_HINT_T0, _MM_HINT_ET1 = 6, _MM_HINT_ET0 };
#define _MM_SHUFFLE(d, c, b, a) (((d) << 6) | ((c) << 4) | ((b) << 2) | (a))
#define _MM_SHUFFLE2(b, a) (((b) << 1) | (a))
#define _mm_prefetch(address, hint) __builtin_prefetch(address, ((hint) & 4) >> 2, (hint) & 3)
${each('lfence sfence mfence pause', (name) => `static __inline__ void _mm_${name}(void) { __asm__ __volatile__("${name}" ::: "memory"); }`)}`;

/** MinGW's malloc.h has these as macros. Like gcc's, this brings in stdlib.h, which some headers count on. */
const mmMalloc = () => `#if __has_include(<stdlib.h>)
#include <stdlib.h>
#endif
#ifndef _WIN32
extern int posix_memalign(void **, __SIZE_TYPE__, __SIZE_TYPE__);
static __inline__ void *_mm_malloc(__SIZE_TYPE__ __size, __SIZE_TYPE__ __alignment) {
  void *__block;
  return posix_memalign(&__block, __alignment < sizeof __block ? sizeof __block : __alignment, __size) ? 0 : __block;
}
static __inline__ void _mm_free(void *__block) { __builtin_free(__block); }
#elif __has_include(<malloc.h>)
#include <malloc.h>
#ifndef _mm_malloc
#define _mm_malloc(size, alignment) _aligned_malloc(size, alignment)
#define _mm_free(block) _aligned_free(block)
#endif
#endif`;

/** Each feature's bit in the register in which leaf 1 or leaf 7 reports it. */
const FEATURE_BITS = `SSE3:0 PCLMUL:1 SSSE3:9 FMA:12 CMPXCHG16B:13 SSE4_1:19 SSE4_2:20 MOVBE:22 POPCNT:23 AES:25 XSAVE:26
  OSXSAVE:27 AVX:28 F16C:29 RDRND:30 CMPXCHG8B:8 CMOV:15 MMX:23 FXSAVE:24 SSE:25 SSE2:26 FSGSBASE:0 BMI:3 AVX2:5 BMI2:8
  AVX512F:16 AVX512DQ:17 RDSEED:18 ADX:19 AVX512CD:28 SHA:29 AVX512BW:30`;

const cpuid = () => `${each(FEATURE_BITS, (entry) => entry.replace(/(\w+):(\d+)/, '#define bit_$1 (1 << $2)'))}
#define bit_AVX512VL (1u << 31)
#define __cpuid_count(leaf, subleaf, a, b, c, d) \\
  __asm__ __volatile__("cpuid" : "=a"(a), "=b"(b), "=c"(c), "=d"(d) : "a"(leaf), "c"(subleaf))
#define __cpuid(leaf, a, b, c, d) __cpuid_count(leaf, 0, a, b, c, d)
static __inline__ unsigned __get_cpuid_max(unsigned __range, unsigned *__vendor) {
  unsigned __a, __b, __c, __d;
  __cpuid(__range, __a, __b, __c, __d);
  if (__vendor) *__vendor = __b;
  return __a;
}
static __inline__ int __get_cpuid_count(unsigned __leaf, unsigned __subleaf, unsigned *__a, unsigned *__b,
    unsigned *__c, unsigned *__d) {
  if (__get_cpuid_max(__leaf & 0x80000000, 0) < __leaf) return 0;
  __cpuid_count(__leaf, __subleaf, *__a, *__b, *__c, *__d);
  return 1;
}
static __inline__ int __get_cpuid(unsigned __leaf, unsigned *__a, unsigned *__b, unsigned *__c, unsigned *__d) {
  return __get_cpuid_count(__leaf, 0, __a, __b, __c, __d);
}`;

export const X64_HEADERS: Headers = {
  'immintrin.h': () => guarded('_IMMINTRIN_H_INCLUDED', immintrin()),
  'mm_malloc.h': () => guarded('_MM_MALLOC_H_INCLUDED', mmMalloc()),
  'cpuid.h': () => guarded('_CPUID_H_INCLUDED', cpuid()),
};

/** These only include immintrin.h. */
export const X64_INTRINSICS = [
  ...['x86', 'x86gpr', 'mm', 'xmm', 'emm', 'pmm', 'tmm', 'smm', 'nmm', 'wmm', 'amm', 'popcnt'].map(
    (name) => `${name}intrin.h`,
  ),
  'mm3dnow.h',
];

const NEON_ELEMENTS = 'int8 int16 int32 int64 uint8 uint16 uint32 uint64 poly8 poly16 poly64 float16 float32 float64';

function neonVectors(element: string): string {
  const bits = Number(element.replace(/\D/g, ''));
  return each('8 16', (size) => {
    const name = `${element}x${(Number(size) * 8) / bits}`;
    return `typedef ${element}_t ${name}_t __attribute__((__vector_size__(${size})));
${each('2 3 4', (count) => `typedef struct ${name}x${count}_t { ${name}_t val[${count}]; } ${name}x${count}_t;`)}`;
  });
}

const neon = () => `#include <stdint.h>
typedef _Float16 float16_t;
typedef float float32_t;
typedef double float64_t;
${each('8 16 64', (bits) => `typedef uint${bits}_t poly${bits}_t;`)}
typedef unsigned __int128 poly128_t;
${each(NEON_ELEMENTS, neonVectors)}`;

export const ARM64_HEADERS: Headers = {
  // MinGW's malloc.h includes it on every processor.
  'mm_malloc.h': () => guarded('_MM_MALLOC_H_INCLUDED', mmMalloc()),
  'arm_neon.h': () => guarded('_AARCH64_NEON_H_', neon()),
  'arm_acle.h': () => '#include <stdint.h>\n',
};
