/** The answers to `__has_attribute` and its kin. */
import type { Target } from '../../types/target.js';

const STANDARD_ATTRIBUTES = new Map([
  ['deprecated', 201904],
  ['fallthrough', 201904],
  ['maybe_unused', 201904],
  ['nodiscard', 202003],
]);

const GNU_ATTRIBUTES = ` access alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup cold
 common const constructor copy deprecated designated_init destructor error externally_visible fallthrough flatten format
 format_arg gnu_inline hot ifunc leaf malloc may_alias mode no_address_safety_analysis no_icf no_instrument_function
 no_profile_instrument_function no_reorder no_sanitize no_sanitize_address no_sanitize_coverage no_sanitize_thread
 no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector noclone nocommon noinit noinline noipa nonnull
 nonstring noplt noreturn nothrow optimize packed patchable_function_entry persistent pure retain returns_nonnull
 returns_twice scalar_storage_order section sentinel simd stack_protect symver tainted_args target target_clones
 tls_model transparent_union unavailable uninitialized unused used vector_size visibility volatile warn_if_not_aligned
 warn_unused warn_unused_result warning weak weakref zero_call_used_regs `;

const X64_ATTRIBUTES = ` cdecl cf_check fastcall force_align_arg_pointer function_return gcc_struct indirect_branch
 indirect_return interrupt ms_abi ms_hook_prologue ms_struct naked no_caller_saved_registers nocf_check regparm
 sseregparm stdcall sysv_abi thiscall `;

/** clang's names for the parts of C11 and later that we have. */
const FEATURES = ` c_alignas c_alignof c_atomic c_generic_selections c_static_assert c_thread_local c_fixed_enum
 attribute_deprecated_with_message attribute_unavailable_with_message enumerator_attributes `;

export const CLANG_OPERATORS = [
  '__has_feature',
  '__has_extension',
  '__has_warning',
  '__has_declspec_attribute',
  '__building_module',
  '__is_target_arch',
  '__is_target_os',
  '__is_target_vendor',
  '__is_target_environment',
  '__is_target_variant_os',
  '__is_target_variant_environment',
];

function lists(list: string, name: string): boolean {
  return list.includes(` ${name} `) || list.includes(` ${name}\n`);
}

function bare(name: string): string {
  return name.replace(/^__(.+)__$/, '$1');
}

/** With `standard`, it is asked of the `[[name]]` form, in which a GNU attribute needs `gnu::`. */
export function attributeVersion(written: string, standard: boolean, target: Target): number {
  const [name = '', scope] = written.split('::').map(bare).reverse();
  const version = scope === undefined ? STANDARD_ATTRIBUTES.get(name) : undefined;
  if (version) return version;
  if (scope === undefined ? standard : scope !== 'gnu') return 0;
  const windows = target.os === 'win32' && lists(' dllexport dllimport selectany shared ', name);
  return Number(windows || lists(GNU_ATTRIBUTES, name) || (target.arch === 'x64' && lists(X64_ATTRIBUTES, name)));
}

/** `undefined` if `operator` is not one of clang's. */
export function clangAnswer(operator: string, operand: string, target: Target): boolean | undefined {
  switch (operator) {
    case '__has_feature':
    case '__has_extension':
      return lists(FEATURES, bare(operand));
    case '__has_declspec_attribute':
      return target.os === 'win32' && attributeVersion(operand, false, target) > 0;
    case '__is_target_arch':
      return lists(target.arch === 'x64' ? ' x86_64 ' : ' arm64 aarch64 ', operand);
    case '__is_target_os':
      return lists({ darwin: ' darwin macos macosx ', linux: ' linux ', win32: ' windows ' }[target.os], operand);
    case '__is_target_vendor':
      return target.os === 'darwin' && operand === 'apple';
    default:
      return CLANG_OPERATORS.includes(operator) ? false : undefined;
  }
}
