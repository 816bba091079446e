/* Ctrl-C, SIGTERM and SIGHUP end the process at once, except while it is writing a file. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

/* Installs the handler, and makes a write past `ulimit -f` an error instead of a signal. */
void signals_start(void);

/* Puts off those signals until signals_release(). */
void signals_hold(void);

/* Dies by any signal that came since signals_hold(). */
void signals_release(void);

#endif
