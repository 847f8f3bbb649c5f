// Bodies of `int f(int n, ...)`, one to a line. A ⏎ is a line break within one.
export const PRELUDE = `struct S { int m; unsigned bits : 3; int a[2]; } s, *sp, make(void); struct Opaque *op;
struct K { const int k; } k; union U { int i; double d; } u; struct F { int n; int tail[]; }; enum E { A } e;
int i, *p, a[3], one(int), any(); const int c = 1; double d; void *vp, nothing(void); char *text; _Complex double z;
typedef int v4 __attribute__((vector_size(16))); typedef float f4 __attribute__((vector_size(16))); v4 v; f4 w;
typedef union { int *i; long *l; } __attribute__((transparent_union)) Either; void either(Either); typedef int T;`;

/** Each with some words of our message. */
export const FAULTY = String.raw`i = ⏎ missing; → 'missing' is not declared
i = texts; → Did you mean 'text'
i = 1 ⏎ i = 2; → Expected ';'
i = ⏎ ; → Expected an expression
i = T; → names a type
i = 08; → not an octal digit
i = 0b12; → not a binary digit
i = 1lul; → not a suffix
i = 1lL; → not a suffix
i = 0x; → not a suffix
d = 1.0ff; → not a suffix
d = 1e; → no digits
d = 0x1.8; → needs an exponent
d = 1.2.3; → too many decimal points
i = ''; → cannot be empty
text = "\x"; → needs a hexadecimal digit
text = "\u12"; → too few digits
text = "\ud800"; → not a valid universal character
vp = u"a" L"b"; → cannot be joined
1 ⏎ = ⏎ i; → must be an lvalue
i + 1 = 2; → must be an lvalue
(long)i = 1; → must be an lvalue
+i = 1; → must be an lvalue
(i ? i : i) = 1; → must be an lvalue
(i, i) = 1; → must be an lvalue
make().m = 1; → must be an lvalue
A++; → must be an lvalue
i++ ++; → must be an lvalue
one = 0; → must be an lvalue
a = p; → cannot be an array
c ⏎ = 2; → 'c' cannot be changed
--c; → is const
k = k; → has a const member
((const struct S *)sp)->a[0] = 1; → is const
*op = *op; → incomplete
*op; → incomplete
s++; → cannot be applied
i ⏎ = ⏎ s; → 'struct S' cannot be converted to 'int'
p = d; → cannot be converted
d = p; → cannot be converted
i = nothing(); → 'void' cannot be converted
s = k; → cannot be converted
v = w; → cannot be converted
i = s ⏎ + ⏎ 1; → '+' cannot be applied to 'struct S' and 'int'
p + p; → cannot be applied
1 - p; → cannot be applied
p * 2; → cannot be applied
p + d; → cannot be applied
p - text; → cannot be applied
d % 2; → cannot be applied
d <<= 1; → cannot be applied
z < z; → cannot be applied
s == s; → cannot be applied
p == d; → cannot be applied
op + 1; → incomplete
op++; → incomplete
v + w; → cannot be applied
v + 1.5; → cannot be applied
w % w; → cannot be applied
v + *(long *)p; → truncated
~d; → cannot be applied
-p; → cannot be applied
__real__ s; → cannot be applied
!s; → a number or a pointer
s && 1; → a number or a pointer
v ? 1 : 2; → a number or a pointer
i ? s : 1; → do not match
i ? p : d; → do not match
*i; → needs a pointer
&1; → must be an lvalue
&s.bits; → bitfield
register int r; &r; → register
i[1]; → can be subscripted
a[d]; → must be an integer
one[0]; → function cannot be subscripted
s.none; → no member 'none'
sp.m; → write '->m'
s->m; → write '.m'
i.m; → not a struct or union
op->m; → incomplete
i(); → cannot be called
one(); → takes 1 argument, but is given 0
one(1, 2); → takes 1 argument, but is given 2
one( ⏎ s); → argument 1 of 'one'
any(nothing()); → cannot be void
either(d); → cannot be converted
struct Opaque gives(void); gives(); → incomplete
(struct S)1; → cannot be cast
(int)s; → cannot be cast
(int[2])p; → cannot be cast
(double)p; → cannot be cast
(int *)d; → cannot be cast
(union U)p; → cannot be cast
(v4)i; → cannot be cast
sizeof(struct Opaque); → incomplete
sizeof(int[]); → incomplete
sizeof s.bits; → bitfield
_Generic(d, int: 1); → no association for 'double'
_Generic(i, int: 1, ⏎ T: 2); → already has an association
_Generic(i, default: 1, default: 2); → already has a default
_Generic(i, void: 1, default: 2); → complete type
int x[2] = 1; → braces or a string
int x[2] = { ⏎ [2] = 1 }; → outside
int x[] = { [-1] = 1 }; → outside
int x[] = { [2 ... 1] = 1 }; → empty
int x[2] = { [i] = 1 }; → integer constant
int x[2] = { .m = 1 }; → no member 'm'
int x[2] = { 1 2 }; → Expected ',' or '}'
int x[n] = { 1 }; → variable-length
int x[] = "abc"; → string of 'char'
char x[] = L"abc"; → string of 'int'
char x[] = { "a", "b" }; → Nothing can follow
int x = { .m = 1 }; → no parts
struct S x = { [0] = 1 }; → not an array
struct S x = { .m.m = 1 }; → no parts
struct S x = 1; → cannot be converted
struct F x = { 1, { 2 } }; → only in a static object
static struct F x[1] = { { 1, { 2 } } }; → inside another object
static int x = ⏎ i; → must be constant
static int *x = &n; → must be constant
static int x = 1 / 0; → must be constant
static int x = (int)&i; → must be constant
static int *x = (int[]){ 1 }; → must be constant
static struct S x = s; → must be constant
(struct Opaque){ 0 }; → size is not known
(int[n]){ 0 }; → variable-length
if (s) ; → a number or a pointer
while (nothing()) ; → a number or a pointer
if (i) int x; → found a declaration
; ⏎ else ; → follows no 'if'
for (static int x; ; ) ; → only automatic
for (int x; ; ) ; x; → not declared
switch (d) ; → needs an integer
switch (i) { case 1: ⏎ case 2: ⏎ case 1: ; } → already has a case for 1
switch (i) { case 3: ⏎ case 1 ... 5: ; } → already has a case for 3
switch (i) { default: ⏎ default: ; } → already has a default
switch (i) { case c: ; } → integer constant
switch (i) { case 1.0: ; } → integer constant
switch (i) { int x[n]; ⏎ case 1: ; } → jumps into the scope
switch (i) { ({ case 1: ; }); } → jumps into a statement expression
case 1: ; → not inside a switch
; ⏎ break; → not inside a loop
switch (i) { continue; } → not inside a loop
; ⏎ goto nowhere; ⏎ ; → not defined
vp = &&nowhere; → not defined
x: ; ⏎ x: ; → already defined
{ __label__ x; x: ; } goto x; → not defined
goto x; ⏎ int y[n]; ⏎ x: ; → jumps into the scope
({ x: 1; }); ⏎ goto x; → jumps into a statement expression
goto *d; → needs a pointer
return ⏎ s; → the result of
i = ({ ; }); → 'void' cannot be converted
asm("" : "=r"(1)); → must be an lvalue
asm(L""); → wide string
__builtin_va_arg(i, int); → 'va_list'
__builtin_offsetof(struct S, bits); → bitfield
__builtin_choose_expr(i, 1, 2); → integer constant
__builtin_isnan(i); → a floating value
__builtin_add_overflow(i, i, &d); → a pointer to an integer
__builtin_clz(); → takes 1 argument
__builtin_memcpy(p, p); → takes 3 arguments
__builtin_complex(d, 1.f); → a second 'double'
__builtin_shuffle(v, w); → a vector of integers
__builtin_convertvector(i, f4); → two vectors
__atomic_store(&i, &d, 0); → objects of one size
__atomic_load_n(i, 0); → a pointer
__sync_fetch_and_add(&d, 1); → a pointer to an integer`
  .split('\n')
  .map((line) => line.split(' → '));

export const VALID = String.raw`1[a] = *a + (*&a)[1] + *&*p; (***one)(1); (&one)(1); &*vp; &a[3]; (i) = 1; (s).m++;
i = make().a[1] + (i ? s : s).m + (s = s).m + (0, s).bits; s = (struct S)s; sp = &(struct S){ .a[1] = n };
vp++; vp = vp + 1; i = vp - vp; one + 1; p = 0; p = '\0'; p = (void *)(1 - 1); vp = one; _Bool b = p; b++; d++; z--;
i ? nothing() : 1; i ? p : 0; i ? vp : p; p ?: a; (void)s; (void)nothing(); e = 5; e |= A; i = p == 0 || vp != p;
__real__ z = 1; __imag__ z += d; z = ~z * 2.0i; &__real__ z; i = z == 1; __real__ d = __imag__ d;
v = v + 1 << v; v = 2 * -v; v[1] = w[0]; v = w < w; w = (f4)v / 2; v ^= ~v; v++; (v + v)[0]; (__int128)v; w = w * 2.0;
v = __builtin_shuffle(v, v, v); w = __builtin_convertvector(v, f4); v = __builtin_shufflevector(v, v, 0, 7, -1, 2);
u = (union U)d; either(p); either((long *)vp); either(0); either(vp); either((Either){ p });
i = ({ int x = 1; x + 1; }); ({ }); p = ({ a; }); i = ({ x: 1; }); i = ({ 1; ; }); ({ goto out; }); out: ;
static void *table[] = { &&x, &&y }; static int gap = &&y - &&x; x: goto *table[i]; y: ;
({ __label__ x; x: ; }); ({ __label__ x; goto x; x: ; }); T: x: int y; last:
switch (i) case 1: case 2 ... 4: default: ; switch (s.bits) { int x; case 0: do { case 'a': ; } while (0); }
switch (i) { case 1: __attribute__((fallthrough)); case 2: [[fallthrough]]; default: x: __attribute__((unused)); }
for (int i = 0, j; ; i++) { int i; continue; } for (;;) break; if (i) if (d) ; else ; else if (p) ; else ;
if (sizeof(enum { X })) i = X; else if (sizeof(enum { X })) ; enum { X }; { T T = 1; T++; } T x = (T)+1;
int x[n][n + 1], (*y)[n + 1] = x; i = sizeof x + sizeof(int[n]) + sizeof *y + (y + 1 - y); goto z; z: ;
{ int x[n]; goto in; in: goto out; } out: for (int y[n]; ; ) { again: goto again; }
const char *name = __func__; static const char *other = __FUNCTION__; _Static_assert(sizeof __func__ > 1, "");
static int *x = &a[1] + 1, y = c + 1, (*f)(int) = one; static long z = (long)&i + 1; static char *t = "abc" + 1;
const int x = 2; static int y = x; static struct S t = (struct S){ 1 }; static const char *const q = "a", *r = q;
struct S x = s, y[] = { s, make(), n, [3].a = { n } }; struct K z = { n }; char t[] = { "a" }; struct F f = { 1 };
__extension__ int x; __extension__ (i = 1); __extension__ ({ 1; }); i = __alignof__ i + _Alignof(T) + sizeof(T){ 1 };
asm("nop"); __asm__ __volatile__("" ::: "memory"); asm goto("" :: "r"(i) :: x); x: asm inline("" : "=m"(a), "=r"(s.bits));
__builtin_va_list x, y; __builtin_va_start(x, n); __builtin_va_copy(y, x); s = __builtin_va_arg(y, struct S); __builtin_va_end(x);
p = __builtin_alloca(n); __builtin_memcpy(p, a, __builtin_object_size(a, 0)); __builtin_printf("%f", __builtin_powf(d, 2));
if (__builtin_expect(i, 0)) __builtin_trap(); __builtin_prefetch(p, 0, 3); __builtin_unreachable();
long x; __builtin_mul_overflow(i, 2u, &x); __builtin_saddl_overflow(1, 2, &x); i = __builtin_offsetof(struct S, a[n]);
__builtin_choose_expr(1, i, s) = 2; _Generic(d, double: i, default: s) = 1; i = __builtin_LINE(); __builtin_FILE();
p = __atomic_load_n(&p, 5); p = __atomic_fetch_add(&p, 4, 5); __atomic_compare_exchange_n(p, &i, 1, 0, 5, 5); __atomic_store(&d, &d, 0);
i = __sync_val_compare_and_swap(p, 1, 2); __sync_lock_release(p); __sync_synchronize(); _Atomic int x = 1; x += x++;
float ff(float); double fd(double); _Static_assert(sizeof __builtin_tgmath(ff, fd, 1.f) + sizeof __builtin_tgmath(ff, fd, 1) == 12, "");`.split(
  '\n',
);

export const WARNED = String.raw`undeclared(1);
text = malloc(4);
p = 1;
i = p;
p = text;
p = &c;
i += p;
one(p);
p == text;
p < 1;
i ? p : text;
i ? p : 1;
return;
return p;
__builtin_va_start(text, n);
i / 0;
1 << 40;
i = 'ab';
text = "\q";
d = 1e999;
int x[1] = { 1, 2 };
char x[1] = "ab";
switch (i) { case 2 ... 1: ; }
w = (f4)__builtin_ia32_addss(w, w);`.split('\n');
