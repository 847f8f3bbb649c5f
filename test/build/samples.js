// For each language, a library of several files whose `digits(n)` is the length of "0123...", up to n - 1, plus an extra.
// The extra is a 1000 in the file `hidden`, which is not among the sources: the build must find it, and notice a change.
// All but assembly need their runtime for it.
import { spawnSync } from 'node:child_process';

const OCAML_STUB = `#include <caml/callback.h>
int digits(int n) { return Int_val(caml_callback(*caml_named_value("digits"), Val_int(n))); }`;

const NO_DOUBLE_QUOTES = "it's a folder";

const fixed = (lines) => lines.map((line) => `       ${line}\n`).join('');

export const SAMPLES = {
  c: {
    tool: 'cc',
    files: {
      'a.c':
        '#include "extra.h"\nint width(int);\nint digits(int n) { return n ? width(n - 1) + digits(n - 1) : EXTRA; }',
      'b.c': '#include <stdio.h>\nint width(int n) { return snprintf(0, 0, "%d", n); }',
    },
    hidden: ['extra.h', '#define EXTRA 1000'],
  },
  'c++': {
    tool: 'c++',
    files: {
      'a.cpp': `#include "extra.hpp"
void fail(int);
extern "C" int digits(int n) { try { fail(n); } catch (int size) { return size + EXTRA; } return -1; }`,
      'b.cc': `#include <string>
void fail(int n) { std::string s; for (int i = 0; i < n; i++) s += std::to_string(i); throw int(s.size()); }`,
    },
    hidden: ['extra.hpp', '#define EXTRA 1000'],
  },
  assembly: {
    tool: 'cc',
    x64: true,
    files: {
      'a.S': '.include "extra.inc"\n.globl digits\ndigits: call twice@PLT\n add $EXTRA - 10, %eax\n ret\n',
      'b.s': "# if it's a comment, it is no directive\n.globl twice\ntwice: lea (%rdi,%rdi), %eax\n ret\n",
    },
    hidden: ['extra.inc', '.set EXTRA, 1000\n'],
  },
  nasm: {
    tool: 'nasm',
    x64: true,
    files: {
      'a.asm': `%include "extra.mac"
extern twice
global digits:function
digits: call twice wrt ..plt
  add eax, EXTRA - 10
  ret`,
      'b.asm': 'global twice:function\ntwice: lea eax, [rdi + rdi]\n ret\n',
    },
    hidden: ['extra.mac', 'EXTRA equ 1000\n'],
  },
  fortran: {
    tool: 'gfortran',
    files: {
      'a.f90': `integer(c_int) function count_digits(n) bind(c, name='digits')
  use, intrinsic :: iso_c_binding
  USE Widths, only: width
  integer(c_int), value :: n
  include 'extra.inc'
  count_digits = extra + sum([(width(i), i = 0, n - 1)])
end function`,
      'b.f90': `submodule (widths) bodies
contains
  module procedure width
    character(12) :: text ! a comment with /* in it
    write (text, '(I0)') n
    width = len_trim(text)
  end procedure
end submodule`,
      'c.f90': `module widths ! used by both\r
  interface
    module integer function width(n)
      integer, intent(in) :: n
    end function
  end interface
end module`,
    },
    hidden: ['extra.inc', 'integer, parameter :: extra = 1000\n'],
  },
  rust: {
    tool: 'rustc',
    files: {
      'a.rs': `//! The root.
mod b;
mod extra;
#[no_mangle] pub extern "C" fn digits(n: i32) -> i32 { b::text(n).len() as i32 + extra::EXTRA }`,
      'b.rs': `pub fn text(n: i32) -> String {
  std::thread::spawn(move || (0..n).map(|i| i.to_string()).collect()).join().unwrap()
}`,
    },
    hidden: ['extra.rs', 'pub const EXTRA: i32 = 1000;'],
  },
  go: {
    tool: 'go',
    files: {
      'a.go': `package main
// #include "extra.h"
import "C"
//export digits
func digits(n C.int) C.int { done := make(chan string); go text(int(n), done); return C.int(len(<-done)) + C.EXTRA }
func main() {}`,
      'b.go': `package main
import ("runtime"; "strconv")
func text(n int, done chan string) { s := ""; for i := 0; i < n; i++ { s += strconv.Itoa(i) }; runtime.GC(); done <- s }`,
    },
    hidden: ['extra.h', '#define EXTRA 1000'],
  },
  d: {
    tool: 'ldc2',
    folder: NO_DOUBLE_QUOTES,
    files: {
      'a.d': 'import b, extra;\nextern(C) int digits(int n) { return cast(int) text(n).length + EXTRA; }',
      'b.d': `import std.conv, core.memory;
string[] names;
static this() { foreach (i; 0 .. 100) names ~= i.to!string; }
string text(int n) { string s; foreach (i; 0 .. n) s ~= names[i]; GC.collect(); return s; }`,
    },
    hidden: ['extra.d', 'enum EXTRA = 1000;'],
  },
  ada: {
    tool: 'gnatmake',
    files: {
      'a.ads': `package A is
  function Count (N : Integer) return Integer with Export, Convention => C, External_Name => "digits";
end A;`,
      'a.adb': `with Ada.Strings.Unbounded; use Ada.Strings.Unbounded; with Extra;
package body A is
  Seed : Unbounded_String := To_Unbounded_String ("x");
  function Count (N : Integer) return Integer is
    S : Unbounded_String := Seed;
  begin
    for I in 0 .. N - 1 loop Append (S, Integer'Image (I)); end loop;
    raise Program_Error;
  exception when Program_Error => return Length (S) - N - 1 + Extra.Value;
  end Count;
end A;`,
    },
    hidden: ['extra.ads', 'package Extra is Value : constant := 1000; end Extra;'],
  },
  pascal: {
    tool: 'fpc',
    folder: NO_DOUBLE_QUOTES,
    mixes: false,
    files: {
      'a.pas': `library a; {$mode objfpc}{$H+} uses cthreads, b; {$I extra.inc}
function digits(n: longint): longint; cdecl; begin result := Length(Joined(n)) + Extra; end;
exports digits; end.`,
      'b.pas': `unit b; {$mode objfpc}{$H+} interface function Joined(n: longint): string; implementation uses SysUtils;
function Joined(n: longint): string; var i: longint;
begin result := ''; try for i := 0 to n - 1 do result += IntToStr(i); Abort; except end; end; end.`,
    },
    hidden: ['extra.inc', 'const Extra = 1000;'],
  },
  nim: {
    tool: 'nim',
    files: {
      'b.nim': `import sequtils, strutils
let names = toSeq(0 ..< 100).mapIt($it)
proc text*(n: int): string = names[0 ..< n].join`,
      'a.nim': `import b, extra
proc digits(n: cint): cint {.exportc, dynlib, cdecl.} = GC_fullCollect(); cint(text(n).len + Extra)`,
    },
    hidden: ['extra.nim', 'const Extra* = 1000'],
  },
  ocaml: {
    tool: 'ocamlopt',
    options: () => ({ includePaths: [spawnSync('ocamlopt', ['-where'], { encoding: 'utf8' }).stdout?.trim() ?? '.'] }),
    files: {
      'b.ml': 'let text n = String.concat "" (List.init n string_of_int)',
      'a.ml':
        'let () = Callback.register "digits" (fun n -> let s = B.text n in Gc.compact (); String.length s + 1000)',
      'stub.c': OCAML_STUB,
    },
  },
  haskell: {
    tool: 'ghc',
    files: {
      'A.hs': `module A where
import B
import Extra
import Foreign.C
import System.Mem
foreign export ccall digits :: CInt -> IO CInt
digits :: CInt -> IO CInt
digits n = performGC >> return (fromIntegral (length (text n) + extra))`,
      'B.hs': `module B where
import qualified Data.Set as Set
text n = concatMap show (Set.toList (Set.fromList [0 .. toInteger n - 1]))`,
    },
    hidden: ['Extra.hs', 'module Extra where\nextra :: Int\nextra = 1000'],
  },
  cobol: {
    tool: 'cobc',
    files: {
      'a.cob': fixed([
        ...['IDENTIFICATION DIVISION. PROGRAM-ID. "digits".', 'DATA DIVISION. WORKING-STORAGE SECTION.'],
        ...['COPY "extra.cpy".', '01 I BINARY-LONG. 01 TOTAL BINARY-LONG.', 'LINKAGE SECTION. 01 N BINARY-LONG.'],
        ...['PROCEDURE DIVISION USING BY VALUE N.', 'MOVE EXTRA TO TOTAL', 'PERFORM VARYING I FROM 0 BY 1 UNTIL I = N'],
        ...['CALL "width" USING I TOTAL END-PERFORM', 'MOVE TOTAL TO RETURN-CODE GOBACK.'],
      ]),
      'b.cob': fixed([
        ...['IDENTIFICATION DIVISION. PROGRAM-ID. "width".', 'DATA DIVISION. WORKING-STORAGE SECTION.'],
        ...['01 SHOWN PIC Z(8)9.', 'LINKAGE SECTION. 01 I BINARY-LONG. 01 TOTAL BINARY-LONG.'],
        ...['PROCEDURE DIVISION USING I TOTAL.', 'MOVE I TO SHOWN'],
        'ADD FUNCTION LENGTH(FUNCTION TRIM(SHOWN)) TO TOTAL GOBACK.',
      ]),
    },
    hidden: ['extra.cpy', fixed(['01 EXTRA BINARY-LONG VALUE 1000.'])],
  },
  crystal: {
    tool: 'crystal',
    files: {
      'a.cr': 'require "./extra"\nfun digits(n : Int32) : Int32\n  s = text(n)\n  GC.collect\n  s.size + EXTRA\nend',
      'b.cr': 'NAMES = (0...100).map(&.to_s)\ndef text(n)\n  NAMES.first(n).join\nend',
    },
    hidden: ['extra.cr', 'EXTRA = 1000'],
  },
  zig: {
    tool: 'zig',
    files: {
      'a.zig': `extern fn width(n: i32) i32;
export fn digits(n: i32) i32 { return if (n == 0) @import("parts/extra.zig").extra else width(n - 1) + digits(n - 1); }`,
      'b.zig': `const std = @import("std");
export fn width(n: i32) i32 {
  const text = std.fmt.allocPrint(std.heap.c_allocator, "{d}", .{n}) catch return -1;
  defer std.heap.c_allocator.free(text);
  return @intCast(text.len);
}`,
    },
    hidden: ['parts/extra.zig', 'pub const extra = 1000;'],
  },
};
