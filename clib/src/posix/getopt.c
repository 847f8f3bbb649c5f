// Options on a command line. As in glibc, they may follow operands, which are moved to the end.
#include <getopt.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

char *optarg;
int optind = 1, opterr = 1, optopt = '?';

typedef struct {
  int count;
  char **arguments;
  const char *letters;
  // '+' to stop at the first operand, '-' to return each as option 1.
  char order;
  bool is_silent;
} Line;

// The rest of a group such as -abc.
static char *group;
// The operands that were passed over are from `first_operand` up to `last_operand`.
static int first_operand = 1, last_operand = 1;

static bool is_operand(const char *argument) { return argument[0] != '-' || !argument[1]; }

static int complain(const Line *line, bool is_missing, const char *format, const char *option) {
  if (opterr && !line->is_silent) fprintf(stderr, format, line->arguments[0], option);
  return is_missing && line->is_silent ? ':' : '?';
}

// Moves the options that were read since then in front of the operands.
static void gather_operands(char **arguments) {
  if (last_operand > optind) first_operand = last_operand = optind;
  for (; last_operand < optind; last_operand++) {
    char *option = arguments[last_operand];
    memmove(arguments + first_operand + 1, arguments + first_operand, (last_operand - first_operand) * sizeof option);
    arguments[first_operand++] = option;
  }
}

static bool find_option(const Line *line) {
  gather_operands(line->arguments);
  while (!line->order && optind < line->count && is_operand(line->arguments[optind])) last_operand = ++optind;
  if (optind < line->count && !strcmp(line->arguments[optind], "--")) {
    optind++;
    gather_operands(line->arguments);
  } else if (optind < line->count && (line->order == '-' || !is_operand(line->arguments[optind]))) {
    return true;
  }
  optind = last_operand = first_operand;
  return false;
}

static int read_short(const Line *line) {
  char name[] = {*group++, 0};
  const char *known = *name == ':' ? NULL : strchr(line->letters, *name);
  if (known && known[1] == ':' && *group) {
    optarg = group;
    group += strlen(group);
  }
  if (!*group) {
    group = NULL;
    optind++;
  }
  bool is_missing = known && known[1] == ':' && known[2] != ':' && !optarg;
  if (is_missing && optind < line->count) optarg = line->arguments[optind++];
  if (known && (optarg || !is_missing)) return *name;
  optopt = *name;
  const char *format = known ? "%s: option requires an argument -- '%s'\n" : "%s: invalid option -- '%s'\n";
  return complain(line, is_missing, format, name);
}

// A name may be cut short, if only one option starts so.
static int read_long(const Line *line, const struct option *options, int *index) {
  char *name = line->arguments[optind++] + 2;
  size_t length = strcspn(name, "=");
  const struct option *found = NULL;
  bool is_ambiguous = false;
  for (const struct option *option = options; option->name; option++) {
    if (strncmp(option->name, name, length)) continue;
    if (!option->name[length]) {
      found = option;
      is_ambiguous = false;
      break;
    }
    if (!found) found = option;
    is_ambiguous |= found->has_arg != option->has_arg || found->flag != option->flag || found->val != option->val;
  }
  if (!found || is_ambiguous) {
    optopt = 0;
    return complain(line, false, found ? "%s: option '--%s' is ambiguous\n" : "%s: unrecognized option '--%s'\n", name);
  }
  bool is_given = name[length], is_needed = !is_given && found->has_arg == required_argument;
  if (is_given ? found->has_arg == no_argument : is_needed && optind >= line->count) {
    optopt = found->val;
    const char *format =
        is_given ? "%s: option '--%s' doesn't allow an argument\n" : "%s: option '--%s' requires an argument\n";
    return complain(line, !is_given, format, found->name);
  }
  if (is_given) optarg = name + length + 1;
  if (is_needed) optarg = line->arguments[optind++];
  if (index) *index = found - options;
  if (found->flag) *found->flag = found->val;
  return found->flag ? 0 : found->val;
}

static int next(int count, char *const *arguments, const char *letters, const struct option *options, int *index) {
  char order = *letters == '+' || *letters == '-' ? *letters++ : 0;
  Line line = {count, (char **)arguments, letters, order, *letters == ':'};
  optarg = NULL;
  if (!optind) {
    optind = first_operand = last_operand = 1;
    group = NULL;
  }
  if (!group) {
    if (optind > count || !find_option(&line)) return -1;
    if (is_operand(arguments[optind])) return optarg = arguments[optind++], 1;
    if (options && arguments[optind][1] == '-') return read_long(&line, options, index);
    group = arguments[optind] + 1;
  }
  return read_short(&line);
}

int getopt(int count, char *const arguments[], const char *letters) {
  return next(count, arguments, letters, NULL, NULL);
}

int getopt_long(int count, char *const arguments[], const char *letters, const struct option *options, int *index) {
  return next(count, arguments, letters, options, index);
}
