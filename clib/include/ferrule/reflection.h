/* What a function that is marked with `#pragma macro` can ask and build. All of it exists only while compiling. */
#ifndef _FERRULE_REFLECTION_H
#define _FERRULE_REFLECTION_H

/* Handles, which last until the macro returns. */
typedef struct __ast_node AstNode;
typedef struct __ast_type AstType;

typedef enum {
  AST_INTEGER, AST_FLOAT, AST_STRING, /* constants */
  AST_VARIABLE, AST_FUNCTION, AST_MEMBER, AST_CALL,
  AST_EXPRESSION, /* any other */
  AST_NAME, AST_TYPE, AST_STATEMENT, AST_LIST
} AstKind;

typedef enum {
  AST_TYPE_VOID, AST_TYPE_BOOL, AST_TYPE_INTEGER, AST_TYPE_FLOAT, AST_TYPE_COMPLEX, AST_TYPE_VECTOR,
  AST_TYPE_ENUM, AST_TYPE_POINTER, AST_TYPE_ARRAY, AST_TYPE_STRUCT, AST_TYPE_UNION, AST_TYPE_FUNCTION
} AstTypeKind;

/* Nodes */
AstKind ast_kind(AstNode *);
AstType *ast_type_of(AstNode *);
const char *ast_spelling(AstNode *);
long ast_integer_value(AstNode *);
double ast_float_value(AstNode *);
const char *ast_string_value(AstNode *);

/* Types */
AstType *ast_find_type(const char *);
AstTypeKind ast_type_kind(AstType *);
const char *ast_type_name(AstType *);
long ast_type_size(AstType *);
long ast_type_align(AstType *);
_Bool ast_is_signed(AstType *);
_Bool ast_is_const(AstType *);
_Bool ast_same_type(AstType *, AstType *);
AstType *ast_inner_type(AstType *);
long ast_array_length(AstType *);

int ast_member_count(AstType *);
const char *ast_member_name(AstType *, int);
AstType *ast_member_type(AstType *, int);
long ast_member_offset(AstType *, int);
int ast_member_bits(AstType *, int);

int ast_enum_count(AstType *);
const char *ast_enum_name(AstType *, int);
long ast_enum_value(AstType *, int);

int ast_parameter_count(AstType *);
AstType *ast_parameter_type(AstType *, int);

/* Building. In the text of an expression or a statement, $1, $2 ... stand for the nodes and types that follow it. */
#define ast_expression(text, ...) __ast_expression(text, __AST_PARTS(__VA_ARGS__))
#define ast_statement(text, ...) __ast_statement(text, __AST_PARTS(__VA_ARGS__))
AstNode *ast_integer(long);
AstNode *ast_float(double);
AstNode *ast_string(const char *);
AstNode *ast_name(const char *);
AstNode *ast_fresh_name(void);
AstNode *ast_sequence(AstNode *, AstNode *);
AstNode *ast_list(AstNode *, AstNode *);
void ast_define(AstNode *);

/* Code as text, with the preprocessor's macros expanded. */
#define AST_TEXT(...) __AST_TEXT(__VA_ARGS__)

#define ast_error(node, ...) __ast_error(node, ast_format(__VA_ARGS__))
#define ast_warning(node, ...) __ast_warning(node, ast_format(__VA_ARGS__))

#define __AST_TEXT(...) #__VA_ARGS__
#define __AST_PARTS(...) (const void *[]){0, __VA_ARGS__}, sizeof((const void *[]){0, __VA_ARGS__}) / sizeof(void *)
AstNode *__ast_expression(const char *, const void **, int);
AstNode *__ast_statement(const char *, const void **, int);
_Noreturn void __ast_error(AstNode *, const char *);
void __ast_warning(AstNode *, const char *);
int __ast_print(char *, unsigned long, const char *, __builtin_va_list) __asm__("vsnprintf");
char *__ast_scratch(unsigned long);

/* As sprintf, into memory that lasts until the macro returns. */
__attribute__((__format__(__printf__, 1, 2))) static inline const char *ast_format(const char *__format, ...) {
  __builtin_va_list __rest;
  __builtin_va_start(__rest, __format);
  int __length = __ast_print(0, 0, __format, __rest);
  __builtin_va_end(__rest);
  if (__length < 0) __ast_error(0, "ast_format: the format cannot be printed");
  char *__text = __ast_scratch(__length + 1ul);
  __builtin_va_start(__rest, __format);
  __ast_print(__text, __length + 1ul, __format, __rest);
  __builtin_va_end(__rest);
  return __text;
}

#endif
