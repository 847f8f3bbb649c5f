/** The headers of standard C that depend on the compiler. Some guards have gcc's names, which C libraries test for. */
import { each, guarded, type Headers, redefine } from './text.js';

/** With any `__need_` macro defined, it gives only those parts, as glibc expects. */
const stddef = () => `#if !defined __need_size_t && !defined __need_ptrdiff_t && !defined __need_wchar_t \\
  && !defined __need_wint_t && !defined __need_NULL
#if defined _WIN32 && !defined __FERRULE_STDDEF_H && __has_include_next(<stddef.h>)
#include_next <stddef.h>
#endif
#define __need_size_t
#define __need_ptrdiff_t
#define __need_wchar_t
#define __need_NULL
#ifndef __FERRULE_STDDEF_H
#define __FERRULE_STDDEF_H
#define _STDDEF_H
#undef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)
#if !defined _GCC_MAX_ALIGN_T && !defined __CLANG_MAX_ALIGN_T_DEFINED && !defined __DEFINED_max_align_t
#define _GCC_MAX_ALIGN_T
#ifdef __APPLE__
typedef long double max_align_t;
#else
typedef struct { long long __integer; long double __floating; } max_align_t;
#endif
#endif
#endif
#endif
${each('size ptrdiff wchar wint', (name) => {
  const upper = name.toUpperCase();
  return `#if defined __need_${name}_t && !defined _${upper}_T
#define _${upper}_T
typedef __${upper}_TYPE__ ${name}_t;
#endif
#undef __need_${name}_t`;
})}
#ifdef __need_NULL
${redefine('NULL', '((void *)0)')}
#undef __need_NULL
#endif
`;

const stdarg = () => `${guarded('__GNUC_VA_LIST', 'typedef __builtin_va_list __gnuc_va_list;')}\
#ifdef __need___va_list
#undef __need___va_list
#elif !defined _STDARG_H
#define _STDARG_H
#define va_start(list, last) __builtin_va_start(list, last)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_end(list) __builtin_va_end(list)
#define va_copy(to, from) __builtin_va_copy(to, from)
#define __va_copy(to, from) __builtin_va_copy(to, from)
${guarded('_VA_LIST_DEFINED', 'typedef __gnuc_va_list va_list;')}\
#endif
`;

const FLOATING_LIMITS = 'MANT_DIG DIG DECIMAL_DIG MIN_EXP MIN_10_EXP MAX_EXP MAX_10_EXP MAX MIN EPSILON';

function floatingLimits(type: string): string {
  return `${each(FLOATING_LIMITS, (name) => redefine(`${type}_${name}`, `__${type}_${name}__`))}
${redefine(`${type}_TRUE_MIN`, `__${type}_DENORM_MIN__`)}`;
}

const float = () => `#if defined _WIN32 && __has_include_next(<float.h>)
#include_next <float.h>
#endif
${each('FLT_RADIX FLT_EVAL_METHOD DECIMAL_DIG', (name) => redefine(name, `__${name}__`))}
${redefine('FLT_ROUNDS', '1')}
${each('FLT DBL LDBL', (type) => `${floatingLimits(type)}\n${redefine(`${type}_HAS_SUBNORM`, `__${type}_HAS_DENORM__`)}`)}
#ifdef __STDC_WANT_IEC_60559_TYPES_EXT__
${each('FLT16 FLT32 FLT64 FLT128 FLT32X FLT64X', floatingLimits)}
#endif`;

function integerLimits(name: string, max: string, suffix: string): string {
  return `${redefine(`${name}_MAX`, max)}
${redefine(`${name}_MIN`, `(-${name}_MAX - 1${suffix.slice(1)})`)}
${redefine(`U${name.replace('SCHAR', 'CHAR')}_MAX`, `(${name}_MAX * 2${suffix} + 1${suffix})`)}`;
}

const limits = () => `#if __has_include_next(<limits.h>)
#include_next <limits.h>
#endif
#ifndef MB_LEN_MAX
#define MB_LEN_MAX 1
#endif
${redefine('CHAR_BIT', '__CHAR_BIT__')}
${integerLimits('SCHAR', '__SCHAR_MAX__', '')}
${integerLimits('SHRT', '__SHRT_MAX__', '')}
${integerLimits('INT', '__INT_MAX__', 'U')}
${integerLimits('LONG', '__LONG_MAX__', 'UL')}
${integerLimits('LLONG', '__LONG_LONG_MAX__', 'ULL')}
#if defined __USE_GNU || !defined __GNU_LIBRARY__
${integerLimits('LONG_LONG', '__LONG_LONG_MAX__', 'ULL')}
#endif
#ifdef __CHAR_UNSIGNED__
${redefine('CHAR_MIN', '0')}
${redefine('CHAR_MAX', 'UCHAR_MAX')}
#else
${redefine('CHAR_MIN', 'SCHAR_MIN')}
${redefine('CHAR_MAX', 'SCHAR_MAX')}
#endif`;

const SIZED_INTEGERS = `INT8 INT16 INT32 INT64 INT_LEAST8 INT_LEAST16 INT_LEAST32 INT_LEAST64
  INT_FAST8 INT_FAST16 INT_FAST32 INT_FAST64 INTPTR INTMAX`;

const stdint = () => `#if __has_include_next(<stdint.h>)
#include_next <stdint.h>
#else
${each(
  SIZED_INTEGERS,
  (name) => `typedef __${name}_TYPE__ ${name.toLowerCase()}_t;
typedef __U${name}_TYPE__ u${name.toLowerCase()}_t;
#define ${name}_MAX __${name}_MAX__
#define ${name}_MIN (-${name}_MAX - 1)
#define U${name}_MAX __U${name}_MAX__`,
)}
${each('INT8 INT16 INT32 INT64 INTMAX', (name) => `#define ${name}_C(c) __${name}_C(c)\n#define U${name}_C(c) __U${name}_C(c)`)}
${each('SIZE_MAX PTRDIFF_MAX SIG_ATOMIC_MAX SIG_ATOMIC_MIN WCHAR_MAX WCHAR_MIN WINT_MAX WINT_MIN', (name) => `#define ${name} __${name}__`)}
#define PTRDIFF_MIN (-PTRDIFF_MAX - 1)
#endif`;

const ATOMIC_TYPES = `bool:_Bool char:char schar:signed+char uchar:unsigned+char short:short ushort:unsigned+short int:int
  uint:unsigned long:long ulong:unsigned+long llong:long+long ullong:unsigned+long+long`;

const stdatomic = () => `typedef enum {
${each('relaxed consume acquire release acq_rel seq_cst', (name) => `  memory_order_${name} = __ATOMIC_${name.toUpperCase()},`)}
} memory_order;
${each(ATOMIC_TYPES, (entry) => entry.replace(/(\w+):(.*)/, 'typedef _Atomic $2 atomic_$1;').replaceAll('+', ' '))}
${each(
  `CHAR16 CHAR32 WCHAR SIZE PTRDIFF ${SIZED_INTEGERS.replace(/INT\d+ /g, '').replace(/\w+/g, '$& U$&')}`,
  (name) => `typedef _Atomic __${name}_TYPE__ atomic_${name.toLowerCase()}_t;`,
)}
typedef _Atomic struct { _Bool __value; } atomic_flag;
${each('BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER', (name) => `#define ATOMIC_${name}_LOCK_FREE __GCC_ATOMIC_${name}_LOCK_FREE`)}
#define ATOMIC_FLAG_INIT { 0 }
#define ATOMIC_VAR_INIT(value) (value)
#define kill_dependency(value) (value)
#define atomic_init(object, value) atomic_store_explicit(object, value, __ATOMIC_RELAXED)
#define atomic_thread_fence(order) __atomic_thread_fence(order)
#define atomic_signal_fence(order) __atomic_signal_fence(order)
#define atomic_is_lock_free(object) __atomic_is_lock_free(sizeof *(object), object)
#define __ferrule_value_of(object) __typeof__((void)0, *(object))
#define atomic_load_explicit(object, order) __extension__({ \\
  __ferrule_value_of(object) __old; __atomic_load(object, &__old, order); __old; })
#define atomic_store_explicit(object, value, order) \\
  __atomic_store(object, (__ferrule_value_of(object)[]){ value }, order)
#define atomic_exchange_explicit(object, value, order) __extension__({ \\
  __ferrule_value_of(object) __old; \\
  __atomic_exchange(object, (__ferrule_value_of(object)[]){ value }, &__old, order); __old; })
#define atomic_load(object) atomic_load_explicit(object, __ATOMIC_SEQ_CST)
${each(
  'strong weak',
  (kind) => `#define atomic_compare_exchange_${kind}_explicit(object, expected, value, success, failure) \\
  __atomic_compare_exchange(object, expected, (__ferrule_value_of(object)[]){ value }, ${Number(kind === 'weak')}, success, failure)
#define atomic_compare_exchange_${kind}(object, expected, value) \\
  atomic_compare_exchange_${kind}_explicit(object, expected, value, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)`,
)}
${each('add sub or xor and', (name) => `#define atomic_fetch_${name}_explicit(object, value, order) __atomic_fetch_${name}(object, value, order)`)}
${each(
  'store exchange fetch_add fetch_sub fetch_or fetch_xor fetch_and',
  (name) => `#define atomic_${name}(object, value) atomic_${name}_explicit(object, value, __ATOMIC_SEQ_CST)`,
)}
#define atomic_flag_test_and_set_explicit(flag, order) __atomic_test_and_set(flag, order)
#define atomic_flag_test_and_set(flag) __atomic_test_and_set(flag, __ATOMIC_SEQ_CST)
#define atomic_flag_clear_explicit(flag, order) __atomic_clear(flag, order)
#define atomic_flag_clear(flag) __atomic_clear(flag, __ATOMIC_SEQ_CST)`;

const OPERATORS = 'and:&& and_eq:&= bitand:& bitor:| compl:~ not:! not_eq:!= or:|| or_eq:|= xor:^ xor_eq:^=';

/** The interface of the Itanium C++ ABI's first level, which all our targets share but for Windows's private words. */
const unwind = () => `typedef __UINTPTR_TYPE__ _Unwind_Word, _Unwind_Ptr, _Unwind_Internal_Ptr;
typedef __INTPTR_TYPE__ _Unwind_Sword;
typedef __UINT64_TYPE__ _Unwind_Exception_Class;
typedef unsigned long _uleb128_t;
typedef long _sleb128_t;
typedef enum {
  _URC_NO_REASON, _URC_FOREIGN_EXCEPTION_CAUGHT, _URC_FATAL_PHASE2_ERROR, _URC_FATAL_PHASE1_ERROR, _URC_NORMAL_STOP,
  _URC_END_OF_STACK, _URC_HANDLER_FOUND, _URC_INSTALL_CONTEXT, _URC_CONTINUE_UNWIND
} _Unwind_Reason_Code;
typedef int _Unwind_Action;
#define _UA_SEARCH_PHASE 1
#define _UA_CLEANUP_PHASE 2
#define _UA_HANDLER_FRAME 4
#define _UA_FORCE_UNWIND 8
#define _UA_END_OF_STACK 16
struct _Unwind_Context;
struct _Unwind_Exception;
typedef void (*_Unwind_Exception_Cleanup_Fn)(_Unwind_Reason_Code, struct _Unwind_Exception *);
struct _Unwind_Exception {
  _Unwind_Exception_Class exception_class;
  _Unwind_Exception_Cleanup_Fn exception_cleanup;
#ifdef __SEH__
  _Unwind_Word private_[6];
#else
  _Unwind_Word private_1, private_2;
#endif
} __attribute__((__aligned__));
typedef _Unwind_Reason_Code (*_Unwind_Trace_Fn)(struct _Unwind_Context *, void *);
typedef _Unwind_Reason_Code (*_Unwind_Personality_Fn)(int, _Unwind_Action, _Unwind_Exception_Class,
  struct _Unwind_Exception *, struct _Unwind_Context *);
typedef _Unwind_Reason_Code (*_Unwind_Stop_Fn)(int, _Unwind_Action, _Unwind_Exception_Class,
  struct _Unwind_Exception *, struct _Unwind_Context *, void *);
${each('RaiseException Resume_or_Rethrow', (name) => `_Unwind_Reason_Code _Unwind_${name}(struct _Unwind_Exception *);`)}
${each('Resume DeleteException', (name) => `void _Unwind_${name}(struct _Unwind_Exception *);`)}
${each('IP CFA RegionStart DataRelBase TextRelBase', (name) => `_Unwind_Ptr _Unwind_Get${name}(struct _Unwind_Context *);`)}
_Unwind_Reason_Code _Unwind_ForcedUnwind(struct _Unwind_Exception *, _Unwind_Stop_Fn, void *);
_Unwind_Reason_Code _Unwind_Backtrace(_Unwind_Trace_Fn, void *);
_Unwind_Word _Unwind_GetGR(struct _Unwind_Context *, int);
_Unwind_Ptr _Unwind_GetIPInfo(struct _Unwind_Context *, int *);
void _Unwind_SetGR(struct _Unwind_Context *, int, _Unwind_Word);
void _Unwind_SetIP(struct _Unwind_Context *, _Unwind_Ptr);
void *_Unwind_GetLanguageSpecificData(struct _Unwind_Context *);
void *_Unwind_FindEnclosingFunction(void *);`;

export const STANDARD_HEADERS: Headers = {
  'stddef.h': stddef,
  'stdarg.h': stdarg,
  'float.h': () => guarded('_FLOAT_H___', float()),
  'limits.h': () => guarded('_GCC_LIMITS_H_', limits()),
  'stdint.h': () => guarded('__FERRULE_STDINT_H', stdint()),
  'stdatomic.h': () => guarded('_STDATOMIC_H', stdatomic()),
  'unwind.h': () => guarded('_UNWIND_H', unwind()),
  'iso646.h': () =>
    guarded(
      '_ISO646_H',
      each(OPERATORS, (entry) => `#define ${entry.replace(':', ' ')}`),
    ),
  'stdnoreturn.h': () => guarded('_STDNORETURN_H', '#define noreturn _Noreturn'),
  'stdbool.h': () =>
    guarded(
      '_STDBOOL_H',
      '#define bool _Bool\n#define true 1\n#define false 0\n#define __bool_true_false_are_defined 1',
    ),
  'stdalign.h': () =>
    guarded(
      '_STDALIGN_H',
      each('as of', (end) => `#define align${end} _Align${end}\n#define __align${end}_is_defined 1`),
    ),
  'stdckdint.h': () =>
    guarded(
      '_STDCKDINT_H',
      `#define __STDC_VERSION_STDCKDINT_H__ 202311L
${each('add sub mul', (name) => `#define ckd_${name}(result, a, b) ((_Bool)__builtin_${name}_overflow(a, b, result))`)}`,
    ),
};
