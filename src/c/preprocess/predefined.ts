/** The macros that gcc 12 predefines for each target with -std=gnu17, derived from what the target decides. */
import type { Target } from '../../types/target.js';
import { isScript } from '../dialect.js';
import { floatingMacros } from './predefined-floats.js';

/** By name, or by name and parameters as in `__INT8_C(c)`. */
export function predefinedMacros(target: Target): ReadonlyMap<string, string> {
  const lines = predefinedText(target).matchAll(/^(\S+) ?(.*)/gm);
  return new Map([...lines].map(([, name, body]) => [name as string, body as string]));
}

/** A line for each macro, as it would follow `#define`. */
export function predefinedText(target: Target): string {
  const platform = isScript(target) ? SCRIPT : processorMacros(target) + systemMacros(target);
  return COMMON + integerMacros(target) + floatingMacros(target) + platform;
}

/** Defines each of the names, which spaces part, as 1. */
function flags(names: string): string {
  return `${names.replaceAll(' ', ' 1\n')} 1\n`;
}

const COMMON = `__STDC__ 1
__STDC_VERSION__ 201710L
__STDC_HOSTED__ 1
__STDC_UTF_16__ 1
__STDC_UTF_32__ 1
__STDC_EMBED_NOT_FOUND__ 0
__STDC_EMBED_FOUND__ 1
__STDC_EMBED_EMPTY__ 2
__GNUC__ 12
__GNUC_MINOR__ 2
__GNUC_PATCHLEVEL__ 0
__VERSION__ "12.2.0"
__GNUC_STDC_INLINE__ 1
__GNUC_EXECUTION_CHARSET_NAME "UTF-8"
__GXX_ABI_VERSION 1017
__NO_INLINE__ 1
__FINITE_MATH_ONLY__ 0
__PRAGMA_REDEFINE_EXTNAME 1
__REGISTER_PREFIX__
__CHAR_BIT__ 8
__ORDER_LITTLE_ENDIAN__ 1234
__ORDER_BIG_ENDIAN__ 4321
__ORDER_PDP_ENDIAN__ 3412
__BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
__FLOAT_WORD_ORDER__ __ORDER_LITTLE_ENDIAN__
__SIZEOF_SHORT__ 2
__SIZEOF_INT__ 4
__SIZEOF_LONG_LONG__ 8
__SIZEOF_INT128__ 16
__SIZEOF_FLOAT__ 4
__SIZEOF_DOUBLE__ 8
__FLT_RADIX__ 2
__FLT_EVAL_METHOD__ 0
__FLT_EVAL_METHOD_TS_18661_3__ 0
__DEC_EVAL_METHOD__ 2
__GCC_IEC_559 2
__GCC_IEC_559_COMPLEX 2
__ATOMIC_RELAXED 0
__ATOMIC_CONSUME 1
__ATOMIC_ACQUIRE 2
__ATOMIC_RELEASE 3
__ATOMIC_ACQ_REL 4
__ATOMIC_SEQ_CST 5
__GCC_ATOMIC_TEST_AND_SET_TRUEVAL 1
__GCC_CONSTRUCTIVE_SIZE 64
__GCC_ASM_FLAG_OUTPUTS__ 1
__HAVE_SPECULATION_SAFE_VALUE 1
`;

/** Not `__wasm32__`, from which code concludes that pointers have 32 bits. */
const SCRIPT = `__FERRULE__ 1
__wasm 1
__wasm__ 1
__LITTLE_ENDIAN__ 1
__STDC_IEC_559__ 1
__STDC_ISO_10646__ 201706L
__BIGGEST_ALIGNMENT__ 16
__GCC_DESTRUCTIVE_SIZE 64
__USER_LABEL_PREFIX__
`;

interface Integer {
  readonly name: string;
  readonly bits: number;
  readonly suffix: string;
  readonly signed: boolean;
}

const CHAR: Integer = { name: 'signed char', bits: 8, suffix: '', signed: true };
const SHORT: Integer = { name: 'short int', bits: 16, suffix: '', signed: true };
const INT: Integer = { name: 'int', bits: 32, suffix: '', signed: true };
const LONG_LONG: Integer = { name: 'long long int', bits: 64, suffix: 'LL', signed: true };

function unsigned({ name, bits, suffix }: Integer): Integer {
  const spelt = bits === 8 ? 'unsigned char' : `${name.slice(0, -3)}unsigned int`;
  return { name: spelt, bits, suffix: bits < 32 ? '' : `U${suffix}`, signed: false };
}

function maximum(name: string, { bits, suffix, signed }: Integer): string {
  return `__${name}_MAX__ 0x${signed ? '7' : 'f'}${'f'.repeat(bits / 4 - 1)}${suffix}\n`;
}

function described(name: string, type: Integer, withWidth: boolean): string {
  return `__${name}_TYPE__ ${type.name}\n${maximum(name, type)}${withWidth ? `__${name}_WIDTH__ ${type.bits}\n` : ''}`;
}

function ranged(name: string, type: Integer): string {
  return `${described(name, type, true)}__${name}_MIN__ ${type.signed ? `(-__${name}_MAX__ - 1)` : `0${type.suffix}`}\n`;
}

function pair(name: string, type: Integer, withWidth: boolean): string {
  return described(name, type, withWidth) + described(`U${name}`, unsigned(type), false);
}

function constants(name: string, type: Integer): string {
  return `__${name}_C(c) c${type.suffix && ` ## ${type.suffix}`}\n__U${name}_C(c) c${type.bits < 32 ? '' : ` ## U${type.suffix}`}\n`;
}

function integerMacros(target: Target): string {
  const { os, longSize, pointerSize, wcharSize } = target;
  const long: Integer = { name: 'long int', bits: longSize * 8, suffix: 'L', signed: true };
  const word = longSize === pointerSize ? long : LONG_LONG;
  const widest = longSize === 8 ? long : LONG_LONG;
  const wchar = wcharSize === 2 ? SHORT : INT;
  const wint = os === 'darwin' ? INT : unsigned(wchar);
  let text = '';
  for (const [name, type] of Object.entries({ SCHAR: CHAR, SHRT: SHORT, INT, LONG: long, LONG_LONG })) {
    text += `${maximum(name, type)}__${name}_WIDTH__ ${type.bits}\n`;
  }
  for (const type of [CHAR, SHORT, INT, os === 'darwin' ? LONG_LONG : widest]) {
    const { bits } = type;
    const fast = os === 'linux' && bits > 8 && bits < 64 ? word : type;
    text += pair(`INT${bits}`, type, false) + constants(`INT${bits}`, type);
    text += pair(`INT_LEAST${bits}`, type, true) + pair(`INT_FAST${bits}`, fast, true);
    text += `__GCC_HAVE_SYNC_COMPARE_AND_SWAP_${bits / 8} 1\n`;
  }
  text += pair('INTMAX', widest, true) + constants('INTMAX', widest) + pair('INTPTR', word, true);
  text += described('PTRDIFF', word, true) + described('SIZE', unsigned(word), true);
  text +=
    ranged('WCHAR', target.wcharSigned ? wchar : unsigned(wchar)) + ranged('WINT', wint) + ranged('SIG_ATOMIC', INT);
  text += 'BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER '.replace(
    /(\w+) /g,
    '__GCC_ATOMIC_$1_LOCK_FREE 2\n',
  );
  return `${text}__CHAR16_TYPE__ short unsigned int
__CHAR32_TYPE__ unsigned int
__SIZEOF_LONG__ ${longSize}
__SIZEOF_POINTER__ ${pointerSize}
__SIZEOF_SIZE_T__ ${pointerSize}
__SIZEOF_PTRDIFF_T__ ${pointerSize}
__SIZEOF_WCHAR_T__ ${wcharSize}
__SIZEOF_WINT_T__ ${wint.bits / 8}
__GNUC_WIDE_EXECUTION_CHARSET_NAME "UTF-${wchar.bits}LE"
${target.charSigned ? '' : flags('__CHAR_UNSIGNED__')}${longSize === 8 ? flags('_LP64 __LP64__') : ''}`;
}

function processorMacros({ arch, os, wcharSize }: Target): string {
  if (arch === 'x64') {
    return `${flags('__x86_64 __x86_64__ __amd64 __amd64__ __k8 __k8__ __MMX__ __SSE__ __SSE2__ __FXSR__')}\
${flags(`__SSE_MATH__ __SSE2_MATH__ __MMX_WITH_SSE__ __code_model_${os === 'win32' ? 'medium' : 'small'}__`)}\
__BIGGEST_ALIGNMENT__ 16
__SIZEOF_FLOAT80__ 16
__SIZEOF_FLOAT128__ 16
__ATOMIC_HLE_ACQUIRE 65536
__ATOMIC_HLE_RELEASE 131072
__GCC_DESTRUCTIVE_SIZE 64
`;
  }
  return `${flags('__aarch64__ __AARCH64EL__ __AARCH64_CMODEL_SMALL__ __ARM_64BIT_STATE __ARM_ARCH_8A __ARM_ARCH_ISA_A64')}\
${flags('__ARM_FEATURE_CLZ __ARM_FEATURE_FMA __ARM_FEATURE_IDIV __ARM_FEATURE_NUMERIC_MAXMIN __ARM_FEATURE_UNALIGNED')}\
${flags('__ARM_FP16_ARGS __ARM_FP16_FORMAT_IEEE __ARM_NEON __ARM_PCS_AAPCS64 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16')}\
${flags('__FP_FAST_FMA __FP_FAST_FMAF __FP_FAST_FMAF32 __FP_FAST_FMAF32x __FP_FAST_FMAF64')}\
__BIGGEST_ALIGNMENT__ ${os === 'darwin' ? 8 : 16}
__ARM_ALIGN_MAX_PWR 28
__ARM_ALIGN_MAX_STACK_PWR 16
__ARM_ARCH 8
__ARM_ARCH_PROFILE 65
__ARM_FP 14
__ARM_SIZEOF_MINIMAL_ENUM 4
__ARM_SIZEOF_WCHAR_T ${wcharSize}
__FLT_EVAL_METHOD_C99__ 0
__GCC_DESTRUCTIVE_SIZE 256
`;
}

function systemMacros({ os, arch }: Target): string {
  if (os === 'linux') {
    return `${flags('linux __linux __linux__ __gnu_linux__ unix __unix __unix__ __ELF__ __GCC_HAVE_DWARF2_CFI_ASM')}\
__USER_LABEL_PREFIX__\n__PIC__ 2\n__pic__ 2\n__PIE__ 2\n__pie__ 2\n`;
  }
  if (os === 'darwin') {
    return `${flags('__APPLE__ __MACH__ __DYNAMIC__ __LITTLE_ENDIAN__ __STDC_NO_THREADS__ __CONSTANT_CFSTRINGS__')}\
${arch === 'arm64' ? flags('__arm64 __arm64__ __ARM_NEON__') : ''}\
__APPLE_CC__ 6000
__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__ 110000
__ENVIRONMENT_OS_VERSION_MIN_REQUIRED__ 110000
__USER_LABEL_PREFIX__ _\n__PIC__ 2\n__pic__ 2\n`;
  }
  return `${flags('_WIN32 _WIN64 WIN32 WIN64 WINNT __WIN32 __WIN32__ __WIN64 __WIN64__ __WINNT __WINNT__')}\
${flags('__MINGW32__ __MINGW64__ __MSVCRT__ __SEH__ __PIC__ __pic__')}\
${'cdecl stdcall fastcall thiscall '.replace(/(\w+) /g, '__$1 __attribute__((__$1__))\n_$1 __attribute__((__$1__))\n')}\
__declspec(x) __attribute__((x))
_INTEGRAL_MAX_BITS 64
__USER_LABEL_PREFIX__
`;
}
