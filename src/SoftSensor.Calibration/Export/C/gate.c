/* ---- Doing without an input. An output takes on a doubt as a wider interval and no flag, while that adds little. ---- */

/* An input that has failed may be this many of its standard deviations from the value that stands in for it. */
#define FAILED_DEVIATIONS 2

/* How far a standard deviation of an input moves each output, for how long it may be blank, and how far it then moves. */
typedef struct {
    const double *effects;
    double blank_steps, blank_change, typical;
} input_use;

/* The doubts of one reading. Without uses, every input counts. */
typedef struct {
    const input_use *uses;
    const double *budgets;
    double variances[FITTED_OUTPUT_COUNT];
    uint8_t is_held[FITTED_INPUT_COUNT], is_charged[FITTED_INPUT_COUNT], is_excused[FITTED_INPUT_COUNT][FITTED_OUTPUT_COUNT];
} doubts;

static double variance_with(const doubts *gate, int input, double deviations, int output)
{
    return gate->variances[output] + SQUARE(deviations * gate->uses[input].effects[output]);
}

/* An input that keeps its flag widens the interval only if it is held, since a value that is used may well be right. */
static void charge(doubts *gate, int input, double deviations)
{
    gate->is_charged[input] = 1;
    for (int output = 0; output < FITTED_OUTPUT_COUNT; output++) {
        double sum = variance_with(gate, input, deviations, output);
        gate->is_excused[input][output] = sum <= gate->budgets[output];
        if (gate->is_excused[input][output] || gate->is_held[input]) {
            gate->variances[output] = sum;
        }
    }
}

static int excuses(doubts *gate, int input, int output)
{
    if (!gate->uses || input >= FITTED_INPUT_COUNT) {
        return 0;
    }
    if (!gate->is_charged[input]) {
        charge(gate, input, FAILED_DEVIATIONS);
    }
    return gate->is_excused[input][output];
}

static int can_all_bear(const doubts *gate, int input)
{
    int bear = 1;
    for (int output = 0; output < FITTED_OUTPUT_COUNT; output++) {
        bear &= variance_with(gate, input, FAILED_DEVIATIONS, output) <= gate->budgets[output];
    }
    return bear;
}

/* Puts the last usable value in the place of each input that can be done without, and remembers the usable ones. */
static void admit(doubts *gate, const input_range *ranges, name_past *past, double steps, double *inputs)
{
    /* However little each input matters, a reading that has lost most of them is none. */
    int spare = FITTED_INPUT_COUNT / 2;
    for (int input = 0; gate->uses && input < FITTED_INPUT_COUNT; input++) {
        const input_use *use = gate->uses + input;
        double value = inputs[input], age = past->held_ages[input] += steps;
        int is_usual_blank = !isfinite(value) && use->blank_steps > 0 && age <= use->blank_steps;
        if (is_usual_blank || (!is_within(ranges + input, value) && can_all_bear(gate, input) && spare-- > 0)) {
            inputs[input] = past->held[input];
            gate->is_held[input] = 1;
            charge(gate, input, is_usual_blank ? use->blank_change : FAILED_DEVIATIONS);
        } else if (isfinite(value) && !is_far(ranges + input, value)) {
            past->held[input] = value;
            past->held_ages[input] = 0;
        }
    }
}

/* Raises flags for the outputs that cannot do without an input, and returns whether there are any. */
static int flag_users(doubts *gate, int input, uint32_t flags, verdict *found)
{
    int has_users = 0;
    for (int output = 0; flags && output < FITTED_OUTPUT_COUNT; output++) {
        if (!excuses(gate, input, output)) {
            flag_output(found, output, flags, NAME_UNCERTAIN);
            has_users = 1;
        }
    }
    return has_users;
}
