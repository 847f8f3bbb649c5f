// Calls from C into JavaScript. A reverse trampoline has put the arguments in a frame, whose result is 8 bytes in.
// Whenever JavaScript gives no result, C gets zero.
#include "kernel.h"
#include <errno.h>
#include <stdio.h>

enum { RESULT_OFFSET = 8, MOST_UNAWAITED = 1 << 16, GLANCE_MS = 100, GLANCES_BEFORE_WARNING = 20 };

// One callback. Its stub jumps through the first word. Slots are never freed, since C may call one at any time.
typedef struct {
  void *trampoline;
  Instance *instance;
  uint64_t strings;
  uint32_t id, queued;
  bool live, waits, reported;
} Slot;

_Static_assert(sizeof(Slot) == 40, "SLOT_SIZE in src/kernel/layout.ts");

typedef struct {
  Link link;
  Slot *slot;
  Visit visit;
  size_t frame_size, result_size;
  // NULL if the caller has gone on, and the request and its frame are one allocation.
  Condition *waiter;
  bool started, done;
} Request;

// In halves, as JavaScript stores it: a wider load would have to wait for the stores to reach the cache.
static inline void fetch_result(const volatile Shared *shared, char *frame, size_t size) {
  for (size_t i = RESULT_OFFSET; i < RESULT_OFFSET + size; i += 4) {
    *(volatile uint32_t *)(frame + i) = *(const volatile uint32_t *)(shared->frame + i);
  }
}

// After a failure, which may be a worker's termination, only Node-API knows whether JavaScript can still run.
static inline bool enter(Instance *instance, bool from_event_loop) {
  if (instance->direct.usable && !from_event_loop) return instance->direct.usable = call_directly(instance);
  bool ran = call_javascript(instance, instance->on_callback, from_event_loop);
  instance->direct.usable = ran && instance->direct.function;
  return ran;
}

// On the JavaScript thread. Whatever the call in progress keeps in shared memory is set aside, because the callback
// may make calls of its own. Returns whether there is a result to fetch.
static inline __attribute__((always_inline)) bool run(Instance *instance, Visit visit, size_t frame_size,
                                                      size_t result_size, bool from_event_loop) {
  volatile Shared *shared = instance->shared;
  const uintptr_t current = shared->current;
  const uint32_t text_base = shared->text_base, text_top = shared->text_top, fault = shared->fault;
  const size_t arguments = RESULT_OFFSET + ((result_size + 7) & -8);
  const bool copied = frame_size <= FRAME_SIZE;
  // Entering V8 again would cancel the termination that may be the cause.
  if (current && fault & FAULT_HALTED) return false;
  shared->current = 0;
  shared->text_base = text_top;
  shared->visit.flags = visit.flags | (current && fault ? FAULTED : 0);
  shared->visit.callback = visit.callback;
  shared->visit.task = visit.task;
  shared->visit.thread = visit.thread;
  shared->visit.frame = visit.frame;
  for (size_t i = arguments; copied && i < frame_size; i += 8) {
    *(volatile uint64_t *)(shared->frame + i) = *(uint64_t *)(visit.frame + i);
  }
  shared->depth++;
  bool ran = enter(instance, from_event_loop);
  shared->depth--;
  bool answered = ran && copied && !shared->threw;
  shared->fault = fault | (!ran ? FAULT_HALTED : shared->threw == THREW_FOR_THE_CALL ? FAULT_THREW : 0);
  shared->threw = 0;
  shared->current = current;
  shared->text_base = text_base;
  shared->text_top = text_top;
  shared->status = STATUS_CALLED_BACK;
  return answered;
}

static void finish(Request *request) {
  request->done = true;
  if (request->waiter) wake_one(request->waiter);
  else free(request);
}

// If the callback calls process.exit, its request is dismissed from under it, and becomes NULL here.
typedef struct Serving {
  struct Serving *outer;
  Request *request;
} Serving;

void serve_request(Instance *instance, bool in_call) {
  Request *request = pop(&instance->requests);
  Serving serving = {instance->serving, request};
  instance->serving = &serving;
  request->started = true;
  if (!(request->visit.flags & FREED)) request->slot->queued--;
  if (in_call) request->visit.flags |= IN_CALL;
  unlock(instance);
  bool answered = run(instance, request->visit, request->frame_size, request->result_size, false);
  lock(instance);
  instance->serving = serving.outer;
  if (serving.request && answered) fetch_result(instance->shared, request->visit.frame, request->result_size);
  if (serving.request) finish(request);
}

void dismiss_requests(Instance *instance) {
  instance->joining = false;
  for (Request *request; (request = pop(&instance->requests));) finish(request);
  for (Serving *serving = instance->serving; serving; serving = serving->outer) {
    if (serving->request) finish(serving->request);
    serving->request = NULL;
  }
}

// A request that outlives its caller takes the frame along, and the strings that the frame points to.
static Request *copy_request(const Request *request, uint64_t strings) {
  char **words = (char **)request->visit.frame;
  size_t size = sizeof *request + request->frame_size;
  for (int i = 0; i < 64; i++) size += strings >> i & 1 && words[i] ? strlen(words[i]) + 1 : 0;
  Request *copy = must_allocate(size);
  *copy = *request;
  words = memcpy(copy->visit.frame = (char *)(copy + 1), words, request->frame_size);
  char *text = copy->visit.frame + request->frame_size;
  for (int i = 0; i < 64; i++) {
    if (strings >> i & 1 && words[i]) words[i] = strcpy(text, words[i]), text += strlen(text) + 1;
  }
  return copy;
}

// If the JavaScript thread sits in one synchronous call all the while, that call may well be waiting for us.
static void await_answer(Instance *instance, Request *request) {
  uintptr_t seen = 0;
  for (int glances = 0; !request->done;) {
    if (wait_at_most(request->waiter, &instance->lock, GLANCE_MS) || request->started || request->done) continue;
    uintptr_t current = __atomic_load_n(&instance->shared->current, __ATOMIC_RELAXED);
    glances = current && current == seen ? glances + 1 : 0;
    seen = current;
    if (glances < GLANCES_BEFORE_WARNING || instance->warned_about == current) continue;
    instance->warned_about = current;
    const char *name = (const char *)(current & ~LEAF);
    fprintf(stderr,
            "ferrule: possible deadlock: another thread is waiting to run a callback, but JavaScript is blocked in %s. "
            "If that function waits for the thread, bind it with { joins: true }, or call it with .async().\n",
            name);
    // The UCRT may buffer even this stream.
    fflush(stderr);
  }
}

static __attribute__((noinline)) void send_request(Slot *slot, Request *request) {
  if (other_threads_were_killed()) return;
  static uint32_t threads_seen;
  static __thread uint32_t thread;
  if (!thread) thread = __atomic_add_fetch(&threads_seen, 1, __ATOMIC_RELAXED);
  Instance *instance = slot->instance;
  Task *own_task = running_task && running_task->instance == instance ? running_task : NULL;
  request->visit.thread = thread;
  request->visit.task = own_task ? own_task->id : 0;
  lock(instance);
  request->visit.flags = slot->live ? QUEUED : QUEUED | FREED;
  if (instance->closed && !instance->joining) {
    // Nobody is left to answer.
  } else if (!slot->live && !own_task) {
    if (!slot->reported) push(&instance->requests, copy_request(request, 0)), ring(instance);
    slot->reported = true;
  } else if (slot->live || !own_task->called_freed) {
    // A thread that outruns JavaScript waits after all, so that the queue cannot grow without end.
    bool waits = slot->waits || !slot->live || instance->requests.count >= MOST_UNAWAITED;
    Condition answered = NEW_CONDITION;
    if (waits) request->waiter = &answered;
    if (slot->live) slot->queued++;
    else own_task->called_freed = true;
    push(&instance->requests, waits ? request : copy_request(request, slot->strings));
    ring(instance);
    if (waits) await_answer(instance, request);
    end_condition(&answered);
  }
  unlock(instance);
}

// During a call, a callback that must not run is only noted, because the call may be a fast one.
static void dispatch(Slot *slot, char *frame, size_t frame_size, size_t result_size) {
  STOP_EXCEPTIONS();
  Instance *instance = slot->instance;
  const uint32_t saved_last_error = last_error();
  int *errno_address = &errno, saved_errno = *errno_address;
  int *other_errno = other_errno_address(), saved_other_errno = other_errno ? *other_errno : 0;
  Visit visit = {.callback = slot->id, .frame = frame};
  for (size_t i = 0; i < result_size; i += 8) *(volatile uint64_t *)(frame + RESULT_OFFSET + i) = 0;
  if (errno_address != instance->errno_address || __atomic_load_n(&instance->gone, __ATOMIC_ACQUIRE)) {
    send_request(slot, &(Request){.slot = slot, visit, frame_size, result_size});
  } else {
    Shared *shared = instance->shared;
    if (shared->current && (!slot->live || shared->current & LEAF)) {
      if (!shared->fault) shared->fault = slot->id * 8 + (slot->live ? FAULT_LEAF : FAULT_FREED);
      shared->status = STATUS_CALLED_BACK;
    } else if (shared->current || !instance->closed) {
      visit.flags = shared->current ? IN_CALL : slot->live ? 0 : FREED;
      if (run(instance, visit, frame_size, result_size, !shared->current)) fetch_result(shared, frame, result_size);
    }
  }
  *errno_address = saved_errno;
  if (other_errno) *other_errno = saved_other_errno;
  set_last_error(saved_last_error);
}

static napi_value callback_dispatcher(Call *call) { return make_bigint(call, (void *)dispatch); }

static napi_value new_slots(Call *call) {
  size_t first_id = number_arg(call, 0), count = number_arg(call, 1);
  Slot *slots = keep(call->instance, count * sizeof *slots);
  for (size_t i = 0; i < count; i++) slots[i] = (Slot){.instance = call->instance, .id = first_id + i};
  lock(call->instance);
  call->instance->users++;
  unlock(call->instance);
  return make_number(call, (uintptr_t)slots);
}

static napi_value arm(Call *call) {
  Slot *slot = address_arg(call, 0);
  lock(call->instance);
  slot->trampoline = address_arg(call, 1);
  slot->waits = number_arg(call, 2);
  slot->strings = number_arg(call, 3);
  slot->live = true;
  slot->reported = false;
  unlock(call->instance);
  return NULL;
}

static napi_value disarm(Call *call) {
  Slot *slot = address_arg(call, 0);
  lock(call->instance);
  slot->live = false;
  uint32_t queued = slot->queued;
  unlock(call->instance);
  return make_number(call, queued);
}

const Export callback_exports[] = {
    {"callbackDispatcher", callback_dispatcher}, {"newSlots", new_slots}, {"arm", arm}, {"disarm", disarm}, {0},
};
