/* ---- A model of steady points ---- */

/* A model can be sure of itself far outside its data. So the interval grows with the distance, in standard deviations. */
#define ADDED_DEVIATION(distance) fmin(1, 0.25 * (distance))

/* An input that is out of range, and this many standard deviations from what the others allow, is absurd. */
#define MAX_DISTANCE_OUTSIDE 25

/* A number, or with a level of 0 or more the indicator of that level, and the scale that the model works in. */
typedef struct {
    int input, level;
    double centre, scale;
} coordinate;

/* Points of the calibration, after the lower triangle of whitening has been applied. Within the radius of one is inside. */
typedef struct {
    int dimension, anchor_count;
    const real *whitening;
    const float *anchors;
    double radius;
} known_region;

/* A shifted logarithm that evens out a skewed output. Beyond its two ends it carries on straight. */
typedef struct {
    double curvature, gain, low_end, high_end;
} warp;

/* The main surface gives the variance, and the mean too unless a larger one does. The others add up to a second opinion. */
typedef struct {
    const surface *main, *larger, *const *others;
    int other_count;
    const real *factor;
    double prior_variance, noise, variance_scale, variance_limit;
    const warp *warped;
    double others_share, z, scatter, centre, scale, least;
    const double *lower, *upper;
    const known_region *region;
} steady_output;

typedef struct {
    const input_checks *checks;
    const coordinate *coordinates;
    const steady_output *outputs;
} steady_model;

/* All that the model makes of one reading. A distance is how far that lies beyond an output's data. */
typedef struct {
    uint32_t findings[FITTED_INPUT_COUNT];
    double distances[FITTED_OUTPUT_COUNT];
    uint8_t is_outside[FITTED_OUTPUT_COUNT];
} steady_result;

static double coordinate_of(const coordinate *own, const double *inputs)
{
    return own->level < 0 ? inputs[own->input] : (int)inputs[own->input] == own->level;
}

/* The distance from the nearest anchor. The point is overwritten. */
static double anchor_distance(const known_region *region, real *point)
{
    const float *anchor = region->anchors;
    real nearest = (real)INFINITY;
    for (int row = region->dimension - 1; row >= 0; row--) {
        point[row] = dot(region->whitening + row * (row + 1) / 2, point, row + 1);
    }
    for (int index = 0; index < region->anchor_count; index++, anchor += region->dimension) {
        real sum = 0;
        for (int at = 0; at < region->dimension && sum < nearest; at++) {
            sum += SQUARE(point[at] - (real)anchor[at]);
        }
        nearest = sum < nearest ? sum : nearest;
    }
    return sqrt((double)nearest);
}

static double distance_outside(const steady_output *output, const double *scaled, real *scratch)
{
    double distance = 0;
    for (int at = 0; at < COORDINATES; at++) {
        distance = fmax(distance, fmax(output->lower[at] - scaled[at], scaled[at] - output->upper[at]));
        scratch[at] = (real)scaled[at];
    }
    return fmax(distance, anchor_distance(output->region, scratch) - output->region->radius);
}

static double unwarp(const warp *own, double warped)
{
    double inside = CLAMP(warped, own->low_end, own->high_end), bend = exp(own->curvature * own->gain * inside);
    return fabs(own->curvature) < 1e-6 ? warped * own->gain : (bend - 1) / own->curvature + (warped - inside) * own->gain * bend;
}

/* Joins the main surface's warped mean and deviation with the second opinion, in the output's unit. */
static estimate combine(const steady_output *output, double mean, double deviation, double second, double distance)
{
    const warp *own = output->warped;
    double node = sqrt(3) * deviation, reach = output->z * deviation, share = output->others_share;
    double first = (4 * unwarp(own, mean) + unwarp(own, mean - node) + unwarp(own, mean + node)) / 6;
    double below = fmax(0, first - unwarp(own, mean - reach)), above = fmax(0, unwarp(own, mean + reach) - first);
    double gap = second - first, added = ADDED_DEVIATION(distance);
    double extra = SQUARE(output->z) * (share * (1 - share) * SQUARE(gap) + SQUARE(added) + output->scatter);
    double value = output->centre + output->scale * (first + share * gap);

    /* An estimate that is raised to zero takes its upper end along, or the interval could close up. */
    estimate result;
    result.value = value < output->least ? output->least : value;
    result.low = fmax(output->least, value - output->scale * sqrt(SQUARE(below) + extra));
    result.high = result.value + output->scale * sqrt(SQUARE(above) + extra);
    return result;
}

static estimate krige(const steady_output *output, const real *point, double distance, double *variance, real *scratch)
{
    double mean = 0, second = 0;
    *variance = 0;
    if (output->main) {
        mean = surface_mean(output->main, point, scratch);
        *variance = output->prior_variance - explained_variance(output->main, output->factor, scratch);
        *variance = ((*variance < 0 ? 0 : *variance) + output->noise) * output->variance_scale;
    }
    if (output->larger) {
        mean = surface_mean(output->larger, point, scratch);
    }
    for (int other = 0; other < output->other_count; other++) {
        second += surface_mean(output->others[other], point, scratch);
    }
    return combine(output, mean, sqrt(*variance), second, distance);
}

/* Returns whether there are estimates. */
static int evaluate_steady(const steady_model *model, const double *inputs, steady_result *result, estimate *estimates, real *scratch)
{
    double scaled[COORDINATES], variance;
    real point[MAX_DIMENSION] = {0};
    int is_out_of_range = 0, has_size = 0, is_absurd = 0;
    memset(result, 0, sizeof *result);
    if (!check_inputs(model->checks, inputs, result->findings, scratch)) {
        return 0;
    }

    for (int input = 0; input < FITTED_INPUT_COUNT; input++) {
        if (result->findings[input] & NAME_OUT_OF_RANGE) {
            is_out_of_range = 1;
            has_size |= isfinite(model->checks->ranges[input].max_excess) != 0;
        }
    }

    /* The fit rounded its points in the same way, so that a nugget knows them again. */
    for (int at = 0; at < COORDINATES; at++) {
        const coordinate *own = model->coordinates + at;
        double deviations = (coordinate_of(own, inputs) - own->centre) / own->scale;
        scaled[at] = rint(CLAMP(deviations, -1e5, 1e5) * 1e10) / 1e10;
        point[at] = (real)scaled[at];
    }
#if MAX_DIMENSION > COORDINATES
    /* Cokriging asks for the output by an indicator after the inputs. */
    point[COORDINATES] = 1;
#endif

    for (int index = 0; index < FITTED_OUTPUT_COUNT; index++) {
        const steady_output *output = model->outputs + index;
        double distance = result->distances[index] = distance_outside(output, scaled, scratch);
        estimates[index] = krige(output, point, distance, &variance, scratch);
        result->is_outside[index] = is_out_of_range || distance > 0 || variance > output->variance_limit;
        is_absurd |= has_size && distance > MAX_DISTANCE_OUTSIDE;
    }
    return !is_absurd;
}

static void flag_steady(const steady_result *result, int is_usable, verdict *found)
{
    flag_all(found, 0, is_usable ? NAME_GOOD : NAME_BAD);
    for (int input = 0; input < FITTED_INPUT_COUNT; input++) {
        uint32_t flags = result->findings[input];
        flag_all(found, flags & NAME_OUT_OF_RANGE ? flags | NAME_EXTRAPOLATION : flags, flags ? NAME_UNCERTAIN : NAME_GOOD);
    }
    for (int output = 0; output < FITTED_OUTPUT_COUNT; output++) {
        if (result->is_outside[output]) {
            flag_output(found, output, NAME_EXTRAPOLATION, NAME_UNCERTAIN);
        }
    }
}
