/* Declared only, so that a program may include this and the linker names a function that it uses. */
#pragma once
typedef long jmp_buf[8], sigjmp_buf[8];
int setjmp(jmp_buf);
_Noreturn void longjmp(jmp_buf, int);
