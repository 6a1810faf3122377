/* ---- Finding the uncertain and the faulty probes ---- */

/* More probes than this that go wrong together, yet read plausible speeds, are a feature of the flow. */
enum { MAX_TRIALS = 3 };

/* The quick check gives little credit for the other probes' misfit, so that probes which hide each other are tried. */
static const real QUICK_CHECK_SHARE = REAL(0.65), OTHERS_CREDIT = REAL(0.1);

/* What a probe's misfit may gain in the deepest wake, which comes with this tilt, in a jet or swirl, and halfway through the transition. */
static const real WAKE_MISFIT = REAL(0.25), WAKE_TILT = REAL(0.05), CORE_MISFIT = 6, TRANSITION_MISFIT = REAL(0.02);

/* A usual range that ends above the first holds no dead probe. One within the second of its prediction had wrong neighbours. */
static const real CLEAR_OF_DEAD = REAL(0.05), AGREEMENT = REAL(0.08);

/* A probe in the core that adds this many times the others' flow may be alone in a jet. One that was always slow may be in a wake. */
static const real JET_SHARE = 2, LASTING_WAKE_CHANCE = REAL(0.5);

/* A model of format 1 drops a probe outside the usual range on little evidence. */
static const real FORMAT_1_SCORE = 6, FORMAT_1_QUIET = 4;
#define IS_SLOW(own, probe) (((own)->given[probe] - (own)->speeds[probe]) * (own)->bulk < 0)

/* Whether no probe could be uncertain. False if anything is not finite. */
static int is_clean(const survey *own)
{
    real allowed = QUICK_CHECK_SHARE * (own->model->uncertain_score + own->model->suspect_score) / 2 * own->expected_misfit;
    return own->worst_misfit <= allowed + OTHERS_CREDIT * (own->misfit - own->worst_misfit) && REAL(fabs)(own->bulk) < FASTEST_BULK;
}

/* The good probe whose going would take most off the misfit, or -1. Those outside the usual range may be taken first. */
static int find_worst(const survey *own, int takes_unusual_first, real *largest)
{
    int worst = -1, is_worst_first = 0;
    *largest = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        real misfit = SQUARE(own->residuals[probe]) / own->diagonal[probe];
        int is_first = takes_unusual_first && is_unusual(own, probe);
        if (own->states[probe] == GOOD && CAN_PREDICT(own, probe) && (is_first == is_worst_first ? misfit > *largest : is_first)) {
            worst = probe;
            *largest = misfit;
            is_worst_first = is_first;
        }
    }
    return worst;
}

/* For a probe that has just been left out. It rises steadily with its misfit over what the others explain, so the flow never jumps. */
static real chance_of_fault(const survey *own, int probe, real misfit, int is_dropped_easily)
{
    /* One probe alone may see a wake, and the rest then tilt away from it. One in the core may carry on their trend. */
    const meter_model *model = own->model;
    real towards = (own->tilt_x * model->x[probe] + own->tilt_y * model->y[probe]) * (own->bulk < 0 ? -1 : 1);
    real away = model->is_in_core[probe] ? own->tilt / REAL(sqrt)(2) : -towards;
    real depth = IS_SLOW(own, probe) && away > 0 ? REAL(fmin)(away / (WAKE_TILT * REAL(fabs)(own->bulk)), 1) : 0;
    real trend = model->is_in_core[probe] && IS_SLOW(own, probe) == (own->flatness * own->bulk > 0) ? own->flatness : 0;

    real wake = WAKE_MISFIT * SQUARE(SQUARE(depth) * own->bulk), from = model->uncertain_score, to = model->suspect_score;
    real features = IS_FORMAT_1 ? wake : wake + CORE_MISFIT * SQUARE(trend) + TRANSITION_MISFIT * own->transition_depth * SQUARE(own->bulk);
    real score = misfit / (own->expected_misfit + own->scatter + features);
    if (is_dropped_easily) {
        return misfit - to * wake > FORMAT_1_SCORE * (own->least_misfit + own->scatter + FORMAT_1_QUIET * own->node[QUIET_MISFIT]) ? 1 : 0;
    }
    return score > to ? 1 : score > from ? (score - from) / (to - from) : 0;
}

/* Whether the flow explains the worst probe, and the others are clean without it. The reading must then be measured again. */
static int is_worst_explained(survey *own)
{
    real misfit;
    int probe = find_worst(own, 0, &misfit);
    if (probe >= 0) {
        leave_out(own, probe);
        predict_left_out(own);
        describe_profile(own);
        find_worst(own, 0, &own->worst_misfit);
    }
    return probe >= 0 && is_clean(own) && chance_of_fault(own, probe, misfit, 0) <= 0;
}

/* Of the probes that were tried from the first turn on, those before confirmed are faulty, and then those before likely are uncertain. */
static void settle_trials(survey *own, int first, int confirmed, int likely)
{
    for (int turn = first; turn < own->left_out; turn++) {
        /* A good probe between two wrong ones can look the worst of the three, but it agrees with what is left. */
        int probe = own->order[turn], ends_run = turn == confirmed - 1 || turn == likely - 1;
        int agrees = !ends_run && REAL(fabs)(own->given[probe] - own->speeds[probe]) < AGREEMENT * REAL(fabs)(own->speeds[probe]);
        const name_past *past = own->history ? own->history->probes + probe : NULL;
        int is_usual = past && past->blocks > 0 && REAL(fabs)(SHARE_OF(own, probe) - past->pattern) < USUAL_WITHIN * JUDGED_SIZE(past);
        own->states[probe] = turn >= likely || agrees ? GOOD : turn < confirmed ? CONTRADICTED : is_usual ? GOOD : UNCERTAIN;
        if (own->states[probe] == CONTRADICTED && is_usual && IS_SLOW(own, probe) && own->given[probe] * own->bulk > 0) {
            own->states[probe] = UNCERTAIN;
            own->fault_chance = REAL(fmax)(own->fault_chance, LASTING_WAKE_CHANCE);
            own->has_lasting_wake = 1;
        }
    }
}

/* Leaves out the worst probe, then the next, and drops the longest run whose last probe no flow explains. The likeliest run
   beyond that is uncertain. Testing one at a time would let two faults hide each other. Returns whether any was tried. */
static int mark_contradictions(survey *own)
{
    int first = own->left_out, confirmed = first, likely = first, trials = 0, probe;
    real misfit;
    while (trials < MAX_TRIALS && own->left_out < MAX_LEFT_OUT && own->left_out + 1 < own->model->freedom && !is_clean(own) &&
           (probe = find_worst(own, 1, &misfit)) >= 0) {
        real bulk = own->bulk;
        int is_dropped_easily = IS_FORMAT_1 && is_unusual(own, probe);
        trials += !is_dropped_easily;
        leave_out(own, probe);
        predict_left_out(own);
        measure(own);
        if (!IS_FORMAT_1 && own->model->is_in_core[probe] && REAL(fabs)(bulk - own->bulk) > JET_SHARE * REAL(fabs)(own->bulk)) {
            break;
        }

        /* What is left must be a known flow, or it says nothing about this probe. */
        real chance = own->unexplained <= 0 ? chance_of_fault(own, probe, misfit, is_dropped_easily) : 0;
        likely = chance > own->fault_chance ? own->left_out : likely;
        confirmed = chance < 1 ? confirmed : likely;
        own->fault_chance = chance < 1 ? REAL(fmax)(chance, own->fault_chance) : 0;
    }
    settle_trials(own, first, confirmed, likely);
    return own->left_out > first;
}

/* Gives each probe its state, and measures the reading by those that are kept. Returns whether enough are. */
static int screen_probes(survey *own)
{
    int has_faulty = own->history && own->history->faulty > 0;
    measure_kept(own, GOOD);
    if (is_clean(own) && !has_faulty) {
        return 1;
    }

    /* With every probe in the usual range there is no gross fault. */
    int is_usual = isfinite(own->worst_misfit) && own->regime[LOWEST] > CLEAR_OF_DEAD && REAL(fabs)(own->bulk) < FASTEST_BULK;
    int may_contradict = is_usual && !has_faulty ? IS_FORMAT_1 || !is_worst_explained(own) : mark_gross_faults(own);
    for (int probe = 0; has_faulty && probe < PROBES; probe++) {
        own->states[probe] = own->states[probe] == GOOD ? own->history->probes[probe].finding : own->states[probe];
    }
    int has_enough = measure_kept(own, UNCERTAIN);
    if (has_enough && may_contradict && mark_contradictions(own)) {
        has_enough = measure_kept(own, UNCERTAIN);
    }
    if (has_enough && own->history) {
        impute_pattern(own, own->history->probes);
    }
    return has_enough;
}
