/* Runs exported C named "unit" on a file of doubles: the time, the inputs and any conditions of each reading.
   For each it writes the estimates, the quality, the flags and each output's own quality. On Arm it prints the stack's depth. */
#include <stdio.h>

#include "unit.h"

static unit_state state;
static double reading[1 + UNIT_INPUTS + UNIT_CONDITIONS], results[4 * UNIT_OUTPUTS + 2];

#ifdef __arm__
enum { PAINTED_WORDS = 8192, PAINT = 0x5aa55aa5 };
static int deepest;

static int update(void)
{
    volatile uint32_t *top;
    int quality, depth = PAINTED_WORDS;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int word = 1; word <= PAINTED_WORDS; word++) {
        top[-word] = PAINT;
    }
    quality = unit_update(&state, reading[0], reading + 1, results);
    while (top[-depth] == PAINT) {
        depth--;
    }
    deepest = depth > deepest ? depth : deepest;
    return quality;
}
#else
static const int deepest = 0;

static int update(void)
{
    return unit_update(&state, reading[0], reading + 1, results);
}
#endif

int main(void)
{
    FILE *in = fopen("readings", "rb"), *out = fopen("results", "wb");
    if (!in || !out || unit_update(NULL, 0, reading, results) != UNIT_WRONG_CALL) {
        return 1;
    }

    unit_reset(&state);
    while (fread(reading, sizeof reading, 1, in) == 1) {
#if UNIT_CONDITIONS > 0
        for (int column = 0; column < UNIT_CONDITIONS; column++) {
            state.conditions[column] = reading[1 + UNIT_INPUTS + column];
        }
#endif
        results[3 * UNIT_OUTPUTS] = update();
        results[3 * UNIT_OUTPUTS + 1] = state.flags;
        for (int output = 0; output < UNIT_OUTPUTS; output++) {
            results[3 * UNIT_OUTPUTS + 2 + output] = state.qualities[output];
        }
        fwrite(results, sizeof results, 1, out);
    }

    printf("%d %d\n", (int)sizeof state, 4 * deepest);
    for (int input = 0; input < UNIT_INPUTS; input++) {
        printf("%s%c", unit_input_names[input], 0x1f);
    }
    return fclose(in) | fclose(out);
}
