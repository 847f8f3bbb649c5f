// Reads an object that Microsoft's C++ has thrown. It comes with a list of the types that could catch it, its own first.
#include "../thrown/thrown.h"

// The tables refer to each other by offsets from the start of their module.
typedef struct {
  uint32_t attributes, destructor, compatibility, catchable_types;
} ThrowInfo;

typedef struct {
  uint32_t properties, descriptor;
  // Where that base is. A virtual one has a table of offsets to look in, and any other has -1.
  int32_t offset, table_offset, table_index;
  uint32_t size;
} CatchableType;

enum { DESCRIPTOR_NAME = 16, WHAT_SLOT = 1, STRING_SIZE = 32, SHORT_CAPACITY = 15, UNDECORATE_TYPE = 0x2800 };

// The name starts with a dot, which is left out.
static const char *name_of(const char *module, const CatchableType *type) {
  return module + type->descriptor + DESCRIPTOR_NAME + 1;
}

static char *base_in(char *object, const CatchableType *base) {
  if (base->table_offset < 0) return object + base->offset;
  const char *table = *(char **)(object + base->table_offset);
  return object + base->table_offset + *(const int32_t *)(table + base->table_index) + base->offset;
}

static char itanium_letter(const char *type) {
  static const char *const pairs[] = {"b_N", "cD", "aC", "hE", "sF", "tG", "iH", "jI", "lJ", "mK", "x_J", "y_K", "fM", "dN"};
  for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
    if (equal(type, pairs[i] + 1)) return pairs[i][0];
  }
  return 0;
}

static Text read_value(const char *type, char *object, size_t size, char *room) {
  if (equal(type, "PEAD")) return terminated(*(char **)object);
  if (equal(type, "?AV?$basic_string@DU?$char_traits@D@std@@V?$allocator@D@2@@std@@")) {
    // A debug build has one more pointer in front.
    object += size - STRING_SIZE;
    const size_t *sizes = (const void *)object;
    return (Text){sizes[3] > SHORT_CAPACITY ? *(char **)object : object, sizes[2]};
  }
  return print_number(itanium_letter(type), object, room);
}

// The caller frees the result. It is NULL if the UCRT cannot read the name.
static char *undecorate(const char *type) {
  typedef char *Undecorate(char *, const char *, int, void *(*)(size_t), void (*)(void *), unsigned short);
  Undecorate *run = (Undecorate *)GetProcAddress(GetModuleHandleW(L"ucrtbase.dll"), "__unDName");
  char *name = run ? run(NULL, type, 0, malloc, free, UNDECORATE_TYPE) : NULL;
  // Other compilers do not say what kind of type it is.
  static const char *const noise[] = {"class ", "struct ", "union ", "enum ", " __ptr64"};
  for (size_t i = 0; name && i < sizeof noise / sizeof *noise; i++) {
    const size_t length = strlen(noise[i]);
    for (char *at = name; (at = strstr(at, noise[i]));) {
      if (noise[i][0] == ' ' || at == name || strchr("<,( ", at[-1])) memmove(at, at + length, strlen(at + length) + 1);
      else at += length;
    }
  }
  return name;
}

Caught *consume_microsoft_exception(const uintptr_t parameters[4]) {
  char *object = (char *)parameters[1], *module = (char *)parameters[3], room[NUMBER_SIZE];
  const ThrowInfo *info = (const void *)parameters[2];
  // A count, then that many types.
  const uint32_t *list = (const void *)(module + info->catchable_types);
  const CatchableType *own = (const void *)(module + list[1]);
  const char *type = name_of(module, own);
  // Rust ends the process if another language destroys a panic.
  if (equal(type - 1, "rust_panic")) return record("Rust panic", (Text){0});
  Text message = read_value(type, object, own->size, room);
  for (uint32_t i = 1; i <= list[0] && !message.start; i++) {
    const CatchableType *base = (const void *)(module + list[i]);
    if (!equal(name_of(module, base), "?AVexception@std@@")) continue;
    typedef const char *What(void *);
    char *standard = base_in(object, base);
    message = terminated((*(What ***)standard)[WHAT_SLOT](standard));
  }
  char *readable = undecorate(type);
  Caught *result = record(readable ? readable : type, message);
  free(readable);
  if (info->destructor) ((void (*)(void *))(module + info->destructor))(object);
  return result;
}
