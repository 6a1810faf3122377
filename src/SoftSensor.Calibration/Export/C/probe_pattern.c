/* ---- The installation's pattern. It is there from the start and scales with the flow, and a fault does not ---- */

/* Readings are reviewed in blocks. A pattern is judged after a few, and later fixed, or it would follow a drift. */
enum { BLOCK_LENGTH = 8, JUDGED_BLOCKS = 4, LEARNED_BLOCKS = 24, BLOCKS_TO_CLEAR = 3, SETTLED_BLOCKS = 12 };

/* More probes than the first that move together show that the flow has changed. The second leaves room for other losses. */
enum { MAX_TOGETHER = PROBES < 10 ? 2 : PROBES / 5, MAX_FAULTY = PROBES / 4 };

/* Means of a probe's share x, which is its ratio over the bulk speed, and of u, the inverse of the bulk speed. */
enum { MEAN_X, MEAN_XX, MEAN_XU, MEAN_U, MEAN_UU, MEANS };

/* A probe has moved, or departed, when it is this many standard errors and this share of its pattern away from that. */
static const real MOVED_ERRORS = 3, MOVED_SHARE = REAL(0.015), DEPARTED_ERRORS = 4, DEPARTED_SHARE = REAL(0.04);

/* A valve moves the others too, so it must be further off than they are: by the first factor, and the second unless it is plainly off. */
static const real OVER_OTHERS = 5, FAR_OVER_OTHERS = 12, PLAIN_SHARE = REAL(0.1), SETTLED_SHARE = REAL(0.08);

/* The slope of log x on log u is 1 for a stuck probe and 0 for a good one, if the flow has varied enough to tell. */
static const real RESPONSE_RATE = REAL(0.25), MIN_FLOW_CHANGE = REAL(0.05), SLOPE_TOLERANCE = REAL(0.3), MIN_EXPLAINED = REAL(0.5);

/* A share may change a little with the flow. One near zero, as in separated flow, is judged as if it were MIN_SIZE. */
static const real SHARE_PER_LOG_FLOW = REAL(0.015), MAX_SLACK = REAL(0.01), MIN_SIZE = REAL(0.25);
#define JUDGED_SIZE(past) REAL(fmax)(REAL(fabs)((past)->pattern), MIN_SIZE)
#define SEEMS_STUCK(past) ((past)->blocks >= JUDGED_BLOCKS && has_slope((past)->response, 1, MIN_EXPLAINED))

static int has_slope(const real *means, real slope, real min_explained)
{
    real x = means[MEAN_X], u = means[MEAN_U], covariance = means[MEAN_XU] - x * u, flow_variance = means[MEAN_UU] - SQUARE(u);
    int is_explained = SQUARE(covariance) >= min_explained * (means[MEAN_XX] - SQUARE(x)) * flow_variance;
    int is_near = REAL(fabs)(covariance * u - slope * flow_variance * x) < SLOPE_TOLERANCE * REAL(fabs)(flow_variance * x);
    return flow_variance > SQUARE(MIN_FLOW_CHANGE * u) && is_explained && is_near;
}

/* A stuck probe, or a departure so old and large that it was not the first sign of a valve's move. These outlive the pattern. */
static int is_lasting(const name_past *past)
{
    int is_large = past->gain > MIN_SIZE && REAL(fabs)(past->gain - 1) > SETTLED_SHARE;
    return past->finding == STUCK || (past->finding == DEPARTED && past->departed_blocks >= SETTLED_BLOCKS && is_large);
}

/* False for a probe with no value or no pattern. A spike scatters its own block, so it does not count. */
static int is_off(const name_past *past, real scale, real errors, real share)
{
    real offset = past->block[MEAN_X] * scale - past->pattern, variance = past->block[MEAN_XX] - SQUARE(past->block[MEAN_X]);
    return past->blocks >= JUDGED_BLOCKS && REAL(fabs)(offset) > share * JUDGED_SIZE(past) &&
           SQUARE(offset) > SQUARE(errors) * REAL(fmax)(past->jitter, variance / (BLOCK_LENGTH - 1));
}

/* How far off a probe must be to depart, by the RMS offset of the good ones beyond their noise, less the worst and the plain. */
static real departure_limit(const name_past *probes, real scale, real slack)
{
    real count = 0, squares = 0, worst = 0;
    for (const name_past *past = probes; past < probes + PROBES; past++) {
        real size = JUDGED_SIZE(past), offset = past->block[MEAN_X] * scale - past->pattern;
        if (past->finding == GOOD && past->blocks > 0 && REAL(fabs)(offset) < PLAIN_SHARE * size) {
            real square = (SQUARE(offset) - past->jitter / 2) / SQUARE(size);
            count++;
            squares += square;
            worst = REAL(fmax)(worst, square);
        }
    }
    real others = REAL(sqrt)(REAL(fmax)(squares - worst, 0) / REAL(fmax)(count - 1, 1));
    return REAL(fmax)(REAL(fmax)(DEPARTED_SHARE + slack, OVER_OTHERS * others), REAL(fmin)(FAR_OVER_OTHERS * others, PLAIN_SHARE));
}

static void judge_probe(name_past *past, real share, int has_departed, int has_stuck, real slack)
{
    /* A probe that was stuck, or wrong from the start, may have spoilt its pattern. So once it is repaired it starts again. */
    int is_stuck = has_stuck || past->finding == STUCK, is_nearer = REAL(fabs)(share - 1) < REAL(fabs)(past->pattern - 1);
    if (is_stuck ? has_slope(past->response, 0, 0) : has_departed && past->was_contradicted && is_nearer) {
        *past = (name_past){.block = {past->block[MEAN_X]}}; /* This block's share is the first of its new pattern. */
    } else if (is_stuck) {
        past->finding = STUCK;
    } else if (has_departed) {
        past->departed_blocks = (uint8_t)(past->finding == GOOD ? 1 : past->departed_blocks + (past->departed_blocks < SETTLED_BLOCKS));
        past->gain = REAL(fabs)(past->pattern) > MIN_SIZE ? share / past->pattern : 1;
        past->finding = DEPARTED;
        past->agreeing_blocks = 0;
    } else if (past->finding == DEPARTED && past->blocks >= JUDGED_BLOCKS) {
        /* Half the distance that marked it, so that a probe near that limit does not come and go. */
        real limit = REAL(fmax)((DEPARTED_SHARE + slack) * JUDGED_SIZE(past), DEPARTED_ERRORS * REAL(sqrt)(past->jitter)) / 2;
        past->agreeing_blocks = (uint8_t)(REAL(fabs)(share - past->pattern) < limit ? past->agreeing_blocks + 1 : 0);
        past->finding = past->agreeing_blocks >= BLOCKS_TO_CLEAR ? GOOD : DEPARTED;
    }
}

/* Returns whether the pattern still holds. If it does not, only the faults that a valve cannot have removed are kept. */
static int judge_probes(name_past *probes, real scale, real slack, int stuck, int faulty)
{
    real limit = departure_limit(probes, scale, slack);
    int moved = 0;
    for (const name_past *past = probes; past < probes + PROBES; past++) {
        moved += !is_lasting(past) && is_off(past, scale, MOVED_ERRORS, MOVED_SHARE + slack);
    }
    for (name_past *past = probes; past < probes + PROBES; past++) {
        if (moved > MAX_TOGETHER) {
            *past = is_lasting(past) ? *past : (name_past){.finding = GOOD};
            past->blocks = 0;
            past->jitter = 0;
        } else if (!isnan(past->block[MEAN_X]) && (past->finding != GOOD || faulty < MAX_FAULTY)) {
            int was_good = past->finding == GOOD, has_departed = is_off(past, scale, DEPARTED_ERRORS, limit);
            judge_probe(past, past->block[MEAN_X] * scale, has_departed, stuck <= MAX_TOGETHER && SEEMS_STUCK(past), slack);
            faulty += was_good && past->finding != GOOD;
        }
    }
    return moved <= MAX_TOGETHER;
}

/* A fault that has outlived the last pattern is taken to keep its gain. One that begins must not make the probe seem noisy. */
static void learn_pattern(name_past *probes, real scale)
{
    for (name_past *past = probes; past < probes + PROBES; past++) {
        int is_young = past->blocks < JUDGED_BLOCKS, is_carried = past->finding == DEPARTED && is_young;
        real share = past->block[MEAN_X] * scale / (is_carried ? past->gain : 1), square = SQUARE(share - past->last);
        if (!isnan(share) && (past->finding == GOOD || is_carried)) {
            square = is_young ? square : REAL(fmin)(square, SQUARE(MOVED_ERRORS) * past->jitter + SQUARE(MOVED_SHARE));
            past->jitter += past->blocks > 0 ? (square - past->jitter) / (real)past->blocks : 0;
            past->pattern += past->blocks < LEARNED_BLOCKS ? (share - past->pattern) / (real)(past->blocks + 1) : 0;
            past->blocks += past->blocks < LEARNED_BLOCKS;
            past->last = share;
        }
    }
}

/* A wrong probe changes the bulk speed, and so every share. Where there may be one, the median of the scales shows by how much. */
static void review_block(name_state *state, real *scales)
{
    real u = REAL(sqrt)(state->probes->block[MEAN_UU]), patterns = 0, total = 0;
    real slack = state->learned_u > 0 ? REAL(fmin)(SHARE_PER_LOG_FLOW * REAL(fabs)(REAL(log)(u / state->learned_u)), MAX_SLACK) : 0;
    int blocks = 0, stuck = 0, moved = 0, count = 0;
    for (name_past *past = state->probes; past < state->probes + PROBES; past++) {
        if (!isnan(past->block[MEAN_X])) {
            interpolate(past->response, past->response, past->block, past->response[MEAN_UU] > 0 ? RESPONSE_RATE : 1, MEANS);
            stuck += past->finding != STUCK && SEEMS_STUCK(past);
            patterns += past->blocks > 0 ? past->pattern : 0;
            total += past->blocks > 0 ? past->block[MEAN_X] : 0;
            blocks = past->blocks > blocks ? past->blocks : blocks;
        }
        if (past->blocks > 0 && past->pattern > MIN_SIZE && past->finding == GOOD && past->block[MEAN_X] * BLOCK_LENGTH > MIN_SIZE) {
            insert_in_order(scales, &count, past->pattern / past->block[MEAN_X]);
        }
    }

    real overall = patterns > 0 && total > 0 ? patterns / total : 1, median = count > 0 ? scales[count / 2] : 1;
    for (int probe = 0; probe < PROBES; probe++) {
        moved += is_off(state->probes + probe, overall, MOVED_ERRORS, MOVED_SHARE + slack);
    }
    int is_quiet = moved + stuck + state->faulty == 0;
    if (is_quiet || judge_probes(state->probes, median, slack, stuck, state->faulty)) {
        state->learned_u += blocks < LEARNED_BLOCKS ? (u - state->learned_u) / (real)(blocks + 1) : 0;
        learn_pattern(state->probes, is_quiet ? overall : median);
    }

    state->block_readings = state->faulty = 0;
    for (name_past *past = state->probes; past < state->probes + PROBES; past++) {
        state->faulty += past->finding != GOOD;
        memset(past->block, 0, sizeof past->block);
    }
}
