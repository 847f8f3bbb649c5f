// Node links libstdc++, which the loader prefers to a library's own libc++abi. So it is libstdc++ that throws and catches
// for such a library. That works, but for the three functions behind libc++'s std::exception_ptr: libstdc++ lacks their
// names, and libc++abi's would take its exceptions for their own, and corrupt the heap. These stand in for them.
//
// Pointing the library at libc++abi altogether would part it from the plug-ins that it loads by itself.
#include "unshadow.h"
#include <dlfcn.h>
#include <string.h>

// An exception_ptr is the address of the thrown object, in both libraries. It is passed by its own address.
static void (*copy_pointer)(void **to, void **from);
static void (*destroy_pointer)(void **);
static void (*rethrow_pointer)(void **);

static void increment(void *object) {
  void *copy;
  copy_pointer(&copy, &object);
}

static void decrement(void *object) { destroy_pointer(&object); }

static void rethrow(void *object) {
  if (object) rethrow_pointer(&object);
}

static void find_functions(void) {
  void *thrower = dlsym(RTLD_DEFAULT, "__cxa_throw");
  // References to a runtime inside the executable are pointed back at the library's own.
  if (!loaded_before_kernel(thrower) || in_executable(thrower)) return;
  copy_pointer = find_beside(thrower, "_ZNSt15__exception_ptr13exception_ptrC1ERKS0_");
  destroy_pointer = find_beside(thrower, "_ZNSt15__exception_ptr13exception_ptrD1Ev");
  rethrow_pointer = find_beside(thrower, "_ZSt17rethrow_exceptionNSt15__exception_ptr13exception_ptrE");
}

void *exception_stand_in(const char *name) {
  static Once once = NEW_ONCE;
  if (strncmp(name, "__cxa_", 6) != 0) return NULL;
  void (*stand_in)(void *) = strcmp(name, "__cxa_increment_exception_refcount") == 0   ? increment
                             : strcmp(name, "__cxa_decrement_exception_refcount") == 0 ? decrement
                             : strcmp(name, "__cxa_rethrow_primary_exception") == 0    ? rethrow
                                                                                       : NULL;
  if (stand_in) run_once(&once, find_functions);
  return stand_in && copy_pointer && destroy_pointer && rethrow_pointer ? stand_in : NULL;
}
