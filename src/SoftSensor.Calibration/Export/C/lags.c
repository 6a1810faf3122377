/* ---- The inputs' past. Time is counted in the model's usual steps, and values are standardised. ---- */

/* A step may be this much too long before it is cut up, so that a clock's jitter costs nothing. */
#define JITTER 0.1

/* What one member makes of an output, with its own doubt of that. */
typedef struct {
    double value, variance;
} opinion;

/* Steps without end give the steady state. At a start, the past is unknown. */
typedef struct {
    double steps;
    int is_start;
} move;

/* First-order lags in a row, for some signals side by side. The states are the signals, and then each stage's. */
static void advance_lags(float *states, int width, int stages, const float *rates, double steps, const float *signals)
{
    for (int stage = stages; stage > 0; stage--) {
        float pull = fminf(rates[stage - 1] * (float)steps, 1 + (float)JITTER), *own = states + stage * width;
        for (int at = 0; at < width; at++) {
            own[at] = isinf(steps) ? signals[at] : own[at] + pull * (own[at - width] - own[at]);
        }
    }
    memcpy(states, signals, sizeof(float) * (size_t)width);
}

/* Asks every member of every output. It is written out with the weights. */
static void ask_members(name_past *past, move moved, opinion *opinions);
