#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#define __need_size_t
#include <stddef.h>

typedef long ssize_t, off_t, time_t, clock_t, suseconds_t, blksize_t, blkcnt_t;
typedef unsigned long dev_t, ino_t, nlink_t, u_long, ulong, u_int64_t;
typedef int pid_t, clockid_t;
typedef unsigned mode_t, uid_t, gid_t, id_t, useconds_t, u_int, uint, u_int32_t;
typedef unsigned short u_short, ushort, u_int16_t;
typedef unsigned char u_char, u_int8_t;

// Programs count on these, which come with glibc's.
typedef __INT8_TYPE__ int8_t;
typedef __INT16_TYPE__ int16_t;
typedef __INT32_TYPE__ int32_t;
typedef __INT64_TYPE__ int64_t;

#endif
