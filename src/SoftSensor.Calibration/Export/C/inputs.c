/* ---- The checks of a reading's inputs ---- */

/* Inputs that explain a contradiction within odds of 20 to 1 cannot be told apart. This is twice the logarithm of 20. */
#define INDISTINCT_EVIDENCE 5.991464547107982

/* How many standard deviations a working instrument may be from what the others predict. */
#define WORKING_DEVIATIONS 2.15625

/* Instruments fail one or two at a time. When more disagree, it is the process that has left its calibration. */
#define MAX_FAULTS (FITTED_INPUT_COUNT < 8 ? 1 : FITTED_INPUT_COUNT / 4)

/* The model vouches for values from lower to upper, and still estimates up to max_excess outside. A text has only levels. */
typedef struct {
    double lower, upper, max_excess;
    int levels;
} input_range;

/* An input's mean and standard deviation, and how many of those it may differ from what the others predict. */
typedef struct {
    double centre, scale, limit;
} input_relation;

/* precision is the inverse of the inputs' correlations. relations is NULL if no input can be contradicted. */
typedef struct {
    const input_range *ranges;
    const input_relation *relations;
    const real *precision;
} input_checks;

static int is_within(const input_range *range, double value)
{
    return isfinite(value) && value >= range->lower && value <= range->upper;
}

static int is_far(const input_range *range, double value)
{
    return fmax(range->lower - value, value - range->upper) > range->max_excess;
}

/* Takes one input out of the precision, which leaves the relations among the rest. */
static void set_aside(int input, uint32_t *findings, real *reduced)
{
    const real *own = reduced + input * FITTED_INPUT_COUNT;
    findings[input] |= NAME_INPUT_SUSPECT;
    for (int other = 0; other < FITTED_INPUT_COUNT; other++) {
        if (!(findings[other] & NAME_INPUT_SUSPECT)) {
            real *row = reduced + other * FITTED_INPUT_COUNT, factor = row[input] / own[input];
            for (int column = 0; column < FITTED_INPUT_COUNT; column++) {
                row[column] -= factor * own[column];
            }
            row[input] = 0;
        }
    }
}

/* An input's squared residual over its variance, or 0 if it is within its limit. */
static double evidence_against(const input_checks *checks, int input, const real *standardised, const real *reduced)
{
    const real *row = reduced + input * FITTED_INPUT_COUNT;
    double precision = (double)row[input], residual = (double)dot(row, standardised, FITTED_INPUT_COUNT) / precision;

    /* With fewer inputs to predict it from, the residual of a working instrument is larger. */
    double loosening = sqrt(1 / precision) - sqrt(1 / (double)checks->precision[input * FITTED_INPUT_COUNT + input]);
    return fabs(residual) > checks->relations[input].limit + WORKING_DEVIATIONS * loosening ? SQUARE(residual) * precision : 0;
}

static void find_suspects(const input_checks *checks, const double *inputs, uint32_t *findings, real *reduced)
{
    real standardised[FITTED_INPUT_COUNT];
    double evidence[FITTED_INPUT_COUNT];
    memcpy(reduced, checks->precision, sizeof(real) * FITTED_INPUT_COUNT * FITTED_INPUT_COUNT);
    for (int input = 0; input < FITTED_INPUT_COUNT; input++) {
        double deviations = (inputs[input] - checks->relations[input].centre) / checks->relations[input].scale;
        standardised[input] = (real)CLAMP(deviations, -1e6, 1e6);
    }

    for (int fault = 0; fault < MAX_FAULTS; fault++) {
        double strongest = 0;
        for (int input = 0; input < FITTED_INPUT_COUNT; input++) {
            evidence[input] = findings[input] & NAME_INPUT_SUSPECT ? 0 : evidence_against(checks, input, standardised, reduced);
            strongest = fmax(strongest, evidence[input]);
        }
        if (!(strongest > 0)) {
            return;
        }
        for (int input = 0; input < FITTED_INPUT_COUNT; input++) {
            if (evidence[input] > fmax(0, strongest - INDISTINCT_EVIDENCE)) {
                set_aside(input, findings, reduced);
            }
        }
    }
}

/* Writes each input's flags, and returns whether an estimate can be made at all. */
static int check_inputs(const input_checks *checks, const double *inputs, uint32_t *findings, real *scratch)
{
    int is_usable = 1;
    for (int input = 0; input < FITTED_INPUT_COUNT; input++) {
        const input_range *range = checks->ranges + input;
        double value = inputs[input];
        if (!isfinite(value)) {
            findings[input] = NAME_INPUT_MISSING;
        } else if (range->levels > 0) {
            findings[input] = value >= 0 && value < range->levels && value <= floor(value) ? 0 : NAME_UNKNOWN_LEVEL;
        } else {
            findings[input] = is_within(range, value) ? 0 : NAME_OUT_OF_RANGE;
        }
        is_usable &= !findings[input] || (findings[input] == NAME_OUT_OF_RANGE && !is_far(range, value));
    }

    if (is_usable && checks->relations) {
        find_suspects(checks, inputs, findings, scratch);
    }
    return is_usable;
}
