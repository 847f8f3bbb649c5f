// The DLL loader. The executable's handle stands for the process.
#include "../kernel.h"
#include "stdio-functions.h"
#include <psapi.h>
#include <stdio.h>
#include <wchar.h>

// The folder of a DLL must leave this much of MAX_PATH for the names of those that it needs.
enum { NAME_ROOM = 60, LONGEST_PREFIX = 8, MESSAGE_SIZE = 1024 };

static wchar_t *widen(const char *text) {
  int count = MultiByteToWideChar(CP_UTF8, 0, text, -1, NULL, 0);
  wchar_t *wide = must_allocate((count + 1) * sizeof *wide);
  MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, count);
  return wide;
}

// Absolute, with backslashes, and if it is long, with the prefix that lifts the limit.
static wchar_t *loader_path(const wchar_t *path) {
  const DWORD room = GetFullPathNameW(path, 0, NULL, NULL);
  wchar_t *result = must_allocate((LONGEST_PREFIX + room + 2) * sizeof *result), *full = result + LONGEST_PREFIX;
  GetFullPathNameW(path, room, full, NULL);
  const wchar_t *name = wcsrchr(full, '\\');
  // The loader adds ".dll" to a name that has no dot.
  if (name && !wcschr(name, '.')) wcscat(full, L".");
  if (room > MAX_PATH - NAME_ROOM && wcsncmp(full, L"\\\\?\\", 4) != 0 && wcsncmp(full, L"\\\\.\\", 4) != 0) {
    const bool is_share = full[0] == '\\';
    wcscpy(result, is_share ? L"\\\\?\\UNC" : L"\\\\?\\");
    full += is_share;
  }
  wmemmove(result + wcslen(result), full, wcslen(full) + 1);
  return result;
}

// Windows' own words for these do not say that the fault may lie in another DLL.
static const char *cause_of(DWORD code, bool exists) {
  switch (code) {
  case ERROR_MOD_NOT_FOUND:
    return exists ? "a DLL that it needs is not in its folder, the program's or the system's" : "there is no such file";
  case ERROR_PROC_NOT_FOUND:
    return "a DLL that it needs lacks a function that it imports, and may be another version";
  case ERROR_BAD_EXE_FORMAT:
    return "it, or a DLL that it needs, is not a 64-bit DLL for this processor";
  case ERROR_DLL_INIT_FAILED:
    return "its DllMain, or that of a DLL that it needs, failed";
  default:
    return NULL;
  }
}

static char *describe(DWORD code, bool exists) {
  wchar_t wide[MESSAGE_SIZE / 4] = L"";
  char own[MESSAGE_SIZE - 32] = "", *message = must_allocate(MESSAGE_SIZE);
  const DWORD flags = FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
  DWORD length = FormatMessageW(flags, NULL, code, 0, wide, sizeof wide / sizeof *wide, NULL);
  while (length > 0 && wcschr(L" .\r\n", wide[length - 1])) length--;
  WideCharToMultiByte(CP_UTF8, 0, wide, length, own, sizeof own - 1, NULL, NULL);
  const char *cause = cause_of(code, exists);
  snprintf(message, MESSAGE_SIZE, "%s (error %lu)", cause ? cause : own, code);
  return message;
}

// What a DLL needs is sought beside it, beside the program, in the folders given to AddDllDirectory and in System32.
// The working folder and PATH, where anyone may have left a file, are not searched.
void *open_library(const char *path, bool global, char **message) {
  if (!path) return GetModuleHandleW(NULL);
  wchar_t *given = widen(path), *full = loader_path(given);
  DWORD mode;
  SetThreadErrorMode(GetThreadErrorMode() | SEM_FAILCRITICALERRORS | SEM_NOOPENFILEERRORBOX, &mode);
  HMODULE library = LoadLibraryExW(full, NULL, LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR | LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
  const DWORD code = GetLastError();
  if (!library) *message = describe(code, GetFileAttributesW(full) != INVALID_FILE_ATTRIBUTES);
  SetThreadErrorMode(mode, NULL);
  free(given);
  free(full);
  return library;
}

// In the order of loading. Each module is held meanwhile, since another thread may unload it.
static void *find_in_modules(const char *name) {
  HMODULE *modules = NULL;
  DWORD room = 0, size = 64 * sizeof *modules;
  while (size > room) {
    free(modules);
    modules = must_allocate(room = size);
    if (!EnumProcessModules(GetCurrentProcess(), modules, room, &size)) size = 0;
  }
  void *address = NULL;
  for (size_t i = 0; !address && i < size / sizeof *modules; i++) {
    HMODULE held;
    if (!GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, (void *)modules[i], &held)) continue;
    address = (void *)GetProcAddress(held, name);
    FreeLibrary(held);
  }
  free(modules);
  return address;
}

// In the process the UCRT comes first: ntdll.dll and msvcrt.dll have functions of the same names that do less, or use
// another heap.
void *find_symbol(void *library, const char *name, bool is_variable) {
  const HMODULE runtime = GetModuleHandleW(L"ucrtbase.dll");
  const bool is_process = library == GetModuleHandleW(NULL);
  void *address = (void *)GetProcAddress(is_process ? runtime : library, name);
  if (!address && (is_process || library == runtime)) address = find_stdio_function(name);
  return !address && is_process ? find_in_modules(name) : address;
}

void close_library(void *library) {
  if (library != GetModuleHandleW(NULL)) FreeLibrary(library);
}
