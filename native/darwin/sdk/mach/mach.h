#pragma once

typedef unsigned long vm_address_t;
typedef int vm_prot_t;

#define KERN_SUCCESS 0
#define VM_FLAGS_ANYWHERE 0x1
#define VM_INHERIT_SHARE 0

extern unsigned mach_task_self_;
#define mach_task_self() mach_task_self_

int vm_remap(unsigned to_task, vm_address_t *to, unsigned long size, vm_address_t mask, int flags, unsigned from_task,
             vm_address_t from, unsigned copy, vm_prot_t *access, vm_prot_t *most_access, unsigned inheritance);
