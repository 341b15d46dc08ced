#pragma once
#include_next <unistd.h>

/* This gives the block size. */
#define _SC_LEVEL1_DCACHE_LINESIZE 190
