#pragma once
#include_next <stdio.h>

void flockfile(FILE *);
int ftrylockfile(FILE *);
void funlockfile(FILE *);
