import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { CompileError, check, compile, listing, loadModule } from 'ferrule/script';

const HEADERS =
  '#include <ferrule/reflection.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#line 1\n';
const source = (text) => ({ code: HEADERS + text, name: 'a.c' });
const macro = (text) => `_Pragma("macro") AstNode *${text}\n`;
const TWICE = macro('twice(AstNode *x) { return ast_expression("$1 + $1", x); }');

function output(program) {
  let printed = '';
  program.instantiate({ stdout: (text) => (printed += text) }).run();
  return printed;
}

function result(text, options?) {
  const program = compile(source(text), options);
  assert.deepEqual(program.warnings, []);
  return program.instantiate().call('f');
}

function refuses(text, pattern, code?, options?) {
  let found;
  assert.throws(
    () => compile(source(text), options),
    (error) => {
      assert.ok(error instanceof CompileError, error.stack);
      assert.match(error.message, pattern);
      if (code) assert.equal(error.code, `ERR_FERRULE_${code}`);
      found = error;
      return true;
    },
  );
  return found;
}

describe('the example', () => {
  const example = { path: 'examples/macros.c' };
  const expected =
    'BLUE\n{ .name = "box", .code = "B1", .color = BLUE, .corners = [{ .x = 0, .y = 0 }, { .x = 2.5, .y = 1 }], ' +
    '.layer = 7, .next = NULL }\n';

  test('prints an enum and a struct, and leaves nothing of the macros', () => {
    const program = compile(example);
    assert.deepEqual(program.warnings, []);
    assert.equal(output(loadModule(program.save())), expected);
    assert.deepEqual([[...program.functions.keys()], program.natives.size], [['main'], 0]);
    assert.doesNotMatch(Buffer.from(program.save()).toString('latin1'), /ast_|Ast|print_value/);
  });

  test('works in checked and debug builds', () => {
    for (const options of [{ checks: true }, { debug: true }])
      assert.equal(output(compile(example, options)), expected);
  });
});

describe('expansion', () => {
  test('operators around a call or a part do not break it up', () => {
    const product = macro('times(AstNode *a, AstNode *b) { return ast_expression("$1 * $2", a, twice(b)); }');
    assert.equal(
      result(`${TWICE}${product} int f(void) { return twice(1 << 2) * 100 + times(1 + 2, twice(2)); }`),
      824,
    );
  });

  test('a result may be a constant or an lvalue', () => {
    const text = `static long factorial(long n) { return n ? n * factorial(n - 1) : 1; }
      ${macro('fact(AstNode *n) { return ast_integer(factorial(ast_integer_value(n))); }')}
      ${macro('last(AstNode *a) { return ast_expression("$1[$2]", a, ast_integer(ast_array_length(ast_type_of(a)) - 1)); }')}
      int a[fact(3)]; _Static_assert(fact(20) == 2432902008176640000);
      int f(void) { last(a) = 7; switch (24) case fact(2 + 2): return a[5]; return 0; }`;
    assert.equal(result(text), 7);
    assert.doesNotMatch(listing(source(text)), /factorial/);
  });

  test('literals keep their values', () => {
    const text = `${macro(String.raw`all(void) {
        return ast_expression(AST_TEXT($1 == -9223372036854775807 - 1 && $2 == 0.1 && 1 / $3 < 0 && $4 != $4 &&
          sizeof $6 == 4 && !strcmp($5, "\"\\\n\3771%é")), ast_integer(1ul << 63), ast_float(0.1), ast_float(-0.0),
          ast_float(0.0 / 0.0), ast_string("\"\\\n\3771%é"), ast_integer(-2147483648)); }`)}
      int f(void) { return all(); }`;
    assert.equal(result(text), 1);
  });

  test("an argument's names keep their meaning, and each use of it is evaluated", () => {
    const shadow = macro('shadow(AstNode *x) { return ast_expression("({ int n = 100; $1 + n; })", x); }');
    const text = `${TWICE}${shadow} int f(void) { int n = 1, calls = 0;
      return shadow(n) + twice(({ int own = ++calls; own; })) * 1000; }`;
    assert.equal(result(text), 3101);
  });

  test('statements may jump, loop and return', () => {
    const text = `${macro('leave_if(AstNode *c) { return ast_statement("if ($1) break;", c); }')}
      ${macro('go(AstNode *label) { return ast_statement("goto $1;", label); }')}
      ${macro('give(AstNode *x) { return ast_statement("return $1;", x); }')}
      int f(void) { int n = 0; int room[n + 1]; for (;; n++) leave_if(n == 4); go(out); n = 0; out: give(n); }`;
    assert.equal(result(text), 4);
    const jump = macro('m(void) { return ast_statement("goto in;"); }');
    refuses(`${jump} int f(int n) { m(); int room[n]; in: return 0; }`, /jumps into the scope/);
  });

  test('macros define functions, at file scope and from inside others', () => {
    const text = `${macro('getter(AstNode *name, AstType *type, AstNode *member) { return ast_statement("int $1($2 *p) { return p->$3; }", name, type, member); }')}
      ${macro(`lambda(AstNode *n) { AstNode *name = ast_fresh_name();
        ast_define(ast_statement("int $1(int x) { return x * $2; }", name, n));
        return ast_expression("({ int $1(int); $1; })", name); }`)}
      typedef struct { int a, b; } Pair; getter(second, Pair, b);
      int f(void) { return second(&(Pair){1, 2}) + lambda(10)(3); }`;
    assert.equal(result(text), 32);
    refuses(`${text} int g(int local) { return lambda(local)(1); }`, /'local' is not declared/);
  });

  test('an argument may name a declared function, to be defined, or a macro, to be called', () => {
    const text = `${TWICE}${macro('define(AstNode *name) { return ast_statement("int $1(void) { return 3; }", name); }')}
      ${macro('apply(AstNode *m, AstNode *x) { return ast_expression("$1($2)", m, x); }')}
      int three(void); define(three); static int g(void) { return apply(twice, three()); } int f(void) { return g(); }`;
    assert.equal(result(text), 6);
  });

  test('further arguments end with a null pointer, and lists join with commas', () => {
    const text = `#include <stdarg.h>\n${macro(`reversed(AstNode *callee, ...) { va_list rest; va_start(rest, callee);
        AstNode *list = NULL; for (AstNode *next; (next = va_arg(rest, AstNode *));) list = ast_list(next, list);
        return ast_expression("$1($2)", callee, list); }`)}
      int digits(int a, int b, int c) { return a * 100 + b * 10 + c; } int f(void) { return reversed(digits, 1, 2, 3); }`;
    assert.equal(result(text), 321);
  });

  test('one instance serves all the calls, and the program has variables of its own', () => {
    const text = `int count = 10; ${macro('next(void) { return ast_integer(++count); }')}
      int f(void) { return (${Array(500).fill('next()').join(' + ')}) * 100 + count; }`;
    assert.equal(result(text), (5000 + 125_250) * 100 + 10);
  });

  test('what it builds may call macros, and a pragma after the call waits its turn', () => {
    const text = `${TWICE}${macro(`m(void) { return ast_expression("sizeof(struct { char c; int n; }) + twice(0 ${'+ 0'.repeat(5000)})"); }`)}
      int a = m();\n#pragma pack(1)\nint f(void) { return a * 10 + m(); }`;
    assert.equal(result(text), 85);
  });

  test('code that is added or replaced may have macros', () => {
    const instance = compile('int f(void) { return 1; }').instantiate();
    instance.replace(
      source(`static const char *name(void) { return ast_format("x"); } ${TWICE} int f(void) { return twice(4); }`),
    );
    assert.equal(instance.call('f'), 8);
  });
});

describe('reflection', () => {
  test('layouts are those of sizeof and offsetof', () => {
    const text = `#include <stddef.h>\n${macro(`verify(AstType *type) {
        AstNode *all = ast_expression("sizeof($1) == $2 && _Alignof($1) == $3", type, ast_integer(ast_type_size(type)), ast_integer(ast_type_align(type)));
        for (int i = 0; i < ast_member_count(type); i++) if (!ast_member_bits(type, i))
          all = ast_expression(AST_TEXT($1 + (offsetof($2, $3) == $4)), all, type, ast_name(ast_member_name(type, i)), ast_integer(ast_member_offset(type, i)));
        return all; }`)}
      struct s { char a; int : 3, b : 4; union { short c; struct { char d; double e; }; }; long f[3]; };
      int f(void) { return verify(struct s); }`;
    assert.equal(result(text), 6);
  });

  test('nodes have kinds, types and spellings', () => {
    const text = `${macro(`about(AstNode *x) { AstKind kind = ast_kind(x);
        return ast_string(ast_format("%d %s: %s;", kind, ast_spelling(x), kind == AST_NAME ? "" : ast_type_name(ast_type_of(x)))); }`)}
      struct { const int m; } v; int main(void) { ${['1 + 2', '1.5f', '"s"', 'stdin', 'main', 'v.m', 'abs(v.m)', '&v.m', 'unknown', 'size_t *'].map((each) => `puts(about(${each}));`).join('')} }`;
    const lines = output(compile(source(text))).split(';\n');
    assert.deepEqual(lines.slice(0, 3), ['0 1 + 2: int', '1 1.5f: float', '2 "s": char[2]']);
    assert.deepEqual(lines.slice(4), [
      '4 main: int (void)',
      '5 v.m: const int',
      '6 abs(v.m): int',
      '7 &v.m: const int *',
      '8 unknown: ',
      '9 size_t *: size_t *',
      '',
    ]);
  });

  test('types are found in the scope of the call', () => {
    const text = `${macro('size(AstNode *name) { AstType *t = ast_find_type(ast_string_value(name)); return ast_integer(t ? ast_type_size(t) : -2); }')}
      struct open; int main(void) { typedef short T[3]; struct s { T t[2]; };
      printf("%d %d %d %d %d %d %d", size("T"), size("struct s"), size("s"), size("T *"), size("struct open"), size("struct no"), size("main")); }`;
    assert.equal(output(compile(source(text))), '6 12 12 8 -1 -2 -2');
  });

  test('a built expression has a type, and asking leaves no trace', () => {
    const text = `${macro(`m(AstNode *x) { AstNode *e = ast_expression("({ again: ; $1 * 2.0; })", x);
        AstType *callee = ast_type_of(ast_name("strchr"));
        return ast_expression("$1 + $2", e, ast_integer(ast_type_size(ast_type_of(e)) + ast_parameter_count(callee) +
          ast_is_const(ast_inner_type(ast_parameter_type(callee, 0))))); }`)} int f(void) { return m(50); }`;
    assert.equal(result(text), 111);
  });
});

describe('errors', () => {
  const calling = (body) => `${macro(`m(AstNode *x) { ${body} }`)}int f(int n) {\n  return m(n); }`;

  test('an error in the result shows the text, the call and the macro', () => {
    const { diagnostics } = refuses(
      calling('return ast_expression("$1 + missing", x);'),
      /^<m>:1:6: error: 'missing' is not declared[\s\S]*a\.c:3:10: in expansion of macro m[\s\S]*a\.c:1:\d+: note: The macro 'm' is here/,
    );
    assert.deepEqual(
      diagnostics.map(({ file, line, column }) => [file, line, column]),
      [['a.c', 3, 10]],
    );
  });

  test('a macro reports errors and warnings, and what it prints is shown', () => {
    refuses(calling('ast_error(x, "no %s", ast_spelling(x));'), /^a\.c:3:12: error: no n\n/, 'MACRO_FAILED');
    const found = check(source(calling('ast_warning(NULL, "odd"); printf("%d\\n", 5); return x;')));
    assert.deepEqual(
      found.map(({ severity, message }) => `${severity} ${message}`),
      ['warning odd', 'warning m: 5'],
    );
  });

  for (const [body, pattern] of [
    ['return *(AstNode **)0;', /failed: access through a pointer[\s\S]*at m \(a\.c:1:/],
    ['volatile int z = 0; return ast_integer(1 / z);', /division by zero/],
    ['return m(x), x;', /stack overflow/],
    ['abort();', /abort/],
    ['exit(0);', /exit/],
    ['return NULL;', /as its result, expected a node, got NULL/],
    ['return (AstNode *)ast_type_of(x);', /expected a node, got a type/],
    ['return ast_expression("$1", (AstNode *)12);', /ast_expression: \$1: .* 0xc, which is no handle/],
    ['return ast_expression("$2", x);', /the text has \$2/],
    ['return ast_expression("/*");', /ast_expression: .*comment/],
    ['return ast_string((char *)8);', /ast_string: the pointer is null/],
    ['return ast_name("a b");', /cannot be a name/],
    ['return ast_integer(ast_integer_value(x));', /expected an integer constant, got 'n'/],
    ['ast_member_count(ast_type_of(x)); return x;', /expected a struct or a union, got 'int'/],
    ['ast_enum_name(ast_find_type("AstKind"), -1); return x;', /the index is -1/],
  ]) {
    test(body, () => assert.equal(refuses(calling(body), pattern, 'MACRO_FAILED').diagnostics[0].line, 3));
  }

  test('a handle does not outlast its call', () => {
    const text = `${calling('static AstNode *first; return first = first ? first : x;')} int g(void) { return m(1); }`;
    refuses(text, /a handle from another call/);
  });

  test('time, memory, size and depth are limited', () => {
    const macroLimits = { time: 30, memory: 1 << 20 };
    refuses(calling('for (;;);'), /ran out of time[\s\S]*at m/, 'LIMIT', { macroLimits });
    refuses(calling('for (;;) ast_spelling(x);'), /no room|out of time/, undefined, { macroLimits });
    refuses(calling('if (!malloc(2 << 20)) ast_error(x, "full"); return x;'), /full/, undefined, { macroLimits });
    refuses(calling('for (int i = 0; i < 2000; i++) x = ast_list(x, x); return x;'), /tokens/, 'LIMIT');
    refuses(calling('return ast_expression("m($1)", x);'), /nested deeper/, 'LIMIT');
    refuses(calling('ast_type_of(ast_expression("m($1)", x)); return x;'), /nested deeper/, 'LIMIT');
    refuses(`${TWICE} int f(int n) { return ${'twice('.repeat(40)}n${')'.repeat(40)}; }`, /tokens/, 'LIMIT');
    const wrapped = 'for (int i = 0; i < 2000; i++) x = ast_statement("$1", x);';
    refuses(calling(`${wrapped} for (int i = 0; i < 19; i++) x = ast_list(x, x); return x;`), /tokens/, 'LIMIT');
    const deep = macro(`m(AstNode *x) { return ast_expression("${'~'.repeat(100)}$1", x); }`);
    refuses(`${deep} int f(int n) { return m(m(m(n))); }`, /nested deeper/, 'LIMIT');
    const again = macro('m(void) { ast_define(ast_statement("m();")); return ast_statement(""); }');
    refuses(`${again} m();`, /nested deeper/, 'LIMIT');
    assert.throws(() => compile('', { macroLimits: { time: 0 } }), /macroLimits\.time must be/);
  });

  test('a macro reaches no file and no native', () => {
    assert.equal(
      result(`${macro('m(void) { return ast_integer(!fopen("package.json", "r")); }')} int f(void) { return m(); }`),
      1,
    );
    refuses(`int host(void); ${calling('return ast_integer(host());')}`, /needs 'host', which is not defined/);
    refuses(`extern int far; ${calling('return ast_integer(far);')}`, /cannot be linked: .*'far'/);
  });

  test('misuse is refused', () => {
    refuses('#pragma macro\nint m(void) { return 1; }', /must return 'AstNode \*'/);
    refuses(macro('m(int n) { return 0; }'), /parameter must be/);
    refuses('#pragma macro\nint n;', /must stand just before a function/);
    refuses('void f(void) {\n#pragma macro\n}', /must stand just before a function/);
    refuses(`${TWICE} int n = twice(1, 2);`, /takes 1 argument, but is given 2/);
    refuses(`${TWICE} void *p = twice;`, /'twice' exists only while compiling/);
    refuses(`${TWICE} twice(1);`, /must give declarations/);
    refuses('void f(void) { ast_integer(1); }', /'ast_integer' exists only while compiling/);
    refuses(`${macro('m(void);')} int n = m();`, /not defined before this call/);
    refuses(calling('goto out; return nothing;'), /'nothing' is not declared[\s\S]*since 'm' has errors/);
  });

  test('the native engine says why it cannot', async () => {
    await assert.rejects(
      compile(source(TWICE), { engine: 'native' }),
      /only a script that is compiled for the sandbox/,
    );
  });
});
