/* Builtins and atomics. */
#include "show.h"
#include <stdatomic.h>
#include <string.h>

static const long EDGES[] = {0, 1, -1, 2, 100, -128, 255, 0x7fffffff, -0x80000000l, 0xffffffff, 0xb504f334, 0x123456789a00,
                             0x7fffffffffffffff, -0x7fffffffffffffff - 1};

#define OVERFLOWS(A, B, R) { \
  A a = EDGES[i]; B b = EDGES[j]; R r; \
  mix(__builtin_add_overflow(a, b, &r)), mix(r), mix(__builtin_sub_overflow(a, b, &r)), mix(r); \
  mix(__builtin_mul_overflow(a, b, &r)), mix(r), mix(__builtin_mul_overflow_p(a, b, r)); }

static void integers(void) {
  for (int i = 0; i < COUNT(EDGES); i++) {
    long v = EDGES[i];
    if ((int)v) mix(__builtin_clz(v)), mix(__builtin_ctz(v));
    if (v) mix(__builtin_clzl(v)), mix(__builtin_ctzll(v));
    mix(__builtin_popcount(v)), mix(__builtin_popcountl(v)), mix(__builtin_parityll(v)), mix(__builtin_ffs(v)), mix(__builtin_ffsl(v));
    mix(__builtin_clrsb(v)), mix(__builtin_clrsbll(v)), mix(__builtin_bswap16(v)), mix(__builtin_bswap32(v)), mix(__builtin_bswap64(v));
    for (int j = 0; j < COUNT(EDGES); j++) {
      OVERFLOWS(int, int, int) OVERFLOWS(unsigned, unsigned, unsigned) OVERFLOWS(unsigned, int, signed char)
      OVERFLOWS(long, long, long) OVERFLOWS(unsigned long, unsigned long, unsigned long) OVERFLOWS(long, unsigned long, int)
      unsigned long product;
      mix(__builtin_umull_overflow(v, EDGES[j], &product)), mix(product);
    }
    show_digest("integers");
  }
}

static void reals(void) {
  static const double values[] = {0, -0.0, 2.5, -1e-40, 1e-310, 1e300, -__builtin_inf(), __builtin_nan("")};
  for (int i = 0; i < COUNT(values); i++) {
    double d = values[i];
    float f = d;
    printf("%d %d %d %d %d %d", __builtin_isnan(d), !!__builtin_isinf(f), __builtin_isinf_sign(d), __builtin_isfinite(f),
           __builtin_isnormal(d), d == d && __builtin_signbit(f));
    printf(" %d %d", __builtin_fpclassify(1, 2, 3, 4, 5, d), __builtin_fpclassify(1, 2, 3, 4, 5, f));
    printf(" %d%d%d%d%d%d\n", __builtin_isgreater(d, 0), __builtin_isgreaterequal(d, 0), __builtin_isless(d, f),
           __builtin_islessequal(d, f), __builtin_islessgreater(d, 0.), __builtin_isunordered(1., d));
    REAL(__builtin_sqrt(__builtin_fabs(d))), REAL(__builtin_floorf(f)), REAL(__builtin_rint(d)), REAL(__builtin_copysign(d, -1));
    REAL(__builtin_powi(d, i - 4));
  }
}

static void atomics(void) {
  _Atomic int count = 5;
  _Atomic struct pair { int a, b; } pair = (struct pair){1, 2};
  struct triple { long a, b, c; } big = {1, 2, 3}, guess = {1, 2, 4}, next = {7, 8, 9};
  unsigned char byte = 200;
  int expected = 4, list[4], *cursor = list;
  atomic_flag flag = ATOMIC_FLAG_INIT;
  INT(count += 2), INT(count++), INT(atomic_fetch_sub(&count, 3)), INT(atomic_exchange(&count, 9));
  INT(atomic_compare_exchange_strong(&count, &expected, 1)), INT(expected);
  INT(atomic_compare_exchange_strong(&count, &expected, 1)), INT(atomic_load(&count));
  INT(atomic_exchange(&pair, ((struct pair){3, 4})).b), INT(atomic_load(&pair).a);
  for (int i = 0; i < 2; i++) INT(__atomic_compare_exchange(&big, &guess, &next, 0, 5, 5)), INT(guess.c * 10 + big.c);
  INT(__atomic_add_fetch(&byte, 100, 5)), INT(__atomic_fetch_nand(&byte, 15, 5)), INT(__sync_or_and_fetch(&byte, 4));
  INT(__sync_fetch_and_and(&byte, 0x3c)), INT(__sync_val_compare_and_swap(&byte, 0x34, 1)), INT(__sync_bool_compare_and_swap(&byte, 2, 3));
  INT(__sync_lock_test_and_set(&byte, 7)), __sync_lock_release(&byte), __sync_synchronize(), INT(byte);
  INT(__atomic_add_fetch(&cursor, 8, 5) - list);
  INT(atomic_flag_test_and_set(&flag)), INT(atomic_flag_test_and_set(&flag)), atomic_flag_clear(&flag), INT(atomic_flag_test_and_set(&flag));
}

static void *resume[5];
static __attribute__((noinline)) void leave(void) { __builtin_longjmp(resume, 1); }

int main(int count, char **words) {
  integers();
  reals();
  atomics();
  struct { char c; int i : 3; long l; } padded;
  memset(&padded, 0xff, sizeof padded), __builtin_clear_padding(&padded), BYTES(padded);
  char text[12];
  __builtin_prefetch(text);
  __builtin___memcpy_chk(text, "checked", 8, sizeof text), TEXT(text);
  __builtin___snprintf_chk(text, 4, 0, sizeof text, "%d", 12345), TEXT(text);
  INT(__builtin_expect(count + 1, 0)), INT(__builtin_object_size(*words, 0)), INT(__builtin_object_size(*words, 2));
  INT(__builtin_strlen(__builtin_assume_aligned(text, 1))), INT((long)__builtin_alloca_with_align(count, 2048) % 256);
  if (__builtin_expect(count > 5 && words[4], 0)) __builtin_unreachable();
  if (__builtin_setjmp(resume) == 0) leave();
  else puts("resumed");
}
