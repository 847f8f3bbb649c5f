// Tiny projects, and a server on loopback that offers them.
import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join, resolve } from 'node:path';
import { after } from 'node:test';
import { temporaryFolder } from '../support/native.js';

const top = temporaryFolder();
export const posixOnly = process.platform === 'win32' && 'the projects need a POSIX shell';

for (const name of ['FERRULE_INSTALL_TYPE', 'FERRULE_OFFLINE']) delete process.env[name];

export function folderWith(files) {
  const folder = mkdtempSync(join(top, `it's "é", $x `));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export const recipeFile = (recipe, files = {}) =>
  join(folderWith({ 'recipe.json': JSON.stringify(recipe), ...files }), 'recipe.json');

const caches = [];
process.on('exit', () => {
  for (const folder of caches) rmSync(folder, { recursive: true, force: true });
});

/** Makes a new cache the current one. Its path has spaces and quotes, unless another name is given. */
export function useCache(name = `the user's "cache", é`) {
  const parent = mkdtempSync(join(dirname(top), 'ferrule-test-'));
  caches.push(parent);
  process.env.FERRULE_CACHE = join(parent, name);
  process.env.XDG_CACHE_HOME = parent;
  return join(parent, name, 'provision');
}

/** What a package's folder holds, other than records and logs. */
export const foldersIn = (home) => readdirSync(home).filter((name) => !/\.(json|log)$/.test(name));

export async function startServer() {
  const state = { requests: 0, cut: false, files: new Map() };
  const server = createServer((request, response) => {
    state.requests++;
    const links = [...state.files.keys()].map((name) => `<a href="${name}">${name}</a>`).join('\n');
    const body = request.url === '/' ? Buffer.from(links) : state.files.get(request.url.slice(1));
    response.writeHead(body ? 200 : 404, { 'content-length': body?.length ?? 0 });
    if (state.cut) response.write(body.subarray(0, body.length >> 1), () => response.destroy());
    else response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  after(() => server.close().closeAllConnections());
  const base = `http://127.0.0.1:${server.address().port}/`;
  function offer(name, files) {
    const folder = folderWith(
      Object.fromEntries(Object.entries(files).map(([path, text]) => [`${name}/${path}`, text])),
    );
    const bytes = execFileSync('tar', ['czf', '-', name], { cwd: folder });
    state.files.set(`${name}.tar.gz`, bytes);
    return { url: `${base}${name}.tar.gz`, sha256: createHash('sha256').update(bytes).digest('hex') };
  }
  return Object.assign(state, { base, offer });
}

/** Runs `ferrule provision`, while this process goes on serving. */
export function command(args, env = {}) {
  return new Promise((settle) => {
    const options = { env: { ...process.env, ...env }, timeout: 60_000 };
    execFile(process.execPath, [resolve('dist/cli.cjs'), 'provision', ...args], options, (error, stdout, stderr) =>
      settle({ status: error?.code ?? 0, signal: error?.signal, stdout, stderr }),
    );
  });
}

export const AUTOCONF = {
  'configure.ac': `AC_INIT([twice], [1.4.2])
AC_PROG_CC
AC_ARG_WITH([factor], [], [AC_DEFINE_UNQUOTED([FACTOR], [$withval])])
AC_CONFIG_FILES([Makefile twice.pc])
AC_OUTPUT
`,
  'Makefile.in': `prefix = @prefix@
libdir = @libdir@
libtwice.so: twice.c
\t@CC@ @DEFS@ @CPPFLAGS@ -fPIC -c twice.c
\t@CC@ @LDFLAGS@ -shared twice.o -o $@
\tar rc libtwice.a twice.o
check:
\ttest -f libtwice.a && touch $(prefix)/checked
install:
\tmkdir -p $(libdir)/pkgconfig $(prefix)/include/twice
\tcp libtwice.so libtwice.a $(libdir)
\tcp twice.pc $(libdir)/pkgconfig
\tcp twice.h $(prefix)/include/twice
`,
  'twice.pc.in': `prefix=@prefix@
Name: twice
Description: Doubles
Version: @PACKAGE_VERSION@
Cflags: -I\${prefix}/include/twice -DTWICE_API=extern
Libs: -L@libdir@ -ltwice
Libs.private: -lm
`,
  'twice.h': 'TWICE_API int twice(int n);\n',
  'twice.c': 'int twice(int n) { return FACTOR * n; }\n',
};

/** Two libraries, of which the main one needs the other, and that one needs `base`. */
export const CMAKE = {
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.15)
project(square C)
find_library(BASE base REQUIRED)
add_library(helper helper.c)
target_link_libraries(helper PRIVATE \${BASE})
add_library(square square.c)
target_link_libraries(square PRIVATE helper)
install(TARGETS helper square)
install(FILES square.h DESTINATION include)
enable_testing()
add_test(NAME mark COMMAND \${CMAKE_COMMAND} -E touch \${CMAKE_INSTALL_PREFIX}/checked)
`,
  'helper.c': '#include <base.h>\nint product(int a, int b) { return a * b + base(); }\n',
  'square.c': 'int product(int, int);\nint square(int n) { return product(n, n); }\n',
  'square.h': '#include <base.h>\nbase_t square(base_t n);\n',
};

export const MAKE = {
  Makefile: `libbase.so: base.c
\t$(CC) -shared -fPIC $(LDFLAGS) base.c -o $@
install:
\tmkdir -p $(DESTDIR)$(PREFIX)/lib $(DESTDIR)$(PREFIX)/include
\tcp libbase.so $(DESTDIR)$(PREFIX)/lib
\tcp base.h $(DESTDIR)$(PREFIX)/include
`,
  'base.h': 'typedef int base_t;\nbase_t base(void);\n',
  'base.c': 'int base(void) { return 100; }\n',
};

/** A script that prints a file of its install, by a path that is baked into it. */
export const TOOL = {
  'install.sh': `mkdir "$1/bin" "$1/share" && cp data "$1/share" && echo "#!/bin/sh
cat $1/share/data" > "$1/bin/greet" && chmod +x "$1/bin/greet"`,
  data: 'hello\n',
};
export const INSTALL_TOOL = [['sh', 'install.sh', '%{prefix}']];
