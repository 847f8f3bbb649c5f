// The heap.
//
// A block is a header word and then the script's bytes, which are aligned to 16. A free block is in the bin for its
// size and repeats its size in its last word, so that both neighbours can merge with it at once. Each stretch of
// memory from the host ends in a fence: a used block of size 0.
//
// Small blocks take a shorter way. They are cut from the front of a spare block, and when freed they are parked,
// unmerged, on a list for their exact size. All that is parked is merged before the heap grows.
#include "../internal.h"
#include <malloc.h>
#include <signal.h>
#include <string.h>

typedef struct Block {
  size_t header;
  struct Block *next, *previous;
} Block;

enum { USED = 1, AFTER_FREE = 2, PARKED = 4, FLAG_BITS = 15 };
enum { WORD = 8, ALIGNMENT = 16, SMALLEST = 32, LARGEST_SMALL = 512, SPARE_SIZE = 16384, LEAST_GROWTH = 65536 };
enum { EXACT_BINS = 64, BINS = 256, GLANCES = 8, LARGEST_REQUEST = 0x7ff00000 };

static Block *bins[BINS], *parked[LARGEST_SMALL / ALIGNMENT + 1], *spare, *fence;
static unsigned long filled_bins[BINS / 64];
static size_t heap_size;
// From `untouched` on, memory is still zero, but for the last word of a free block.
static char *untouched, *untouched_before;

static inline size_t size_of(const Block *block) { return block->header & ~(size_t)FLAG_BITS; }
static inline Block *after(const void *block, size_t offset) { return (Block *)((char *)block + offset); }
static inline size_t *word_before(Block *block) { return (size_t *)block - 1; }
static inline void *bytes_of(Block *block) { return (char *)block + WORD; }

static inline size_t block_size(size_t bytes) {
  return bytes < SMALLEST - WORD ? SMALLEST : (bytes + WORD + ALIGNMENT - 1) & -(size_t)ALIGNMENT;
}

// Below 1024 each size has a bin. Above, each power of two has eight.
static unsigned bin_of(size_t size) {
  if (size < EXACT_BINS * ALIGNMENT) return size / ALIGNMENT;
  unsigned power = 63 - __builtin_clzl(size);
  return EXACT_BINS + (power - 10) * 8 + (size >> (power - 3) & 7);
}

static void unbin(Block *block) {
  if (block->next) block->next->previous = block->previous;
  if (block->previous) {
    block->previous->next = block->next;
    return;
  }
  unsigned bin = bin_of(size_of(block));
  if (!(bins[bin] = block->next)) filled_bins[bin / 64] &= ~(1ul << bin % 64);
}

static void release(Block *block) {
  size_t size = size_of(block);
  Block *next = after(block, size);
  if (!(next->header & USED)) {
    unbin(next);
    size += size_of(next);
  }
  if (block->header & AFTER_FREE) {
    size_t before = *word_before(block);
    // So that freeing it again is noticed.
    block->header = 0;
    block = (Block *)((char *)block - before);
    unbin(block);
    size += before;
  }
  block->header = *word_before(after(block, size)) = size;
  after(block, size)->header |= AFTER_FREE;
  unsigned bin = bin_of(size);
  block->previous = NULL;
  if ((block->next = bins[bin])) block->next->previous = block;
  bins[bin] = block;
  filled_bins[bin / 64] |= 1ul << bin % 64;
}

// Cuts a used block in two, and returns the second.
static inline Block *split(Block *block, size_t size) {
  Block *rest = after(block, size);
  rest->header = (size_of(block) - size) | USED;
  block->header = size | USED | (block->header & AFTER_FREE);
  return rest;
}

static void trim(Block *block, size_t size) {
  if (size_of(block) >= size + SMALLEST) release(split(block, size));
  char *end = (char *)block + size_of(block) + SMALLEST;
  untouched_before = untouched;
  if (end > untouched) untouched = end;
}

static void claim(Block *block) {
  unbin(block);
  block->header |= USED;
  after(block, size_of(block))->header &= ~(size_t)AFTER_FREE;
}

// A block in the size's own bin may be too small. Any in a later one will do.
static Block *find_free(size_t size, unsigned glances) {
  unsigned bin = bin_of(size);
  for (Block *block = bins[bin]; block && glances--; block = block->next) {
    if (size_of(block) >= size) return block;
  }
  for (bin++; bin < BINS; bin = (bin | 63) + 1) {
    unsigned long later = filled_bins[bin / 64] >> bin % 64;
    if (later) return bins[bin + __builtin_ctzl(later)];
  }
  return NULL;
}

static void release_spare(void) {
  if (spare) release(spare);
  spare = NULL;
}

static void release_parked(void) {
  release_spare();
  for (size_t i = 0; i < sizeof parked / sizeof *parked; i++) {
    while (parked[i]) {
      Block *block = parked[i];
      parked[i] = block->next;
      release(block);
    }
  }
}

// Growing costs the host much, so it is done in proportion while there is room for that.
static bool grow(size_t size) {
  size_t least = block_size(size) + ALIGNMENT, taken = (least + LEAST_GROWTH + heap_size / 4) & -(size_t)LEAST_GROWTH;
  char *start;
  while (!(start = __system_grow(taken))) {
    if (taken == least) return false;
    taken = least + ((taken - least) / 2 & -(size_t)4096);
  }
  heap_size += taken;
  bool adjoins = fence && start == bytes_of(fence);
  Block *block = adjoins ? fence : after(start, WORD);
  if (!adjoins && (char *)block + SMALLEST > untouched) untouched = (char *)block + SMALLEST;
  size_t after_free = block->header & AFTER_FREE;
  fence = after(start, taken - WORD);
  fence->header = USED;
  block->header = ((char *)fence - (char *)block) | USED | after_free;
  release(block);
  if (after_free) *word_before(block) = 0;
  return true;
}

static size_t free_at_end(void) { return fence && fence->header & AFTER_FREE ? *word_before(fence) : 0; }

// A used block of at least `size`, cut down to `most`.
static Block *take(size_t size, size_t most) {
  Block *block = find_free(size, GLANCES);
  if (!block) {
    release_parked();
    block = find_free(size, GLANCES);
  }
  if (!block && free_at_end() < size && grow(size - free_at_end())) block = find_free(size, GLANCES);
  // The new memory did not adjoin the old, or there was none.
  if (!block && !(block = find_free(size, -1)) && grow(size)) block = find_free(size, GLANCES);
  if (!block) return fail_with_null(ENOMEM);
  claim(block);
  trim(block, most);
  return block;
}

static inline Block *cut_from_spare(size_t size) {
  Block *block = spare;
  spare = size_of(block) >= size + SMALLEST ? split(block, size) : NULL;
  return block;
}

static __attribute__((noinline)) void *allocate_slowly(size_t bytes) {
  if (bytes > LARGEST_REQUEST) return fail_with_null(ENOMEM);
  size_t size = block_size(bytes);
  if (size > LARGEST_SMALL) {
    Block *block = take(size, size);
    return block ? bytes_of(block) : NULL;
  }
  release_spare();
  spare = take(size, SPARE_SIZE);
  return spare ? bytes_of(cut_from_spare(size)) : NULL;
}

static inline void *allocate(size_t bytes) {
  if (bytes <= LARGEST_SMALL - WORD) {
    size_t size = block_size(bytes);
    Block *block = parked[size / ALIGNMENT];
    if (block) {
      parked[size / ALIGNMENT] = block->next;
      block->header &= ~(size_t)PARKED;
      return bytes_of(block);
    }
    if (spare && size_of(spare) >= size) return bytes_of(cut_from_spare(size));
  }
  return allocate_slowly(bytes);
}

static inline Block *block_of(void *bytes, const char *complaint) {
  Block *block = (Block *)word_before(bytes);
  bool is_live = (block->header & (FLAG_BITS - AFTER_FREE)) == USED && size_of(block) - SMALLEST < heap_size;
  if ((size_t)bytes % ALIGNMENT || !is_live) __system_abort(SIGABRT, complaint);
  return block;
}

static inline void give_back(Block *block) {
  size_t size = size_of(block);
  if (size > LARGEST_SMALL) {
    release(block);
    return;
  }
  block->header |= PARKED;
  block->next = parked[size / ALIGNMENT];
  parked[size / ALIGNMENT] = block;
}

void *malloc(size_t bytes) { return allocate(bytes); }

void free(void *bytes) {
  if (bytes) give_back(block_of(bytes, "free(): the pointer was already freed, or is not from malloc"));
}

void *calloc(size_t count, size_t each) {
  size_t total;
  if (__builtin_mul_overflow(count, each, &total)) return fail_with_null(ENOMEM);
  char *bytes = allocate(total);
  if (!bytes) return NULL;
  if (total <= LARGEST_SMALL) return memset(bytes, 0, total);
  // Pages that are not written cost the host nothing.
  if (untouched_before > bytes) memset(bytes, 0, smaller(total, untouched_before - bytes));
  return memset(bytes + total - WORD, 0, WORD), bytes;
}

static bool resize_in_place(Block *block, size_t size) {
  size_t own = size_of(block);
  if (own < size) {
    Block *next = after(block, own);
    size_t room = next->header & USED ? 0 : size_of(next);
    bool is_last = after(next, room) == fence;
    if (own + room < size && is_last && !find_free(size, GLANCES)) grow(size - own - room);
    if (next->header & USED || own + size_of(next) < size) return false;
    claim(next);
    block->header += size_of(next);
  }
  trim(block, size);
  return true;
}

void *realloc(void *bytes, size_t wanted) {
  if (!bytes) return allocate(wanted);
  Block *block = block_of(bytes, "realloc(): the pointer was already freed, or is not from malloc");
  if (wanted > LARGEST_REQUEST) return fail_with_null(ENOMEM);
  void *moved = NULL;
  if (wanted) {
    if (resize_in_place(block, block_size(wanted))) return bytes;
    if (!(moved = allocate(wanted))) return NULL;
    memcpy(moved, bytes, size_of(block) - WORD);
  }
  give_back(block);
  return moved;
}

void *reallocarray(void *bytes, size_t count, size_t each) {
  size_t total;
  return __builtin_mul_overflow(count, each, &total) ? fail_with_null(ENOMEM) : realloc(bytes, total);
}

static void *allocate_aligned(size_t alignment, size_t bytes) {
  if (!alignment || alignment & (alignment - 1)) return fail_with_null(EINVAL);
  if (alignment <= ALIGNMENT) return allocate(bytes);
  if (bytes > LARGEST_REQUEST || alignment > LARGEST_REQUEST - bytes) return fail_with_null(ENOMEM);
  size_t size = block_size(bytes), room = size + alignment + SMALLEST;
  Block *front = take(room, room);
  if (!front) return NULL;
  Block *block = split(front, SMALLEST + (-((size_t)bytes_of(front) + SMALLEST) & (alignment - 1)));
  release(front);
  trim(block, size);
  return bytes_of(block);
}

void *aligned_alloc(size_t alignment, size_t bytes) { return allocate_aligned(alignment, bytes); }
void *memalign(size_t alignment, size_t bytes) { return allocate_aligned(alignment, bytes); }

int posix_memalign(void **result, size_t alignment, size_t bytes) {
  void *block = alignment < sizeof(void *) ? fail_with_null(EINVAL) : allocate_aligned(alignment, bytes);
  if (!block) return errno;
  *result = block;
  return 0;
}

size_t malloc_usable_size(void *bytes) {
  return bytes ? size_of(block_of(bytes, "malloc_usable_size(): the pointer is not from malloc")) - WORD : 0;
}
