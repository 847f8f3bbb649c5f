// The names under which Node exports the functions of V8 that v8.c uses.
#pragma once
#include "cxx.h"

static const char CURRENT_ISOLATE[] = MANGLED("_ZN2v87Isolate10GetCurrentEv", "?GetCurrent@Isolate@v8@@SAPEAV12@XZ");
static const char CURRENT_CONTEXT[] = MANGLED(
    "_ZN2v87Isolate17GetCurrentContextEv",
    "?GetCurrentContext@Isolate@v8@@QEAA?AV?$Local@VContext@v8@@@2@XZ");
static const char FUNCTION_INFO[] = MANGLED(
    "_ZN2v813CFunctionInfoC1ERKNS_9CTypeInfoEjPS2_NS0_19Int64RepresentationE",
    "??0CFunctionInfo@v8@@QEAA@AEBVCTypeInfo@1@IPEBV21@W4Int64Representation@01@@Z");
static const char OLD_FUNCTION_INFO[] = MANGLED(
    "_ZN2v813CFunctionInfoC1ERKNS_9CTypeInfoEjPS2_",
    "??0CFunctionInfo@v8@@QEAA@AEBVCTypeInfo@1@IPEBV21@@Z");
static const char C_FUNCTION[] = MANGLED(
    "_ZN2v89CFunctionC1EPKvPKNS_13CFunctionInfoE",
    "??0CFunction@v8@@QEAA@PEBXPEBVCFunctionInfo@1@@Z");
static const char NEW_TEMPLATE[] = MANGLED(
    "_ZN2v816FunctionTemplate3NewEPNS_7IsolateEPFvRKNS_20FunctionCallbackInfoINS_5ValueEEEENS_5LocalIS4_EENSA_INS_9"
    "SignatureEEEiNS_19ConstructorBehaviorENS_14SideEffectTypeEPKNS_9CFunctionEttt",
    "?New@FunctionTemplate@v8@@SA?AV?$Local@VFunctionTemplate@v8@@@2@PEAVIsolate@2@P6AXAEBV?$FunctionCallbackInfo@V"
    "Value@v8@@@2@@ZV?$Local@VValue@v8@@@2@V?$Local@VSignature@v8@@@2@HW4ConstructorBehavior@2@W4SideEffectType@2@P"
    "EBVCFunction@2@GGG@Z");
static const char TEMPLATE_FUNCTION[] = MANGLED(
    "_ZN2v816FunctionTemplate11GetFunctionENS_5LocalINS_7ContextEEE",
    "?GetFunction@FunctionTemplate@v8@@QEAA?AV?$MaybeLocal@VFunction@v8@@@2@V?$Local@VContext@v8@@@2@@Z");
static const char NEW_BACKING_STORE[] = MANGLED(
    "_ZN2v811ArrayBuffer15NewBackingStoreEPvmPFvS1_mS1_ES1_",
    "?NewBackingStore@ArrayBuffer@v8@@SA?AV?$unique_ptr@VBackingStore@v8@@U?$default_delete@VBackingStore@v8@@@std@"
    "@@std@@PEAX_KP6AX010@Z0@Z");
static const char EMPTY_DELETER[] = MANGLED(
    "_ZN2v812BackingStore12EmptyDeleterEPvmS1_",
    "?EmptyDeleter@BackingStore@v8@@SAXPEAX_K0@Z");
static const char NEW_ARRAY_BUFFER[] = MANGLED(
    "_ZN2v811ArrayBuffer3NewEPNS_7IsolateESt10shared_ptrINS_12BackingStoreEE",
    "?New@ArrayBuffer@v8@@SA?AV?$Local@VArrayBuffer@v8@@@2@PEAVIsolate@2@V?$shared_ptr@VBackingStore@v8@@@std@@@Z");
static const char BACKING_STORE_OF[] = MANGLED(
    "_ZN2v811ArrayBuffer15GetBackingStoreEv",
    "?GetBackingStore@ArrayBuffer@v8@@QEAA?AV?$shared_ptr@VBackingStore@v8@@@std@@XZ");
static const char GLOBALIZE_VALUE[] = MANGLED(
    "_ZN2v812api_internal18GlobalizeReferenceEPNS_8internal7IsolateEm",
    "?GlobalizeReference@api_internal@v8@@YAPEA_KPEAVIsolate@internal@2@_K@Z");
static const char GLOBALIZE_HANDLE[] = MANGLED(
    "_ZN2v812api_internal18GlobalizeReferenceEPNS_8internal7IsolateEPm",
    "?GlobalizeReference@api_internal@v8@@YAPEA_KPEAVIsolate@internal@2@PEA_K@Z");
static const char BEGIN_TRY[] = MANGLED("_ZN2v88TryCatchC1EPNS_7IsolateE", "??0TryCatch@v8@@QEAA@PEAVIsolate@1@@Z");
static const char END_TRY[] = MANGLED("_ZN2v88TryCatchD1Ev", "??1TryCatch@v8@@QEAA@XZ");
static const char CALL_FUNCTION[] = MANGLED(
    "_ZN2v88Function4CallENS_5LocalINS_7ContextEEENS1_INS_5ValueEEEiPS5_",
    "?Call@Function@v8@@QEAA?AV?$MaybeLocal@VValue@v8@@@2@V?$Local@VContext@v8@@@2@V?$Local@VValue@v8@@@2@HQEAV52@@"
    "Z");
