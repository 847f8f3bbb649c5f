// Throws one of many things, from beneath an object with a destructor.
#include <exception>
#include <fstream>
#include <pthread.h>
#include <stdexcept>
#include <stdlib.h>
#include <string>
#include <unwind.h>

static int alive, released;

struct Counted {
  Counted() { alive++; }
  Counted(const Counted &) { alive++; }
  ~Counted() { alive--; }
};

namespace shop {
struct Padding {
  virtual ~Padding() {}
  long words[3];
};
struct Second : Padding, Counted, std::runtime_error {
  Second() : std::runtime_error("zweite Größe") {}
};
struct Left : Padding, virtual std::exception {};
struct Right : Counted, virtual std::exception {};
struct Diamond : Left, Right {
  std::string text = "diamond";
  const char *what() const noexcept override { return text.c_str(); }
};
template <class T> struct Opaque : Counted {};
}

namespace {
struct Local : Counted, std::logic_error {
  Local() : std::logic_error("local") {}
};
}

struct Wide {
  long long words[6];
};

// Fixtures for Windows are static. This one exports what libstdc++-6.dll would.
#if defined(_WIN32) && !defined(HIDDEN)
__asm__(".section .drectve\n.ascii \" -export:__cxa_demangle -export:__cxa_begin_catch -export:__cxa_end_catch\"\n.text");
#endif

#pragma GCC visibility push(default)
extern "C" {
int objects_alive() { return alive; }
int uncaught() { return std::uncaught_exceptions(); }

int fail(int kind) {
  Counted local;
  switch (kind) {
  case 1: throw std::out_of_range("too far");
  case 2: throw shop::Second();
  case 3: throw shop::Diamond();
  case 4: throw Local();
  case 5: throw shop::Opaque<int>();
  case 6: throw -42;
  case 7: throw 0.25;
  case 8: throw "a literal";
  case 9: throw std::string("short");
  case 10: throw std::string(100, 'x');
  case 11: try { throw shop::Second(); } catch (...) { throw; }
  case 12: std::rethrow_exception(std::make_exception_ptr(shop::Diamond()));
  case 13: { std::ifstream file; file.exceptions(std::ios::failbit); file.open(""); }
  case 14: throw (const char *)nullptr;
  }
  return 7;
}

// Changes every register that a callee must keep, so only the unwinder can put them back.
int clobber(int throws) {
#ifdef __x86_64__
#define CLEAR(name) __asm__ volatile("xor %%" #name ", %%" #name ::: #name);
  CLEAR(rbx) CLEAR(rbp) CLEAR(r12) CLEAR(r13) CLEAR(r14) CLEAR(r15)
#else
#define CLEAR(n) __asm__ volatile("mov x" #n ", 0" ::: "x" #n);
#define CLEAR_FLOAT(n) __asm__ volatile("movi d" #n ", 0" ::: "d" #n);
  CLEAR(19) CLEAR(20) CLEAR(21) CLEAR(22) CLEAR(23) CLEAR(24) CLEAR(25) CLEAR(26) CLEAR(27) CLEAR(28)
  CLEAR_FLOAT(8) CLEAR_FLOAT(9) CLEAR_FLOAT(10) CLEAR_FLOAT(11) CLEAR_FLOAT(12) CLEAR_FLOAT(13) CLEAR_FLOAT(14) CLEAR_FLOAT(15)
#endif
  if (throws) throw 1;
  return 1;
}

Wide on_stack(int kind, int b, int c, int d, int e, int f, int g, int h, int i, int j, Wide wide) {
  wide.words[0] = fail(kind) + b + c + d + e + f + g + h + i + j;
  return wide;
}
long double extended(int kind) { return fail(kind) / 2.0L; }

void *make(int kind) { return fail(kind), malloc(1); }
void release(void *memory) { released++, free(memory); }
int release_count() { return released; }
void fill(int *out, int kind) { *out = 99, fail(kind); }

int call_then_fail(int (*callback)(), int kind) { return callback() + fail(kind); }
int handle_around(int (*callback)()) {
  try { throw Local(); } catch (const std::exception &error) { return callback() + (error.what()[0] == 'l') + alive; }
}
void rethrow() { throw; }

void raise_foreign() {
  static _Unwind_Exception exception;
  exception.exception_class = 0x54455354'54455354;
  exception.exception_cleanup = [](_Unwind_Reason_Code, _Unwind_Exception *) { alive--; };
  alive++;
  _Unwind_RaiseException(&exception);
}

#ifndef _WIN32
static int thread_ended;
int has_thread_ended() { return __atomic_load_n(&thread_ended, __ATOMIC_ACQUIRE); }
void cancel_self() {
  Counted local;
  pthread_key_t key;
  pthread_key_create(&key, [](void *) { __atomic_store_n(&thread_ended, 1, __ATOMIC_RELEASE); });
  pthread_setspecific(key, &thread_ended);
  pthread_cancel(pthread_self());
  pthread_testcancel();
}
#endif
}
