/* ---- A flow meter ---- */

/* A distortion of this scale could hide where a probe is lost, and this share of an unexplained scatter may be in the mean. */
static const real HIDDEN_DISTORTION = REAL(0.02), SCATTER_SHARE = REAL(0.5);

/* The chance of a fault as a probe nears the threshold, how much a bend flattens for its tilt, and how fast separated flow runs back. */
static const real CHANCE_BELOW_THRESHOLD = REAL(0.3), FLATNESS_PER_TILT = 2, DEEPEST_WAKE = REAL(-0.75);

/* Below this many quiet speeds a profile is mostly noise, and beyond this Reynolds number the wall laws are not trusted. */
static const real MIN_LEARNING_SPEED = 10, TRUSTED_UP_TO = REAL(1.05e7);
#define IS_TRANSITIONAL(reynolds) ((reynolds) > LAMINAR_UP_TO && (reynolds) < TURBULENT_FROM)

/* The mean speed by one explanation of a reading. */
typedef struct {
    real value, variance;
    int is_irregular;
} bulk_speed;

/* Every term has the flatness as a factor, so developed flow is left alone. The tiny number keeps zero flow from dividing by zero. */
static real shape_correction(const survey *own)
{
    const real *regime = own->regime;
    real size = REAL(fabs)(own->bulk), square = SQUARE(size) + REAL(1e-30), limit = regime[MAX_CORRECTION] * size;
    real fading = (regime[BY_ITSELF] * size + regime[BY_TILT] * own->tilt) * size / (square + regime[FADE] * SQUARE(own->flatness));
    real radial = (regime[BY_FLATNESS] * own->flatness + regime[BY_WAVINESS] * own->waviness) * own->bulk / square;
    return CLAMP(own->flatness * (fading + radial), -limit, limit);
}

/* How far the profile lies beyond the known shapes and what noise adds to them, or 0. As much again may lie near the wall. */
static real shape_excess(const survey *own)
{
    real size = REAL(fabs)(own->bulk), flatness = own->bulk < 0 ? -own->flatness : own->flatness;
    real hollow = flatness - FLATNESS_PER_TILT * own->tilt - own->regime[MAX_FLATNESS] * size;
    real peaked = own->regime[MIN_FLATNESS] * size - flatness, lopsided = own->tilt - own->regime[MAX_TILT] * size;
    return REAL(fmax)(REAL(fmax)(hollow, REAL(fmax)(peaked, lopsided)) - own->model->shape_allowance * own->floor_scale, 0);
}

static bulk_speed bulk_speed_of(const survey *own)
{
    const real *regime = own->regime, *node = own->node;
    real square = SQUARE(own->bulk), change = shape_correction(own), excess = shape_excess(own);
    real near_fault = SQUARE(own->worst_misfit) / (own->model->uncertain_score * own->expected_misfit + own->misfit);
    real variance = (node[RELATIVE_VARIANCE] + regime[UNSEEN]) * square + node[ABSOLUTE_VARIANCE];
    variance += regime[PER_FLATNESS] * SQUARE(own->flatness) + regime[PER_MISFIT] * own->misfit + regime[PER_CORRECTION] * SQUARE(change);
    variance += added_variance(own) * (own->scatter + HIDDEN_DISTORTION * square + node[QUIET_MISFIT]);
    variance += CHANCE_BELOW_THRESHOLD * node[INFLUENCE] * REAL(fmin)(near_fault, own->misfit);
    variance += SCATTER_SHARE * REAL(fmax)(own->unexplained, 0) / own->model->trace + SQUARE(excess);
    return (bulk_speed){own->bulk + change, variance, own->unexplained > 0 || excess > 0 || own->has_lasting_wake};
}

/* Allows for the other explanations: that the uncertain probes are faulty, and that those which seem faulty stand in a sharp wake. */
static bulk_speed with_alternatives(survey *own, bulk_speed bulk)
{
    int is_any_uncertain = memchr(own->states, UNCERTAIN, PROBES) != NULL, may_be_wake = 0;
    if (is_any_uncertain && !measure_kept(own, GOOD)) {
        return bulk;
    } else if (is_any_uncertain) {
        bulk_speed other = bulk_speed_of(own);
        real chance = own->fault_chance, gap = other.value - bulk.value;
        real variance = (1 - chance) * (bulk.variance + chance * SQUARE(gap)) + chance * other.variance;
        bulk = (bulk_speed){bulk.value + chance * gap, variance, bulk.is_irregular || other.is_irregular};
    }

    for (int probe = 0; probe < PROBES && !IS_FORMAT_1; probe++) {
        int has_pattern = own->history && own->history->probes[probe].blocks >= JUDGED_BLOCKS, state = own->states[probe];
        int is_doubted = state == UNCERTAIN || state == CONTRADICTED || (state == FAILED && !IS(own->given[probe], 0) && !has_pattern);
        if (is_doubted && SHARE_OF(own, probe) > DEEPEST_WAKE && SHARE_OF(own, probe) < own->regime[HIGHEST]) {
            own->states[probe] = GOOD;
            may_be_wake = 1;
        }
    }
    if (may_be_wake && measure_kept(own, UNCERTAIN)) {
        real deviation = REAL(sqrt)(bulk.variance) + REAL(fabs)(own->bulk + shape_correction(own) - bulk.value) / (real)Z95;
        bulk.variance = SQUARE(deviation);
    }
    return bulk;
}

/* It takes a copy of the survey as that began, so that a reading can be tried at two viscosities. */
static estimate flow_at(survey own, double viscosity, verdict *found)
{
    own.viscosity_ratio = (real)(own.model->viscosity / viscosity);
    int has_enough = screen_probes(&own);
    for (int probe = 0; probe < PROBES; probe++) {
        if (own.states[probe] >= MISSING) {
            flag_all(found, own.states[probe] == MISSING ? NAME_PROBE_MISSING : NAME_PROBE_SUSPECT, NAME_UNCERTAIN);
        }
    }
    if (!has_enough) {
        flag_all(found, NAME_TOO_FEW_PROBES, NAME_BAD);
        return (estimate){NOT_A_NUMBER, NOT_A_NUMBER, NOT_A_NUMBER};
    }

    /* In the transition a profile comes and goes, so it has no pattern. */
    bulk_speed bulk = bulk_speed_of(&own);
    real size = REAL(fabs)(bulk.value), reynolds_per_speed = (real)(own.model->diameter / viscosity);
    if (own.is_new && size > MIN_LEARNING_SPEED * own.model->quiet_speed * own.floor_scale && !IS_TRANSITIONAL(size * reynolds_per_speed)) {
        add_to_history(&own);
    }

    bulk = with_alternatives(&own, bulk);
    real reynolds = REAL(fabs)(bulk.value) * reynolds_per_speed;
    if (bulk.is_irregular) {
        flag_all(found, NAME_IRREGULAR_PROFILE, NAME_UNCERTAIN);
    }
    if (IS_TRANSITIONAL(reynolds) || reynolds > TRUSTED_UP_TO) {
        flag_all(found, reynolds < TURBULENT_FROM ? NAME_TRANSITION : NAME_EXTRAPOLATION, NAME_UNCERTAIN);
    }
    double value = own.model->area * (double)bulk.value, reach = Z95 * own.model->area * (double)REAL(sqrt)(bulk.variance);
    return (estimate){value, value - reach, value + reach};
}

/* An older reading may be from before a fault, so the history has nothing to say about it. */
static survey begin_survey(const meter_model *model, name_state *state, step_kind step, const double *reading)
{
    real *room = state->scratch;
    for (int probe = 0; probe < PROBES; probe++) {
        room[probe] = isfinite(reading[probe]) ? (real)CLAMP(reading[probe], -(double)WILDEST, (double)WILDEST) : (real)NAN;
    }
    return (survey){
        .model = model, .floor_scale = 1, .dead_speed = DEAD_FLOORS * model->noise_floor,
        .history = step == ALONE || step == OLDER ? NULL : state, .is_new = step == START || step == ADVANCE || step == SET_BACK,
        .given = room, .speeds = room + PROBES, .ratios = room + 2 * PROBES, .residuals = room + 3 * PROBES, .diagonal = room + 4 * PROBES,
        .spare = room + 5 * PROBES, .node = room + 6 * PROBES, .rows = room + 6 * PROBES + NODE_LENGTH};
}
