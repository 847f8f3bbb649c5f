// A hash table with open addressing, which grows, and whose keys are short strings.
#include "shrink.h"
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  char key[12];
  int count;
} Entry;

typedef struct {
  Entry *entries;
  size_t capacity, size;
} Table;

static uint64_t hash(const char *key) {
  uint64_t state = 14695981039346656037u;
  while (*key) state = (state ^ (unsigned char)*key++) * 1099511628211u;
  return state;
}

static Entry *find(const Table *table, const char *key) {
  size_t at = hash(key) & (table->capacity - 1);
  while (table->entries[at].count && strcmp(table->entries[at].key, key)) at = (at + 1) & (table->capacity - 1);
  return &table->entries[at];
}

static void grow(Table *table) {
  Table larger = {calloc(2 * table->capacity, sizeof(Entry)), 2 * table->capacity, table->size};
  for (size_t i = 0; i < table->capacity; i++) {
    if (table->entries[i].count) *find(&larger, table->entries[i].key) = table->entries[i];
  }
  free(table->entries);
  *table = larger;
}

static int add(Table *table, const char *key) {
  if (2 * table->size >= table->capacity) grow(table);
  Entry *entry = find(table, key);
  if (!entry->count) {
    strcpy(entry->key, key);
    table->size++;
  }
  return ++entry->count;
}

int main(void) {
  unsigned seed = 1;
  long total = 0;
  for (int round = 0; round < 60 / SHRINK; round++) {
    Table table = {calloc(16, sizeof(Entry)), 16, 0};
    for (int i = 0; i < 500000; i++) {
      char key[12] = "key", *end = key + 3;
      seed = seed * 1664525 + 1013904223;
      for (unsigned rest = (seed >> 8) % 50000; rest; rest /= 26) *end++ = 'a' + rest % 26;
      total += add(&table, key);
    }
    total += table.size;
    free(table.entries);
  }
  printf("%ld\n", total);
}
