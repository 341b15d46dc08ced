/* Declared only, so that a program may include this and the linker names a function that it uses. */
#pragma once
#include <sys/types.h>
pid_t wait(int *);
pid_t waitpid(pid_t, int *, int);
