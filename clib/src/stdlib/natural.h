// Natural numbers that are large enough to convert any double exactly, to or from decimal.
#ifndef _NATURAL_H
#define _NATURAL_H

// The least limb is first, and the last is not zero.
typedef struct {
  int count;
  unsigned limbs[100];
} Natural;

static inline void multiply_add(Natural *number, unsigned factor, unsigned addend) {
  unsigned long carry = addend;
  for (int i = 0; i < number->count; i++, carry >>= 32) {
    carry += (unsigned long)number->limbs[i] * factor;
    number->limbs[i] = carry;
  }
  if (carry) number->limbs[number->count++] = carry;
}

static inline void drop_leading_zeros(Natural *number) {
  while (number->count && !number->limbs[number->count - 1]) number->count--;
}

// Returns the remainder.
static inline unsigned divide(Natural *number, unsigned divisor) {
  unsigned long rest = 0;
  for (int i = number->count; i--;) {
    rest = rest << 32 | number->limbs[i];
    number->limbs[i] = rest / divisor;
    rest -= (unsigned long)number->limbs[i] * divisor;
  }
  drop_leading_zeros(number);
  return rest;
}

static inline void shift_left(Natural *number, int bits) {
  multiply_add(number, 1u << bits % 32, 0);
  int whole = number->count ? bits / 32 : 0;
  number->count += whole;
  for (int i = number->count; whole && i--;) number->limbs[i] = i < whole ? 0 : number->limbs[i - whole];
}

static inline void set_natural(Natural *number, unsigned long value) {
  for (number->count = 0; value; value >>= 32) number->limbs[number->count++] = value;
}

static inline int bit_length(const Natural *number) {
  return number->count * 32 - __builtin_clz(number->limbs[number->count - 1]);
}

#endif
