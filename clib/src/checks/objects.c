// The records of objects on the heap and the stack. src/script/checks/objects/model.ts has the layout. Nothing here is
// checked itself.
#include <stddef.h>

// It throws, unless the fault is of a kind that is not being checked.
void __system_check_access(size_t pointer, size_t size, int use);
void __system_check_move(size_t from, size_t to);
// The pointer with the identity of the live object that it is in, or as it was.
size_t __system_check_identify(size_t pointer);

#define OUT_OF_LINE __attribute__((noinline))

typedef struct {
  size_t start;
  unsigned size, next;
} Record;

typedef struct {
  size_t made, ended;
} History;

// Records that have ended, the oldest first. They wait, so that a report can still tell of their objects.
typedef struct {
  unsigned first, last, length;
} Queue;

enum { ORIGIN = 0x10000000, RECORDS = 0x200000, UNTRACKED = 2, FIRST_DYNAMIC = 0x20000, GENERATIONS = 1024 };
enum { HINTS = 0x100000, DEEPEST = 0x100000, HEAP_WAIT = 16384, STACK_WAIT = 512 };
enum { BY_RETURN, BY_SCOPE };
enum { USE_FREE = 2 };

#define AT(type, offset) ((type *)(size_t)(ORIGIN + (offset)))
#define trace (*AT(size_t, 0x1000))
#define taken (*AT(unsigned, 0x1008))
#define depth (*AT(unsigned, 0x100c))
#define heap_queue AT(Queue, 0x1010)
#define stack_queue AT(Queue, 0x1020)
#define records AT(Record, 0x2000)
#define histories AT(History, 0x2002000)
#define stack AT(unsigned, 0x4002000)
#define hints AT(unsigned, 0x4402000)

#define ENDED (1ul << 63)
// In the `next` of a live record.
#define ON_HEAP 0xffffffffu

static inline unsigned index_of(size_t pointer) { return pointer >> 32 & (RECORDS - 1); }

// 0 if there is none left, and the object then goes unchecked.
static inline unsigned take(Queue *queue, unsigned wait) {
  if (queue->length <= wait && taken < RECORDS - FIRST_DYNAMIC) return FIRST_DYNAMIC + taken++;
  if (!queue->length) return 0;
  unsigned index = queue->first;
  queue->first = records[index].next;
  queue->length--;
  return index;
}

static inline size_t fill(unsigned index, unsigned address, unsigned size, size_t made, unsigned next) {
  if (!index) return address;
  Record *record = &records[index];
  size_t generation = record->start ? ((record->start >> 53) + 1) % GENERATIONS : 0;
  record->size = size;
  record->next = next;
  histories[index].made = made;
  return record->start = generation << 53 | (size_t)index << 32 | address;
}

static inline void end(Queue *queue, unsigned index, size_t how) {
  if (!index) return;
  records[index].start |= ENDED;
  histories[index].ended = how;
  if (queue->length++) records[queue->last].next = index;
  else queue->first = index;
  queue->last = index;
}

OUT_OF_LINE size_t __check_begin(size_t address, size_t size, unsigned origin) {
  unsigned place = depth;
  if (place >= DEEPEST) return address;
  depth = place + 1;
  return fill(stack[place] = take(stack_queue, STACK_WAIT), address, size, origin, 0);
}

// The object's block has ended. What it gives is for the next time that the block runs.
OUT_OF_LINE size_t __check_renew(size_t pointer, unsigned place) {
  unsigned old = index_of(pointer);
  if (!old) return pointer;
  end(stack_queue, old, BY_SCOPE);
  return fill(stack[place] = take(stack_queue, STACK_WAIT), pointer, records[old].size, histories[old].made, 0);
}

OUT_OF_LINE void __check_leave(unsigned kept) {
  for (unsigned place = depth; place > kept;) end(stack_queue, stack[--place], BY_RETURN);
  depth = kept;
}

// Ends all that is below the top of the stack.
OUT_OF_LINE void __check_release(size_t top, int how) {
  while (depth && stack[depth - 1] && (unsigned)records[stack[depth - 1]].start < (unsigned)top)
    end(stack_queue, stack[--depth], how);
}

OUT_OF_LINE size_t __check_made(size_t block, size_t size) {
  if (!block) return 0;
  unsigned index = hints[block / 16 % HINTS] = take(heap_queue, HEAP_WAIT);
  return index ? fill(index, block, size, trace, ON_HEAP) : (size_t)UNTRACKED << 32 | block;
}

static inline int is_block(size_t pointer) {
  Record *record = &records[index_of(pointer)];
  return record->start == pointer && record->next == ON_HEAP;
}

static inline size_t identified(size_t pointer) {
  return pointer >> 32 || !pointer ? pointer : __system_check_identify(pointer);
}

// Of what is about to be freed, gives the address that the allocator knows.
OUT_OF_LINE size_t __check_block(size_t pointer) {
  pointer = identified(pointer);
  if (pointer && !is_block(pointer) && pointer >> 32 != UNTRACKED) __system_check_access(pointer, 0, USE_FREE);
  return (unsigned)pointer;
}

OUT_OF_LINE size_t __check_free(size_t pointer) {
  pointer = identified(pointer);
  if (is_block(pointer)) end(heap_queue, index_of(pointer), trace);
  else if (pointer && pointer >> 32 != UNTRACKED) __system_check_access(pointer, 0, USE_FREE);
  return (unsigned)pointer;
}

// After `realloc`. The block is a new object even if it has not moved.
OUT_OF_LINE size_t __check_remade(size_t block, size_t size, size_t old) {
  old = identified(old);
  if ((block || !size) && is_block(old)) end(heap_queue, index_of(old), trace);
  return __check_made(block, size);
}

OUT_OF_LINE size_t __check_size(size_t room, size_t pointer) {
  pointer = identified(pointer);
  return is_block(pointer) ? records[index_of(pointer)].size : room;
}

OUT_OF_LINE void __check_bad_access(size_t pointer, size_t size, int use) { __system_check_access(pointer, size, use); }
OUT_OF_LINE void __check_bad_move(size_t from, size_t to) { __system_check_move(from, to); }

// Calls of these only mark places for the compiler.
OUT_OF_LINE void __check_ended(size_t object) {}
OUT_OF_LINE void __check_moved(size_t from, size_t to) {}
