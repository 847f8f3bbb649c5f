/** Samples as JavaScript passes them to Ferrule, and as it must get them back. */
import assert from 'node:assert/strict';
import { Pointer, pointer } from 'ferrule';
import { isAggregate, isPositional, membersOf } from './model.js';
import { build } from './notation.js';

function typedArrayOf(element, samples) {
  const { kind, bits, signed } = element;
  const big = kind === 'integer' && bits === 64;
  const Kind =
    globalThis[`${kind === 'float' ? 'Float' : `${big ? 'Big' : ''}${signed ? 'Int' : 'Uint'}`}${bits}Array`];
  return Kind?.from(samples, ({ value }) => (big ? value : Number(value)));
}

function fill(object, { parts }, targets) {
  for (const part of parts) {
    if (part.member.role === 'anonymous') fill(object, part, targets);
    else object[part.member.key] = toJavaScript(part, targets);
  }
  return object;
}

/** `targets` are the bound functions that code pointers point to. */
export function toJavaScript(sample, targets) {
  const { type, value, form, parts } = sample;
  if (value === null) return null;
  switch (type.kind) {
    case 'integer':
    case 'enum':
      return form === 'name' ? sample.name : form === 'number' ? Number(value) : value;
    case 'pointer':
      return form === 'buffer' ? typedArrayOf(type.to, value) : pointer(value, build(type.to));
    case 'code':
      return targets[value];
    case 'complex':
      return { re: parts[0].value, im: parts[1].value };
    case 'vector':
    case 'array':
      return (
        (form === 'buffer' && typedArrayOf(type.element, parts)) || parts.map((part) => toJavaScript(part, targets))
      );
    case 'struct':
    case 'union':
      return fill(type.kind === 'struct' && isPositional(type) ? [] : {}, sample, targets);
    default:
      return value;
  }
}

function same(actual, expected, where) {
  if (!Object.is(actual, expected))
    assert.fail(`${where} is the ${typeof actual} ${actual}, not the ${typeof expected} ${expected}`);
}

function comparePointer(actual, { value }, where) {
  same(actual instanceof Pointer, true, `whether ${where} is a Pointer`);
  if (typeof value === 'bigint') same(actual.address, value, where);
  else for (const [index, element] of value.entries()) compare(actual.at(index).value, element, `${where}[${index}]`);
}

function compareMembers(actual, { parts }, where, live) {
  for (const part of parts) {
    const { role, key } = part.member;
    if (role === 'anonymous') compareMembers(actual, part, where, live);
    else compare(actual[key], part, `${where}.${key}`, live);
  }
}

/** Throws unless `actual` is the sample's value, with the type that the documentation promises. */
export function compare(actual, sample, where, live = false) {
  const { type, value, parts } = sample;
  if (value === null) {
    same(actual, null, where);
  } else if (isAggregate(type)) {
    if (!live && type.kind === 'struct' && isPositional(type)) {
      same(Array.isArray(actual) && actual.length, membersOf(type).filter(({ key }) => key).length, `${where}.length`);
    }
    same(typeof actual, 'object', `the type of ${where}`);
    compareMembers(actual, sample, where, live);
  } else if (type.kind === 'complex') {
    same(actual.re, parts[0].value, `${where}.re`);
    same(actual.im, parts[1].value, `${where}.im`);
  } else if (parts !== undefined) {
    // A view of a flexible or zero-length array reaches as far as the memory does.
    if (!live || parts.length > 0) same(actual.length, parts.length, `${where}.length`);
    for (const [index, part] of parts.entries()) compare(actual[index], part, `${where}[${index}]`, live);
  } else if (type.kind === 'pointer') {
    comparePointer(actual, sample, where);
  } else if (type.kind === 'code') {
    same(actual(100), 100 + value, `${where}(100)`);
  } else {
    const isBig = type.kind === 'integer' && !type.isSize && (type.bits > 32 || type.big);
    same(actual, typeof value === 'bigint' && !isBig ? Number(value) : value, where);
  }
}
