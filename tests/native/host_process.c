/* What the header promises about signals, fork and dlclose: host_process LIBRARY MODEL STATE_FILE */
#undef NDEBUG
#include <assert.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "softsensor.h"

#define CALL(name) ((__typeof__(&name))dlsym(library, #name))

enum { PATIENCE_SECONDS = 30 };

static void *library;
static softsensor *sensor;
static const char *model, *state;
static char error[256];
static double inputs[] = {80, 1000, 25, 5, 2200, 15, 1600}, estimates[9];

static void estimates_well(void) {
    sensor = CALL(softsensor_open)(model, error, sizeof error);
    assert(CALL(softsensor_update)(sensor, 0, inputs, estimates) == SOFTSENSOR_GOOD);
}

static void only_estimates(void) {
    /* Often enough that a refusal which allocated would start a collection. */
    for (int repeat = 0; repeat < 1000000; repeat++) {
        assert(CALL(softsensor_open)(model, error, sizeof error) == NULL && strstr(error, "forked"));
    }
    for (int repeat = 0; repeat < 100000; repeat++) {
        inputs[0] = repeat % 2 ? 80 : 1e9;
        assert(CALL(softsensor_update)(sensor, 1, inputs, estimates) == (repeat % 2 ? SOFTSENSOR_GOOD : SOFTSENSOR_BAD));
    }
    assert(CALL(softsensor_add_reference)(sensor, 1, inputs, estimates) == SOFTSENSOR_WRONG_CALL);
    error[0] = 0;
    assert(CALL(softsensor_save)(sensor, state, error, sizeof error) == SOFTSENSOR_WRONG_CALL && strstr(error, "forked"));
    CALL(softsensor_close)(sensor);
}

static void end_well(int number) { _exit(number == SIGSEGV ? 0 : 1); }

static void keeps_its_handler(void) {
    signal(SIGSEGV, end_well);
    estimates_well();
    *(volatile int *)(size_t)8 = 0;
    abort();
}

static void takes_only_the_listed_signals(void) {
    struct sigaction before[NSIG] = {0}, after;
    for (int number = 1; number < NSIG; number++) sigaction(number, NULL, &before[number]);
    estimates_well();
    for (int number = 1; number < NSIG; number++) {
        if (sigaction(number, NULL, &after) != 0) continue;
        int is_handled = number == SIGSEGV || number == SIGFPE || number == SIGRTMIN;
        assert(number == SIGPIPE ? after.sa_handler == SIG_IGN : (after.sa_handler != before[number].sa_handler) == is_handled);
    }
}

static void in_child(void (*check)(void)) {
    int status;
    if (fork() == 0) {
        alarm(PATIENCE_SECONDS);
        check();
        exit(0);
    }
    assert(wait(&status) > 0 && status == 0);
}

int main(int argc, char **argv) {
    assert(argc == 4);
    model = argv[2];
    state = argv[3];
    assert((library = dlopen(argv[1], RTLD_NOW)) != NULL);
    in_child(estimates_well);
    in_child(keeps_its_handler);
    in_child(takes_only_the_listed_signals);

    estimates_well();
    in_child(only_estimates);
    assert(CALL(softsensor_update)(sensor, 1, inputs, estimates) == SOFTSENSOR_GOOD);

    assert(dlclose(library) == 0);
    sleep(1);
    assert((library = dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD)) != NULL);
    estimates_well();
    return dlclose(library);
}
