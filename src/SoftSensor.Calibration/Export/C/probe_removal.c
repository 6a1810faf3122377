/* ---- Leaving probes out. Giving one what the others predict is the same as solving the weights again without it ---- */

/* A probe whose precision falls below this share cannot be predicted by those that remain. Singles leave more rounding there. */
#define MIN_PRECISION_LEFT (sizeof(real) < sizeof(double) ? REAL(1e-4) : REAL(1e-6))
#define CAN_PREDICT(own, probe) ((own)->diagonal[probe] > MIN_PRECISION_LEFT * (own)->model->diagonal[probe])

/* The precision's row for each probe that is left out, after the rank-one updates for those before it. */
#define ROW(own, turn) ((own)->rows + (turn) * PROBES)

/* Applies those updates to a vector, and returns its squared length under the inverse of the precision's part that was left out. */
static real eliminate(const survey *own, real *vector)
{
    real square = 0;
    for (int turn = 0; turn < own->left_out; turn++) {
        real factor = vector[own->order[turn]] / ROW(own, turn)[own->order[turn]];
        square += factor * vector[own->order[turn]];
        for (int probe = 0; probe < PROBES; probe++) {
            vector[probe] -= factor * ROW(own, turn)[probe];
        }
    }
    return square;
}

static void leave_out(survey *own, int probe)
{
    real *row = (real *)memcpy(ROW(own, own->left_out), own->model->precision + probe * PROBES, sizeof(real) * PROBES);
    eliminate(own, row);
    for (int other = 0; other < PROBES; other++) {
        own->diagonal[other] -= SQUARE(row[other]) / row[probe];
    }
    own->order[own->left_out++] = (uint8_t)probe;
}

static void predict_left_out(survey *own)
{
    for (int turn = own->left_out - 1; turn >= 0; turn--) {
        int probe = own->order[turn];
        own->ratios[probe] -= weigh(ROW(own, turn), own->ratios) / ROW(own, turn)[probe];
        own->speeds[probe] = own->ratios[probe] / own->node[probe];
    }
}

/* What the kriging variance of the bulk speed has gained, for a covariance of scale 1. */
static real added_variance(const survey *own)
{
    for (int probe = 0; probe < PROBES; probe++) {
        own->spare[probe] = own->node[WEIGHTS + probe] / own->node[probe];
    }
    return eliminate(own, own->spare);
}

/* Measures the reading without the probes that are worse than this. Returns whether enough remain. */
static int measure_kept(survey *own, int worst_kept)
{
    real sum = 0;
    own->left_out = 0;
    memcpy(own->diagonal, own->model->diagonal, sizeof(real) * PROBES);
    for (int probe = 0; probe < PROBES; probe++) {
        if (own->states[probe] <= worst_kept) {
            sum += own->given[probe];
        } else if (own->left_out < MAX_LEFT_OUT && CAN_PREDICT(own, probe)) {
            leave_out(own, probe);
        } else {
            return 0;
        }
    }
    for (int probe = 0; probe < PROBES; probe++) {
        own->speeds[probe] = own->states[probe] <= worst_kept ? own->given[probe] : sum / (real)(PROBES - own->left_out);
    }
    measure(own);

    /* The predictions depend slightly on the Reynolds number, and it on them. Two rounds settle both. */
    for (int rounds = 0; rounds < 2 && own->left_out > 0; rounds++) {
        predict_left_out(own);
        measure(own);
    }
    return 1;
}
