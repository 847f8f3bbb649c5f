// The marks on bytes that have not been set, and the poison in the heap. src/script/checks/values/model.ts says what
// they mean. Nothing here is checked itself.
#include <stddef.h>

void __wasm_fill(void *to, int byte, size_t size);

// The host's side. A text or an address that is only a number to the host is given by its low half.
_Noreturn void __system_check_int(const char *operation, int left, int right);
_Noreturn void __system_check_long(const char *operation, long left, long right);
_Noreturn void __system_check_wide(const char *operation, long left, long left_high, long right, long right_high);
_Noreturn void __system_check_conversion(const char *type, double value);
_Noreturn void __system_check_alignment(const char *type, const void *pointer, int align);
_Noreturn void __system_check_variable(const char *name);
_Noreturn void __system_check_unset(const void *pointer, size_t size);
void __system_check_stored(unsigned type, const void *pointer, int size);
void __system_check_loaded(unsigned type, const void *pointer, int size);
void __system_check_untyped(unsigned address, unsigned size);
void __system_check_function(unsigned name, unsigned type, unsigned function);
void __system_check_call(unsigned type, unsigned function);
void __system_check_arguments(unsigned types, unsigned first);
void __system_check_format(unsigned format, unsigned next, int is_scan, int unit);
// Room for a bit for each byte that memory may come to have, and a word more.
unsigned char *__system_check_marks(void);

#define OUT_OF_LINE __attribute__((noinline))

typedef unsigned long __attribute__((may_alias, aligned(1))) Bits;

// As in src/script/machine.ts.
enum { ORIGIN = 0x10000000, STACK_LIMIT = ORIGIN + 4 };
enum { FRESH = 0xcd, FREED = 0xdd };
// So many bits fit in a word, wherever in its first byte they start.
enum { RUN = 56 };
// What is to be done for a block.
enum { FILLS = 1, MARKS = 2, POISONS = 4, FORGETS_TYPES = 8 };
// A free block has its links in its first bytes, and its size in its last.
enum { LINKS = 16, FOOTER = 8, USED = 1, AFTER_FREE = 2, FLAG_BITS = 15 };

unsigned long __check_allowed_calls[1024];
unsigned char *__check_unset_bytes;
#define marks __check_unset_bytes

static inline unsigned bit_of(const void *pointer) { return (unsigned)(size_t)pointer - ORIGIN; }
static inline unsigned long ones(unsigned count) { return (1ul << count) - 1; }
static inline Bits *word_at(unsigned bit) { return (Bits *)(marks + bit / 8); }
static inline unsigned long get(unsigned bit, unsigned count) { return *word_at(bit) >> bit % 8 & ones(count); }

static inline void put(unsigned bit, unsigned count, unsigned long bits) {
  *word_at(bit) = (*word_at(bit) & ~(ones(count) << bit % 8)) | bits << bit % 8;
}

static inline void put_all(unsigned bit, size_t count, unsigned long all) {
  if (count > 8 * RUN) {
    unsigned head = -bit % 8;
    put(bit, head, all & ones(head));
    __wasm_fill(marks + (bit + head) / 8, all & 255, (count - head) / 8);
    bit += count - (count - head) % 8;
    count = (count - head) % 8;
  }
  for (; count > RUN; bit += RUN, count -= RUN) put(bit, RUN, all & ones(RUN));
  put(bit, count, all & ones(count));
}

OUT_OF_LINE void __check_marks_set(const void *start, size_t size) {
  if (!marks) marks = __system_check_marks();
  put_all(bit_of(start), size, -1);
}

OUT_OF_LINE void __check_marks_clear(const void *start, size_t size) {
  if (marks) put_all(bit_of(start), size, 0);
}

OUT_OF_LINE int __check_marks_test(const void *start, size_t size) {
  return marks && get(bit_of(start), size) == ones(size);
}

OUT_OF_LINE void __check_marks_use(const void *start, size_t size) {
  if (marks && get(bit_of(start), size) == ones(size)) __system_check_unset(start, size);
}

OUT_OF_LINE void __check_marks_text(const char *start, unsigned long word) {
  for (; word & 255; word >>= 8, start++) {
    if ((word & 255) == FRESH) __check_marks_use(start, 1);
  }
}

// As `memmove`. Static data is never marked, so that its accesses need no checks.
OUT_OF_LINE void __check_marks_copy(const void *target, const void *source, size_t size) {
  if (!marks || (unsigned)(size_t)target < *(unsigned *)STACK_LIMIT) return;
  unsigned to = bit_of(target), from = bit_of(source);
  if (size == 0) return;
  if (to - from >= size) {
    for (; size > RUN; to += RUN, from += RUN, size -= RUN) put(to, RUN, get(from, RUN));
  } else {
    for (; size > RUN; size -= RUN) put(to + size - RUN, RUN, get(from + size - RUN, RUN));
  }
  put(to, size, get(from, size));
}

// What a block has room for, or 0 if it is no block in use, which the allocator then reports.
size_t __check_room(const void *block) {
  if (!block || (size_t)block % 16) return 0;
  size_t header = ((const size_t *)block)[-1];
  return (header & (FLAG_BITS - AFTER_FREE)) == USED && header >> 31 == 0 && header > 16 ? (header & ~FLAG_BITS) - 8 : 0;
}

// All of a block's room is fresh, beyond what has been given contents, since `realloc` may let it grow into that.
void __check_allocated(char *block, size_t kept, int duties) {
  size_t room = __check_room(block);
  if (room && duties & FORGETS_TYPES) __system_check_untyped((size_t)block, room);
  if (room <= kept) return;
  if (duties & FILLS) __wasm_fill(block + kept, FRESH, room - kept);
  if (duties & MARKS) __check_marks_set(block + kept, room - kept);
}

void __check_freeing(char *block, int duties) {
  size_t room = __check_room(block);
  if (room && duties & POISONS) __wasm_fill(block, FREED, room);
}

void __check_resized(char *block, char *old, size_t old_room, int duties) {
  if (block && block != old && old_room && duties & POISONS) __wasm_fill(old + LINKS, FREED, old_room - LINKS - FOOTER);
  __check_allocated(block, old_room, duties);
}

void __check_untyped(const void *start, size_t size) { __system_check_untyped((size_t)start, size); }
