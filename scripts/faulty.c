// A model that fails at 1% of its runs, for soak.py and the tests under Slurm. It needs Linux.
//
//   faulty          speaks the protocol of --program
//   faulty FILE     performs one run of a --command; FILE holds the cell and the seed, as in "42 1758"
//
// Its parameter, cell, goes from 0 to 99, and its metric, value, is 1000 * cell + seed % 1000. A run fails if
// cell + value is a multiple of 100, as for cell 42 and the seed above, whose value is 42758. All points of a rep have
// the same seed, so exactly one of each hundred runs fails. The cell also says how:
//
//   cell % 4   the run                           its cause
//   0          exits with code 3                 exit
//   1          crashes                           signal
//   2          starts a child, and both hang     timeout
//   3          prints 2 MB that is no answer     bad-answer
//
// Compiled with -DMENDED, it never fails. If FAULTY_LOG names a file, each run first adds its value to that.

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef MENDED
#define MENDED 0
#endif

// A run is long enough that a sweep can be killed on the way, and so short that requests are still sent ahead.
#define RUN_US 4000
// A hang outlasts every check, but does not stay for ever if a check is itself killed.
#define HANG_S 600
#define BABBLED_LINES 50000

// All lines have the same length, so the size of the log tells how many runs were tried.
static void log_attempt(long long value) {
  const char *path = getenv("FAULTY_LOG");
  if (path == NULL) return;
  int log = open(path, O_WRONLY | O_APPEND | O_CREAT, 0666);
  dprintf(log, "%5lld\n", value);
  close(log);
}

static void crash(void) {
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  raise(SIGSEGV);
}

// The child leaves the process group, so a signal to that group does not end it. The checks know it by its name.
static void hang(void) {
  if (fork() == 0) {
    setsid();
    prctl(PR_SET_NAME, "hanging-child");
  }
  sleep(HANG_S);
  _exit(0);
}

static void babble(void) {
  for (int line = 0; line < BABBLED_LINES; line++) puts("this line is forty bytes of no meaning.");
}

static void perform(long long cell, long long seed) {
  long long value = 1000 * cell + seed % 1000;
  log_attempt(value);
  usleep(RUN_US);
  if (MENDED || (cell + value) % 100 != 0) {
    printf("{\"value\": %lld}\n", value);
    return;
  }
  fprintf(stderr, "failing to say %lld\n", value);
  switch (cell % 4) {
    case 0: exit(3);
    case 1: crash(); break;
    case 2: hang(); break;
    case 3: babble(); break;
  }
}

static long long number_after(const char *request, const char *key) {
  return atoll(strstr(request, key) + strlen(key));
}

static int serve(void) {
  puts("{\"name\": \"faulty\", \"params\": [{\"name\": \"cell\", \"type\": \"int\"}], "
       "\"metrics\": [{\"name\": \"value\"}]}");
  char request[256];
  while (fflush(stdout) == 0 && fgets(request, sizeof request, stdin) != NULL) {
    perform(number_after(request, "\"cell\":"), number_after(request, "\"seed\":"));
  }
  return 0;
}

static int run_once(const char *path) {
  long long cell, seed;
  FILE *file = fopen(path, "r");
  if (file == NULL || fscanf(file, "%lld %lld", &cell, &seed) != 2) {
    fprintf(stderr, "%s must hold a cell and a seed\n", path);
    return 2;
  }
  const char *threads = getenv("OMP_NUM_THREADS");
  fprintf(stderr, "threads: %s\n", threads == NULL ? "any" : threads);
  perform(cell, seed);
  return 0;
}

int main(int argc, char **argv) { return argc > 1 ? run_once(argv[1]) : serve(); }
