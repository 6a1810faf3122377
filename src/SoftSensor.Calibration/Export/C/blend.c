/* ---- One output of a model with a memory: the blend of its members, and its interval ---- */

/* An estimate may lie this share of the measured range outside it, and be good. */
#define RANGE_MARGIN 0.1

/* The steps over which the recent estimates are averaged, to tell a transient from a steady run. */
#define RECENT_STEPS 8

/* What not knowing the past costs, as a standard deviation at the ages 0, 1, 3, 7 and so on. A cost up to tolerated is
   small, and lasting is a further one that no waiting mends. fades are the steps for which stretches of 1, 2, 4 and so
   on doubtful readings matter. */
typedef struct {
    int count;
    const double *deviations, *fades;
    double tolerated, lasting;
} warm_up;

/* The output was measured from least to greatest, and its members are held between bottom and top. The half-width has a
   weight on: 1, the way above and below the pivot, the recent activity, the members' disagreement, and the distance
   of some taps of the lagged inputs from the histories that the calibration had. */
typedef struct {
    int first_member, member_count;
    const double *shares;
    double present_share, centre, scale, zero, least, greatest, bottom, top, pivot;
    const double *error_weights;
    const warm_up *warming;
    const int *taps;
    const known_region *histories;
} memory_output;

/* of_members is the part of the value that comes from the members. excess is how far beyond the range they would have gone. */
typedef struct {
    double value, of_members, disagreement, variance, excess;
} blended;

static double cost_at(const warm_up *warming, double age)
{
    int after;
    double share;
    if (!(age + 1 < ldexp(1, warming->count))) {
        return 0;
    }
    share = 2 * frexp(age + 1, &after) - 1;
    return warming->deviations[after - 1] * (1 - share) + (after < warming->count ? warming->deviations[after] : 0) * share;
}

/* The cost some steps after a stretch in which nothing was known. A start is a stretch without end. */
static double cost_after(const warm_up *warming, double age, double unknown_steps)
{
    double cost = cost_at(warming, age), known = cost_at(warming, age + unknown_steps);
    return sqrt(fmax(0, SQUARE(cost) - SQUARE(known)));
}

static double steps_to_fade(const warm_up *warming, double length)
{
    int power = 0;
    while (power < warming->count && ldexp(1, power) < length) {
        power++;
    }
    return warming->fades[power];
}

static blended blend(const memory_output *output, const opinion *opinions, double of_present)
{
    blended result = {0, 0, 0, 0, 0};
    double present = (of_present - output->centre) / output->scale, bounded = CLAMP(present, output->bottom, output->top);
    double unbounded = output->present_share * present, squares = output->present_share * SQUARE(bounded);
    double width = output->greatest - output->least;
    for (int index = 0; index < output->member_count; index++) {
        opinion own = opinions[output->first_member + index];
        double share = output->shares[index], value = CLAMP(own.value, output->bottom, output->top);
        result.of_members += share * value;
        result.variance += SQUARE(share) * own.variance;
        unbounded += share * own.value;
        squares += share * SQUARE(value);
    }

    result.value = result.of_members + output->present_share * bounded;
    result.disagreement = sqrt(fmax(0, squares - SQUARE(result.value)));
    result.excess = fmax(0, fmin(fmax(output->least - unbounded, unbounded - output->greatest) - RANGE_MARGIN * width, width));
    return result;
}

/* Moves the recent mean of the estimates, and their recent distance from it, and returns how active they are. */
static double follow_activity(double value, double steps, double *recent)
{
    double pull = isinf(steps) ? 1 : steps / (RECENT_STEPS + steps);
    recent[0] += pull * (value - recent[0]);
    recent[1] += pull * (fabs(value - recent[0]) - recent[1]);
    return recent[1] + fabs(value - recent[0]);
}

static double history_distance(const memory_output *output, const float *lags, real *scratch)
{
    for (int tap = 0; tap < output->histories->dimension; tap++) {
        scratch[tap] = (real)lags[output->taps[tap]];
    }
    return anchor_distance(output->histories, scratch);
}

/* Takes a blend to the output's unit, with its interval. added is the variance of all further doubts. */
static estimate blend_estimate(const memory_output *output, blended own, double activity, double distance, double added)
{
    const double signs[] = {
        1, fmax(0, own.value - output->pivot), fmax(0, output->pivot - own.value), activity, own.disagreement, distance};
    double half_width = 0, further = SQUARE(Z95) * (added + SQUARE(own.excess) + own.variance), below, above;
    estimate result;
    for (size_t sign = 0; sign < sizeof signs / sizeof *signs; sign++) {
        half_width += output->error_weights[sign] * signs[sign];
    }

    /* An interval that spans the output's whole spread need not pass the bounds as well. */
    below = fmin(half_width, fmax(Z95, own.value - output->bottom));
    above = fmin(half_width, fmax(Z95, output->top - own.value));
    result.value = output->centre + output->scale * own.value;
    result.value = result.value < output->zero ? output->zero : result.value;
    result.low = fmax(output->zero, result.value - output->scale * sqrt(SQUARE(below) + further));
    result.high = result.value + output->scale * sqrt(SQUARE(above) + further);
    return result;
}
