/* ---- What a reading's time means ---- */

/* A time beyond this is no time. */
#define MAX_SECONDS 1e30

/* This many older readings in a row show that the clock was set back for good, as when a timer wraps. */
#define READINGS_TO_FOLLOW 8

typedef enum { ALONE, START, ADVANCE, REPEAT, OLDER, SET_BACK } step_kind;

/* For an older reading, seconds are those since the older one before it, or 0. */
typedef struct {
    step_kind kind;
    double seconds;
} time_step;

static time_step take_time(name_state *state, double seconds, verdict *found)
{
    time_step step = {ALONE, 0};
    int older_count = state->older_count;
    state->older_count = 0;
    if (!(fabs(seconds) < MAX_SECONDS)) {
        return step;
    }

    if (!state->has_time) {
        step.kind = START;
    } else if (seconds >= state->seconds) {
        step.seconds = seconds - state->seconds;
        step.kind = step.seconds > 0 ? ADVANCE : REPEAT;
    } else {
        int goes_on = older_count > 0 && seconds >= state->older_seconds;
        step.seconds = goes_on ? seconds - state->older_seconds : 0;
        older_count = goes_on ? older_count + (step.seconds > 0) : 1;
        if (older_count < READINGS_TO_FOLLOW) {
            flag_all(found, NAME_OUT_OF_ORDER, NAME_UNCERTAIN);
            state->older_count = older_count;
            state->older_seconds = seconds;
            step.kind = OLDER;
            return step;
        }
        step.kind = SET_BACK;
    }

    state->has_time = 1;
    state->seconds = seconds;
    return step;
}
