// Two compile-time macros: the name of an enum's value, and a printer for any struct. `ferrule run examples/macros.c`
#include <ferrule/reflection.h>
#include <stdio.h>

static AstNode *name_of(AstNode *value, AstType *type) {
  AstNode *held = ast_fresh_name(), *name = ast_fresh_name(), *tests = NULL;
  // Backwards, so that the first of two constants with one value wins.
  for (int i = ast_enum_count(type); i-- > 0;) {
    AstNode *number = ast_integer(ast_enum_value(type, i)), *text = ast_string(ast_enum_name(type, i));
    tests = ast_sequence(tests, ast_statement("if ($1 == $2) $3 = $4;", held, number, name, text));
  }
  return ast_expression("({ $1 $2 = $3; const char *$4 = \"?\"; $5 $4; })", type, held, value, name, tests);
}

#pragma macro
AstNode *enum_name(AstNode *value) {
  AstType *type = ast_type_of(value);
  if (ast_type_kind(type) != AST_TYPE_ENUM) ast_error(value, "expected an enum, got %s", ast_type_name(type));
  return name_of(value, type);
}

static AstNode *say(const char *text) { return ast_statement("fputs($1, stdout);", ast_string(text)); }

static AstNode *print_value(AstNode *value, AstType *type);

static AstNode *print_members(AstNode *value, AstType *type) {
  AstNode *code = say("{");
  for (int i = 0; i < ast_member_count(type); i++) {
    const char *name = ast_member_name(type, i);
    code = ast_sequence(code, say(ast_format("%s .%s = ", i ? "," : "", name)));
    code = ast_sequence(code, print_value(ast_expression("$1.$2", value, ast_name(name)), ast_member_type(type, i)));
  }
  return ast_sequence(code, say(" }"));
}

static AstNode *print_elements(AstNode *value, AstType *type) {
  AstNode *index = ast_fresh_name(), *length = ast_integer(ast_array_length(type));
  AstNode *element = print_value(ast_expression("$1[$2]", value, index), ast_inner_type(type));
  return ast_statement(AST_TEXT(putchar('['); for (long $1 = 0; $1 < $2; $1++) { if ($1) printf(", "); $3 } putchar(']');),
                       index, length, element);
}

static AstNode *print_value(AstNode *value, AstType *type) {
  AstType *inner = ast_inner_type(type);
  int is_text = inner && ast_same_type(inner, ast_find_type("char"));
  switch (ast_type_kind(type)) {
  case AST_TYPE_STRUCT:
    return print_members(value, type);
  case AST_TYPE_ARRAY:
    if (ast_array_length(type) < 0) return say("[...]");
    if (!is_text) return print_elements(value, type);
    return ast_statement(AST_TEXT(printf("\"%.*s\"", (int)sizeof $1, $1);), value);
  case AST_TYPE_POINTER:
    if (is_text) return ast_statement(AST_TEXT(if ($1) printf("\"%s\"", $1); else printf("NULL");), value);
    return ast_statement(AST_TEXT(if ($1) printf("%p", (void *)$1); else printf("NULL");), value);
  case AST_TYPE_ENUM:
    return ast_statement("fputs($1, stdout);", name_of(value, type));
  case AST_TYPE_BOOL:
    return ast_statement(AST_TEXT(fputs($1 ? "true" : "false", stdout);), value);
  case AST_TYPE_INTEGER:
    if (ast_is_signed(type)) return ast_statement(AST_TEXT(printf("%ld", (long)$1);), value);
    return ast_statement(AST_TEXT(printf("%lu", (unsigned long)$1);), value);
  case AST_TYPE_FLOAT:
    return ast_statement(AST_TEXT(printf("%g", (double)$1);), value);
  default:
    return say(ast_format("<%s>", ast_type_name(type)));
  }
}

#pragma macro
AstNode *print(AstNode *value) {
  AstType *type = ast_type_of(value);
  if (ast_type_kind(type) != AST_TYPE_STRUCT) ast_error(value, "expected a struct, got %s", ast_type_name(type));
  AstNode *copy = ast_fresh_name();
  return ast_statement("$1 $2 = $3; $4 $5", type, copy, value, print_value(copy, type), say("\n"));
}

enum color { RED, GREEN = 5, BLUE };

struct point {
  double x, y;
};

struct shape {
  const char *name;
  char code[4];
  enum color color;
  struct point corners[2];
  unsigned layer : 3;
  struct shape *next;
};

int main(void) {
  struct shape box = {"box", "B1", BLUE, {{0, 0}, {2.5, 1}}, 7, NULL};
  puts(enum_name(box.color));
  print(box);
}
