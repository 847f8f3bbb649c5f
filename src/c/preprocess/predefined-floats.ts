/** The predefined macros that describe the floating types, from which <float.h> is made. */
import type { Target } from '../../types/target.js';
import { isScript } from '../dialect.js';

/** MANT_DIG, DIG, DECIMAL_DIG, MAX_EXP, MAX_10_EXP and MIN_10_EXP; then MAX, MIN, EPSILON and DENORM_MIN. */
const FORMATS = {
  half: [
    11,
    3,
    5,
    16,
    4,
    -4,
    '6.55040000000000000000000000000000000e+4',
    '6.10351562500000000000000000000000000e-5',
    '9.76562500000000000000000000000000000e-4',
    '5.96046447753906250000000000000000000e-8',
  ],
  single: [
    24,
    6,
    9,
    128,
    38,
    -37,
    '3.40282346638528859811704183484516925e+38',
    '1.17549435082228750796873653722224568e-38',
    '1.19209289550781250000000000000000000e-7',
    '1.40129846432481707092372958328991613e-45',
  ],
  double: [
    53,
    15,
    17,
    1024,
    308,
    -307,
    '1.79769313486231570814527423731704357e+308',
    '2.22507385850720138309023271733240406e-308',
    '2.22044604925031308084726333618164062e-16',
    '4.94065645841246544176568792868221372e-324',
  ],
  x87: [
    64,
    18,
    21,
    16384,
    4932,
    -4931,
    '1.18973149535723176502126385303097021e+4932',
    '3.36210314311209350626267781732175260e-4932',
    '1.08420217248550443400745280086994171e-19',
    '3.64519953188247460252840593361941982e-4951',
  ],
  binary128: [
    113,
    33,
    36,
    16384,
    4932,
    -4931,
    '1.18973149535723176508575932662800702e+4932',
    '3.36210314311209350626267781732175260e-4932',
    '1.92592994438723585305597794258492732e-34',
    '6.47517511943802511092443895822764655e-4966',
  ],
} as const;

function floating(name: string, format: keyof typeof FORMATS, after: string, before = ''): string {
  const [bits, digits, decimalDigits, maxExponent, max10, min10, max, min, epsilon, least] = FORMATS[format];
  return `__${name}_MANT_DIG__ ${bits}
__${name}_DIG__ ${digits}
__${name}_DECIMAL_DIG__ ${decimalDigits}
__${name}_MAX_EXP__ ${maxExponent}
__${name}_MIN_EXP__ (${3 - maxExponent})
__${name}_MAX_10_EXP__ ${max10}
__${name}_MIN_10_EXP__ (${min10})
__${name}_MAX__ ${before}${max}${after}
__${name}_NORM_MAX__ ${before}${max}${after}
__${name}_MIN__ ${before}${min}${after}
__${name}_EPSILON__ ${before}${epsilon}${after}
__${name}_DENORM_MIN__ ${before}${least}${after}
__${name}_HAS_DENORM__ 1
__${name}_HAS_INFINITY__ 1
__${name}_HAS_QUIET_NAN__ 1
__${name}_IS_IEC_60559__ 2
`;
}

export function floatingMacros(target: Target): string {
  const { longDouble, longDoubleSize, arch } = target;
  const native = (text: string) => (isScript(target) ? '' : text);
  return [
    floating('FLT', 'single', 'F'),
    floating('DBL', 'double', 'L)', '((double)'),
    floating('LDBL', longDouble, 'L'),
    native(floating('FLT16', 'half', 'F16')),
    floating('FLT32', 'single', 'F32'),
    floating('FLT64', 'double', 'F64'),
    native(floating('FLT128', 'binary128', 'F128')),
    floating('FLT32X', 'double', 'F32x'),
    native(floating('FLT64X', arch === 'x64' ? 'x87' : 'binary128', 'F64x')),
    `__DECIMAL_DIG__ ${FORMATS[longDouble][2]}\n__SIZEOF_LONG_DOUBLE__ ${longDoubleSize}\n`,
  ].join('');
}
