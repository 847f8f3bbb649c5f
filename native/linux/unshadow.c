// Node's executable exports its own zlib, OpenSSL, zstd and libuv, and the ELF loader prefers an executable's
// symbols. So the system's libz would call into Node's different zlib halfway through its own work. This points each
// such reference back at the definition that the library was linked against.
//
// RTLD_DEEPBIND would do that too, but it also hides the executable's `environ`, `stdout` and `std::cout`, and any
// preloaded malloc, which breaks far more.
#include "unshadow.h"
#include <dlfcn.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct dl_phdr_info Object;

typedef struct {
  Object *objects; // In load order, so the executable is first.
  size_t count, capacity;
} Loaded;

static int add_object(Object *object, size_t size, void *data) {
  Loaded *loaded = data;
  if (loaded->count == loaded->capacity) {
    Object *larger = realloc(loaded->objects, (loaded->capacity + 64) * sizeof *larger);
    if (!larger) return 1;
    loaded->objects = larger;
    loaded->capacity += 64;
  }
  loaded->objects[loaded->count++] = *object;
  return 0;
}

// The segment of this type that holds the address, or with no address, the first of this type.
static const ElfW(Phdr) *segment(const Object *object, unsigned type, const void *address) {
  for (const ElfW(Phdr) *header = object->dlpi_phdr; header < object->dlpi_phdr + object->dlpi_phnum; header++) {
    uintptr_t offset = (uintptr_t)address - object->dlpi_addr - header->p_vaddr;
    if (header->p_type == type && (!address || offset < header->p_memsz)) return header;
  }
  return NULL;
}

static int find_first_holder(Object *object, size_t size, void *address) {
  return segment(object, PT_LOAD, (void *)unshadow) ? -1 : segment(object, PT_LOAD, address) != NULL;
}

bool loaded_before_kernel(const void *address) { return dl_iterate_phdr(find_first_holder, (void *)address) == 1; }

typedef struct {
  const void *address;
  Object object;
} Search;

static int find_holder(Object *object, size_t size, void *data) {
  Search *search = data;
  search->object = *object;
  return segment(object, PT_LOAD, search->address) != NULL;
}

static int check_first(Object *object, size_t size, void *address) { return segment(object, PT_LOAD, address) ? 1 : -1; }

bool in_executable(const void *address) { return dl_iterate_phdr(check_first, (void *)address) == 1; }

// dladdr would do, but it reads the whole symbol table.
void *find_beside(const void *address, const char *name) {
  Search search = {address};
  if (!address || !dl_iterate_phdr(find_holder, &search)) return NULL;
  void *handle = in_executable(address) ? NULL : dlopen(search.object.dlpi_name, RTLD_LAZY | RTLD_NOLOAD);
  void *found = dlsym(handle ? handle : RTLD_DEFAULT, name);
  if (handle) dlclose(handle);
  return found && segment(&search.object, PT_LOAD, found) ? found : NULL;
}

// glibc relocates the dynamic section's addresses in place and musl does not.
static void *dynamic_entry(const Object *object, ElfW(Sxword) tag, bool is_address) {
  const ElfW(Phdr) *header = segment(object, PT_DYNAMIC, NULL);
  if (!header) return NULL;
  for (ElfW(Dyn) *entry = (void *)(object->dlpi_addr + header->p_vaddr); entry->d_tag != DT_NULL; entry++) {
    uintptr_t value = entry->d_un.d_val;
    if (entry->d_tag == tag)
      return (void *)(is_address && value < object->dlpi_addr ? value + object->dlpi_addr : value);
  }
  return NULL;
}

// The loader makes the whole pages of PT_GNU_RELRO read-only once it has filled them.
static void overwrite(const Object *object, void **slot, void *value) {
  uintptr_t size = sysconf(_SC_PAGESIZE), page = (uintptr_t)slot & -size;
  const ElfW(Phdr) *relro = segment(object, PT_GNU_RELRO, slot);
  bool sealed = relro && page + size <= object->dlpi_addr + relro->p_vaddr + relro->p_memsz;
  if (sealed && mprotect((void *)page, size, PROT_READ | PROT_WRITE) != 0) return;
  *slot = value;
  if (sealed) mprotect((void *)page, size, PROT_READ);
}

static void rebind(void *handle, const Object *executable, const Object *object, int table_tag, int size_tag) {
  const ElfW(Rela) *table = dynamic_entry(object, table_tag, true);
  const ElfW(Sym) *symbols = dynamic_entry(object, DT_SYMTAB, true);
  const char *names = dynamic_entry(object, DT_STRTAB, true);
  size_t count = table ? (uintptr_t)dynamic_entry(object, size_tag, false) / sizeof *table : 0;
  for (const ElfW(Rela) *relocation = table; count > 0; count--, relocation++) {
    if (ELF64_R_SYM(relocation->r_info) == 0 || relocation->r_addend != 0 || relocation->r_offset % 8) continue;
    void **slot = (void **)(object->dlpi_addr + relocation->r_offset);
    const ElfW(Phdr) *holder = segment(object, PT_LOAD, slot);
    if (!holder || !(holder->p_flags & PF_W) || !*slot) continue;
    const ElfW(Sym) *symbol = &symbols[ELF64_R_SYM(relocation->r_info)];
    const char *name = names + symbol->st_name;
    void *stand_in = exception_stand_in(name);
    if (stand_in) overwrite(object, slot, stand_in);
    if (!segment(executable, PT_LOAD, *slot)) continue;
    // C++ has one instance of each inline variable and type_info in a process, on purpose.
    if (strncmp(name, "_Z", 2) == 0 && ELF64_ST_TYPE(symbol->st_info) != STT_FUNC) continue;
    if (*slot != dlsym(RTLD_DEFAULT, name)) continue;
    // What Node itself links, libc above all, keeps the ordinary rules.
    void *own = dlsym(handle, name);
    if (own && !loaded_before_kernel(own)) overwrite(object, slot, own);
  }
}

// A library's dependencies that were not loaded yet follow it in the load order.
void unshadow(void *handle) {
  static pthread_mutex_t patching = PTHREAD_MUTEX_INITIALIZER;
  struct link_map *map;
  if (dlinfo(handle, RTLD_DI_LINKMAP, &map) != 0 || loaded_before_kernel(map->l_ld)) return;
  pthread_mutex_lock(&patching);
  Loaded loaded = {0};
  dl_iterate_phdr(add_object, &loaded);
  bool reached = false;
  for (Object *object = loaded.objects; object < loaded.objects + loaded.count; object++) {
    reached |= segment(object, PT_LOAD, map->l_ld) != NULL;
    // Its own handle searches just what it links, and keeps another thread from unloading it meanwhile.
    void *own = reached ? dlopen(object->dlpi_name, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!own) continue;
    rebind(own, loaded.objects, object, DT_JMPREL, DT_PLTRELSZ);
    rebind(own, loaded.objects, object, DT_RELA, DT_RELASZ);
    dlclose(own);
  }
  free(loaded.objects);
  pthread_mutex_unlock(&patching);
}
