// The text that outlasts an exception.
#include "thrown.h"
#include <stdio.h>

Text print_number(char letter, const void *object, char room[NUMBER_SIZE]) {
#define PRINT(format, Type) (Text){room, snprintf(room, NUMBER_SIZE, format, *(const Type *)object)}
  switch (letter) {
  case 'b': return terminated(*(const bool *)object ? "true" : "false");
  case 'c': return PRINT("%d", char);
  case 'a': return PRINT("%d", signed char);
  case 'h': return PRINT("%d", unsigned char);
  case 's': return PRINT("%d", short);
  case 't': return PRINT("%d", unsigned short);
  case 'i': return PRINT("%d", int);
  case 'j': return PRINT("%u", unsigned);
  case 'l': return PRINT("%ld", long);
  case 'm': return PRINT("%lu", unsigned long);
  case 'x': return PRINT("%lld", long long);
  case 'y': return PRINT("%llu", unsigned long long);
  case 'f': return PRINT("%g", float);
  case 'd': return PRINT("%.15g", double);
  default: return (Text){0};
  }
}

Caught *record(const char *type, Text message) {
  Caught *result = must_allocate(sizeof *result + message.length + strlen(type) + 1);
  result->has_message = message.start;
  result->message_length = message.length;
  if (message.start) memcpy(result->text, message.start, message.length);
  strcpy(result->text + message.length, type);
  return result;
}
