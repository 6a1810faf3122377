/* ---- What a meter's probes say about the pipe's section. Speeds are in m/s, and misfits in their square ---- */

/* The Reynolds numbers of the nodes are 2000, 2500, 3000, 3500, 4000, 5000 and so on. The first doubling is the transition. */
enum { LAMINAR_UP_TO = 2000, TURBULENT_FROM = 4000, NODES_PER_DOUBLING = 4, DOUBLINGS = 16 };

/* A node holds the inverse of the developed profile at each probe, each probe's weight, and four figures. */
enum { WEIGHTS = PROBES, RELATIVE_VARIANCE = 2 * PROBES, ABSOLUTE_VARIANCE, INFLUENCE, QUIET_MISFIT, NODE_LENGTH };

/* What was learned about laminar or turbulent flow: the correction, the known shapes, the variance, and what probes may read. */
enum { BY_ITSELF, BY_TILT, BY_FLATNESS, BY_WAVINESS, MAX_CORRECTION, FADE, MIN_FLATNESS, MAX_FLATNESS, MAX_TILT,
       UNSEEN, PER_FLATNESS, PER_MISFIT, PER_CORRECTION, LOWEST, HIGHEST, MAX_MISFIT, MISFIT_PER_DISTORTION, REGIME_LENGTH };

/* A fault and a feature of the flow could both explain an uncertain probe. From MISSING on, a probe is left out. */
enum { GOOD, UNCERTAIN, MISSING, FAILED, CONTRADICTED, DEPARTED, STUCK };

/* One probe's misfit in a straight pipe, over the bulk speed squared. */
static const real DEVELOPED_MISFIT = REAL(0.002);

/* first_guess gives the Reynolds number over the first node's. x and y are each probe's direction from the axis. */
typedef struct {
    const real *first_guess, *nodes, *precision, *diagonal, *flatness, *waviness, *tilt_x, *tilt_y, *laminar, *turbulent, *x, *y;
    const uint8_t *is_in_core;
    int freedom;
    real uncertain_score, suspect_score, trace, noise_floor, quiet_speed, floor_allowance, shape_allowance;
    double diameter, area, viscosity;
} meter_model;

/* One reading in work. speeds are those given, with predictions for the probes left out. ratios are those over the developed profile. */
typedef struct {
    const meter_model *model;
    name_state *history;
    real *given, *speeds, *ratios, *residuals, *diagonal, *spare, *rows, *node;
    real viscosity_ratio, floor_scale, dead_speed, bias, regime[REGIME_LENGTH], transition_depth, fault_chance;
    real bulk, flatness, waviness, tilt_x, tilt_y, tilt, misfit, worst_misfit, scatter, least_misfit, expected_misfit, unexplained;
    int left_out, is_new, has_lasting_wake;
    uint8_t states[PROBES], order[MAX_LEFT_OUT];
} survey;

static real weigh(const real *weights, const real *values)
{
    real sum = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        sum += weights[probe] * values[probe];
    }
    return sum;
}

static void interpolate(real *result, const real *from, const real *to, real share, int count)
{
    for (int at = 0; at < count; at++) {
        result[at] = (1 - share) * from[at] + share * to[at];
    }
}

static int is_unusual(const survey *own, int probe)
{
    return own->ratios[probe] / own->bulk < own->regime[LOWEST] || own->ratios[probe] / own->bulk > own->regime[HIGHEST];
}

/* The misfit is how poorly the probes predict one another. The worst is the most that leaving one out would take off it. */
static void describe_profile(survey *own)
{
    own->bulk = weigh(own->node + WEIGHTS, own->speeds);
    for (int probe = 0; probe < PROBES; probe++) {
        own->ratios[probe] = own->speeds[probe] * own->node[probe];
        own->spare[probe] = own->ratios[probe] - own->bulk; /* The precision ignores what all share. This saves a single's digits. */
    }
    own->flatness = weigh(own->model->flatness, own->ratios);
    own->waviness = weigh(own->model->waviness, own->ratios);
    own->tilt_x = weigh(own->model->tilt_x, own->ratios);
    own->tilt_y = weigh(own->model->tilt_y, own->ratios);
    own->tilt = REAL(sqrt)(SQUARE(own->tilt_x) + SQUARE(own->tilt_y));

    own->worst_misfit = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        own->residuals[probe] = weigh(own->model->precision + probe * PROBES, own->spare);
        real misfit = is_unusual(own, probe) ? (real)INFINITY : SQUARE(own->residuals[probe]) / own->model->diagonal[probe];
        own->worst_misfit = REAL(fmax)(own->worst_misfit, misfit);
    }
    own->misfit = REAL(fabs)(weigh(own->residuals, own->spare));

    /* What one probe's misfit should be by the others', in a straight pipe and by the broad shape, and the part that no flow explains. */
    own->scatter = own->misfit / REAL(fmax)((real)(own->model->freedom - own->left_out), 1);
    own->least_misfit = DEVELOPED_MISFIT * SQUARE(own->bulk) + own->node[QUIET_MISFIT];
    own->expected_misfit = own->least_misfit + own->regime[MISFIT_PER_DISTORTION] * (SQUARE(own->flatness) + SQUARE(own->tilt));
    own->unexplained = own->misfit - own->regime[MAX_MISFIT] * SQUARE(own->bulk) - own->model->floor_allowance * own->node[QUIET_MISFIT];
}

/* Describes the profile by the weights and the regime for the Reynolds number that the speeds suggest. */
static void measure(survey *own)
{
    const meter_model *model = own->model;
    real multiple = REAL(fmax)(1, REAL(fabs)(weigh(model->first_guess, own->speeds) * own->viscosity_ratio));
    int exponent; /* The nodes are evenly spaced within each doubling, so the fraction gives the place without a logarithm. */
    real fraction = REAL(frexp)(REAL(fmin)(multiple, 1L << DOUBLINGS), &exponent), doublings = (real)(exponent - 2) + 2 * fraction;
    int node = CLAMP((int)(doublings * NODES_PER_DOUBLING), 0, DOUBLINGS * NODES_PER_DOUBLING - 1);
    const real *below = model->nodes + node * NODE_LENGTH;
    interpolate(own->node, below, below + NODE_LENGTH, doublings * NODES_PER_DOUBLING - (real)node, NODE_LENGTH);
    own->node[ABSOLUTE_VARIANCE] = own->node[ABSOLUTE_VARIANCE] * SQUARE(own->floor_scale) + SQUARE(own->bias);
    own->node[QUIET_MISFIT] *= SQUARE(own->floor_scale);

    interpolate(own->regime, model->laminar, model->turbulent, REAL(fmin)(doublings, 1), REGIME_LENGTH);
    own->transition_depth = doublings < 1 ? 4 * doublings * (1 - doublings) : 0;
    own->regime[FADE] = own->transition_depth > 0 ? REAL(fmax)(model->laminar[FADE], model->turbulent[FADE]) : own->regime[FADE];
    describe_profile(own);
}
