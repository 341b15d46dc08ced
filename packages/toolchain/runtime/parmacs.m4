m4_divert(-1)
The ANL macros (PARMACS) that SPLASH programs are written in, over POSIX threads.

m4 runs with -P, so its own macros begin with m4_ and leave C's names alone. The quotes are
strings that no source holds. Every expansion is one line, and a statement is a block, since the
programs put a semicolon after some uses and not after others.

m4_changequote(<<|,|>>)
m4_changecom()

m4_define(<<|MAIN_ENV|>>, <<||>>)
m4_define(<<|EXTERN_ENV|>>, <<||>>)
m4_define(<<|MAIN_INITENV|>>, <<|{}|>>)
m4_define(<<|MAIN_END|>>, <<|{exit(0);}|>>)

With a count, the caller is the last of that many processes. Without, it starts just one.
m4_define(<<|CREATE|>>, <<|m4_ifelse(<<|$2|>>, <<||>>,
  <<|{__floe_create((void *)($1));}|>>,
  <<|{for (long __floe_left = ($2); __floe_left > 1; __floe_left--) __floe_create((void *)($1)); $1();}|>>)|>>)
m4_define(<<|WAIT_FOR_END|>>, <<|{__floe_wait_for_end();}|>>)

The mark after an allocation becomes a semicolon if a statement follows it.
m4_define(<<|G_MALLOC|>>, <<|malloc($1)__floe_allocated|>>)
m4_define(<<|NU_MALLOC|>>, <<|malloc($1)__floe_allocated|>>)
m4_define(<<|G_FREE|>>, <<|{free($1);}|>>)
m4_define(<<|CLOCK|>>, <<|{($1) = __floe_microseconds();}|>>)

m4_define(<<|BARDEC|>>, <<|pthread_barrier_t $1;|>>)
m4_define(<<|BARINIT|>>, <<|{pthread_barrier_init(&($1), 0, m4_ifelse(<<|$2|>>, <<||>>, 1, <<|$2|>>));}|>>)
m4_define(<<|BARRIER|>>, <<|m4_ifelse(<<|$2|>>, <<||>>, <<|{pthread_barrier_wait(&($1));}|>>, <<|{__floe_barrier(&($1), $2);}|>>)|>>)

m4_define(<<|LOCKDEC|>>, <<|pthread_mutex_t $1;|>>)
m4_define(<<|LOCKINIT|>>, <<|{pthread_mutex_init(&($1), 0);}|>>)
m4_define(<<|LOCK|>>, <<|{pthread_mutex_lock(&($1));}|>>)
m4_define(<<|UNLOCK|>>, <<|{pthread_mutex_unlock(&($1));}|>>)

m4_define(<<|ALOCKDEC|>>, <<|pthread_mutex_t $1[$2];|>>)
m4_define(<<|ALOCKINIT|>>, <<|{for (long __floe_at = 0; __floe_at < ($2); __floe_at++) pthread_mutex_init(&($1)[__floe_at], 0);}|>>)
m4_define(<<|ALOCK|>>, <<|{pthread_mutex_lock(&($1)[$2]);}|>>)
m4_define(<<|AULOCK|>>, <<|{pthread_mutex_unlock(&($1)[$2]);}|>>)
m4_define(<<|AGETL|>>, <<|(($1)[$2])|>>)

A pause is a flag: every waiter passes from when it is set until it is cleared.
m4_define(<<|PAUSEDEC|>>, <<|__floe_pause $1;|>>)
m4_define(<<|PAUSEINIT|>>, <<|{__floe_pause_init(&($1));}|>>)
m4_define(<<|SETPAUSE|>>, <<|{__floe_pause_set(&($1), 1);}|>>)
m4_define(<<|CLEARPAUSE|>>, <<|{__floe_pause_set(&($1), 0);}|>>)
m4_define(<<|WAITPAUSE|>>, <<|{__floe_pause_wait(&($1));}|>>)

m4_define(<<|CONDVARDEC|>>, <<|pthread_cond_t $1;|>>)
m4_define(<<|CONDVARINIT|>>, <<|{pthread_cond_init(&($1), 0);}|>>)
m4_define(<<|CONDVARWAIT|>>, <<|{pthread_cond_wait(&($1), &($2));}|>>)
m4_define(<<|CONDVARSIGNAL|>>, <<|{pthread_cond_signal(&($1));}|>>)
m4_define(<<|CONDVARBCAST|>>, <<|{pthread_cond_broadcast(&($1));}|>>)

m4_define(<<|RELEASE_FENCE|>>, <<|{atomic_thread_fence(memory_order_release);}|>>)
m4_define(<<|ACQUIRE_FENCE|>>, <<|{atomic_thread_fence(memory_order_acquire);}|>>)
m4_define(<<|FULL_FENCE|>>, <<|{atomic_thread_fence(memory_order_seq_cst);}|>>)

m4_define(<<|SPLASH3_ROI_BEGIN|>>, <<|{floe_start_measuring();}|>>)
m4_define(<<|SPLASH3_ROI_END|>>, <<|{floe_stop_measuring();}|>>)

m4_changecom(<<|/*|>>, <<|*/|>>)
m4_divert(0)m4_dnl
