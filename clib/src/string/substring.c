// Finding one string in another, in linear time. A short one is tried wherever its first byte is. A long one is found
// by Crochemore and Perrin's two-way matching.
#define _GNU_SOURCE
#include <string.h>

enum { SHORT = 16 };

// Where the last of the suffixes starts, in the order of bytes (1) or its reverse (-1), and that suffix's period.
static size_t last_suffix(const unsigned char *bytes, size_t size, int order, size_t *period) {
  size_t best = 0, rival = 1, matched = 0;
  *period = 1;
  while (rival + matched < size) {
    int lead = (bytes[rival + matched] - bytes[best + matched]) * order;
    if (lead > 0) {
      best = rival++;
      matched = 0;
      *period = 1;
    } else if (lead < 0) {
      rival += matched + 1;
      matched = 0;
      *period = rival - best;
    } else if (++matched == *period) {
      rival += matched;
      matched = 0;
    }
  }
  return best;
}

static void *find_long(const unsigned char *text, size_t size, const unsigned char *wanted, size_t length) {
  size_t period, other_period;
  size_t cut = last_suffix(wanted, length, 1, &period), other_cut = last_suffix(wanted, length, -1, &other_period);
  if (other_cut > cut) cut = other_cut, period = other_period;
  int repeats = memcmp(wanted, wanted + period, cut) == 0;
  if (!repeats) period = (cut > length - cut ? cut : length - cut) + 1;
  // `known` bytes at the start are sure to match.
  for (size_t start = 0, known = 0; start + length <= size;) {
    size_t at = cut > known ? cut : known;
    while (at < length && wanted[at] == text[start + at]) at++;
    if (at < length) {
      start += at - cut + 1;
      known = 0;
    } else if (known >= cut || memcmp(wanted + known, text + start + known, cut - known) == 0) {
      return (void *)(text + start);
    } else {
      start += period;
      known = repeats ? length - period : 0;
    }
  }
  return NULL;
}

void *memmem(const void *text, size_t size, const void *wanted, size_t length) {
  if (length == 0) return (void *)text;
  if (length > size) return NULL;
  if (length > SHORT) return find_long(text, size, wanted, length);
  const char *end = (const char *)text + size - length + 1;
  for (const char *at = text; (at = memchr(at, *(const char *)wanted, end - at)); at++) {
    if (memcmp(at, wanted, length) == 0) return (void *)at;
  }
  return NULL;
}

char *strstr(const char *text, const char *wanted) {
  size_t length = strlen(wanted);
  if (length == 0) return (char *)text;
  if (length <= SHORT) {
    while ((text = strchr(text, *wanted)) && strncmp(text, wanted, length) != 0) text++;
    return (char *)text;
  }
  // The text is measured in growing parts, since the match may be near the start of a very long one.
  for (size_t size = length * 4;; text += size - length, size *= 2) {
    const char *end = memchr(text, 0, size);
    char *found = find_long((const void *)text, end ? (size_t)(end - text) : size, (const void *)wanted, length);
    if (found || end) return found;
  }
}
