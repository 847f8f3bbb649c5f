// Reads a thrown object by the layouts of the Itanium C++ ABI, which libstdc++ and libc++abi share. No C++ runtime is
// linked: a process may have none or several, and each exception is handed back to the one that threw it.
#include "thrown.h"

// An exception's kind is eight letters: the vendor, then the language. The last of C++'s is 1 if the exception only
// refers to another's object, as one from std::rethrow_exception does.
enum { CXX = 0x432b2b00, DEPENDENT = 1, LLVM = 0x434c4e47, FOREIGN_EXCEPTION_CAUGHT = 1 };
static const uint64_t RUST = 0x4d4f5a0052555354;

typedef struct TypeInfo {
  const struct TypeInfo *const *vtable;
  const char *name;
  union {
    const struct TypeInfo *only_base;
    struct {
      unsigned flags, base_count;
    };
  };
  struct {
    const struct TypeInfo *type;
    intptr_t offset_and_flags;
  } bases[];
} TypeInfo;

enum { VIRTUAL_BASE = 1, OFFSET_SHIFT = 8, WHAT_SLOT = 2 };

// The end of __cxa_exception and __cxa_dependent_exception.
typedef struct {
  void *llvm_primary;
  union {
    const TypeInfo *type;
    void *gnu_primary;
  };
  void *destructor, *handlers[2], *next;
  int handler_count, switch_value;
  void *personalitys_own[4];
  UnwindException unwind;
} Header;

// A type_info's own class says what follows its name. libstdc++ derives one more for the failures of streams.
static bool has_one_base(const TypeInfo *type) {
  const char *form = type->vtable[-1]->name;
  return equal(form, "N10__cxxabiv120__si_class_type_infoE") || strstr(form, "__iosfail_type_info");
}

static bool has_base_list(const TypeInfo *type) {
  return equal(type->vtable[-1]->name, "N10__cxxabiv121__vmi_class_type_infoE");
}

// The first std::exception within the object, even one that is private or ambiguous.
static char *find_standard_base(const TypeInfo *type, char *object) {
  if (equal(type->name, "St9exception")) return object;
  if (has_one_base(type)) return find_standard_base(type->only_base, object);
  for (unsigned i = 0; has_base_list(type) && i < type->base_count; i++) {
    intptr_t offset = type->bases[i].offset_and_flags >> OFFSET_SHIFT;
    if (type->bases[i].offset_and_flags & VIRTUAL_BASE) offset = *(intptr_t *)(*(char **)object + offset);
    char *found = find_standard_base(type->bases[i].type, object + offset);
    if (found) return found;
  }
  return NULL;
}

// A short string of libc++ is inside the object, after a byte with twice its length. A long one sets that byte's low bit.
static Text read_string(const char *type, const char *object) {
  const char *const *pointers = (const void *)object;
  const size_t *sizes = (const void *)object;
  if (equal(type, "PKc") || equal(type, "Pc") || equal(type, "Ss")) return terminated(pointers[0]);
  if (equal(type, "NSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE")) return (Text){pointers[0], sizes[1]};
  if (!equal(type, "NSt3__112basic_stringIcNS_11char_traitsIcEENS_9allocatorIcEEEE")) return (Text){0};
  return *object & 1 ? (Text){pointers[2], sizes[1]} : (Text){object + 1, (uint8_t)*object / 2};
}

static Text read_message(const TypeInfo *type, char *object, char *room) {
  typedef const char *What(void *);
  char *standard = find_standard_base(type, object);
  if (standard) return terminated((*(What ***)standard)[WHAT_SLOT](standard));
  Text text = read_string(type->name, object);
  return text.start || type->name[1] ? text : print_number(type->name[0], object, room);
}

// On Windows the runtime may have another heap than ours, so it gets more room than it would ever replace.
#ifdef _WIN32
enum { NAME_ROOM = 1 << 20 };
#else
enum { NAME_ROOM = 0 };
#endif

// The caller frees the result. It is NULL if no runtime at hand has a demangler.
static char *demangle(const char *name, const void *runtime) {
  char *(*demangler)(const char *, char *, size_t *, int *) = find_beside(runtime, "__cxa_demangle");
  if (!demangler) demangler = find_in_host("__cxa_demangle");
  if (!demangler) return NULL;
  size_t size = NAME_ROOM;
  int status;
  char *room = size ? malloc(size) : NULL, *readable = room || !size ? demangler(name, room, &size, &status) : NULL;
  if (!readable) free(room);
  return readable;
}

static Caught *describe(const Header *header) {
  const uint64_t kind = header->unwind.kind;
  char *object = !(kind & DEPENDENT) ? (char *)(header + 1) : kind >> 32 == LLVM ? header->llvm_primary : header->gnu_primary;
  const TypeInfo *type = ((Header *)object - 1)->type;
  // GCC marks the name of a type that is local to one file.
  const char *name = type->name + (type->name[0] == '*');
  char room[NUMBER_SIZE], *readable = demangle(name, header->unwind.cleanup);
  Caught *result = record(readable ? readable : name, read_message(type, object, room));
  free(readable);
  return result;
}

// A runtime that hides its functions cannot be told of the catch, and goes on counting the exception as uncaught.
static void end_exception(Header *header) {
  UnwindException *exception = &header->unwind;
  void *(*begin_catch)(void *) = find_beside(exception->cleanup, "__cxa_begin_catch");
  void (*end_catch)(void) = find_beside(exception->cleanup, "__cxa_end_catch");
  if (begin_catch && end_catch) begin_catch(exception), end_catch();
  // It was rethrown from under a handler that is still running, and which will destroy it.
  else if (header->handler_count < 0) header->handler_count = -header->handler_count;
  else exception->cleanup(FOREIGN_EXCEPTION_CAUGHT, exception);
}

Caught *consume_exception(UnwindException *exception) {
  if (((uint32_t)exception->kind & ~DEPENDENT) == CXX) {
    Header *header = (Header *)(exception + 1) - 1;
    Caught *result = describe(header);
    end_exception(header);
    return result;
  }
  // Rust ends the process if another language deletes a panic. Its releases differ in the order of these bytes.
  if (exception->kind == RUST || exception->kind == __builtin_bswap64(RUST)) return record("Rust panic", (Text){0});
  if (exception->cleanup) exception->cleanup(FOREIGN_EXCEPTION_CAUGHT, exception);
  return record("foreign exception", (Text){0});
}
