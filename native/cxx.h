// Calls to C++ from C, in the host's C++ ABI: Itanium's, or on Windows Microsoft's.
#pragma once

// The counts of a std::shared_ptr, as libstdc++ and Microsoft's library lay them out.
typedef struct Counts {
  const struct {
#ifndef _WIN32
    void *destructors[2];
#endif
    void (*dispose)(struct Counts *), (*destroy)(struct Counts *);
  } *methods;
  int uses, weak_uses;
} Counts;

// A std::unique_ptr or std::shared_ptr comes back through a hidden pointer, as a C struct of this size does.
typedef struct {
  void *pointer;
  Counts *counts;
  void *unused;
} SmartPointer;

// FUNCTION and METHOD declare a pointer to what returns a class, and CALL and CALL_METHOD call it. Microsoft returns
// any class with a constructor through a hidden pointer, however small it is, and passes that pointer after `this`.
#ifdef _WIN32
#define MANGLED(itanium, microsoft) microsoft
#define FUNCTION(Result, name, ...) Result *(*name)(Result *result, __VA_ARGS__)
#define METHOD(Result, name, ...) Result *(*name)(void *self, Result *result, ##__VA_ARGS__)
#define CALL(Result, function, ...) (*function(&(Result){0}, __VA_ARGS__))
#define CALL_METHOD(Result, method, self, ...) (*method(self, &(Result){0}, ##__VA_ARGS__))
#else
#define MANGLED(itanium, microsoft) itanium
#define FUNCTION(Result, name, ...) Result (*name)(__VA_ARGS__)
#define METHOD(Result, name, ...) Result (*name)(void *self, ##__VA_ARGS__)
#define CALL(Result, function, ...) function(__VA_ARGS__)
#define CALL_METHOD(Result, method, self, ...) method(self, ##__VA_ARGS__)
#endif
