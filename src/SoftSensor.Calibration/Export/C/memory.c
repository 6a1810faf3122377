/* ---- A model with a memory ---- */

/* A few lost readings are filled in well by a straight line. After more, the past is unknown. */
#define MAX_STEPS_FILLED 8

/* The most pieces that a long step is cut into. */
#define MAX_PIECES 64

/* A step within this factor of 1,000 usual ones, or of a power of that, is in another unit than seconds. */
#define UNIT_TOLERANCE 1.15

/* Flags last in one place for each input, and then in this one. */
#define CLOCK_PLACE FITTED_INPUT_COUNT

/* A member's estimate passes through a dead time of some stages. */
typedef struct {
    int stages;
    const float *rates;
} dead_time;

/* The memory takes each coordinate no further than from least to most, so that a wild value soon fades. */
typedef struct {
    const steady_model *present;
    double step_seconds, forget_steps;
    int stages;
    const float *rates;
    const double *least, *most, *budgets;
    const input_use *uses;
    const dead_time *dead_times;
    const memory_output *outputs;
} memory_model;

static void respond(const memory_model *model, name_past *past, move moved, const float *point, opinion *opinions)
{
    float *stages = past->delayed;
    advance_lags(past->lags, COORDINATES, model->stages, model->rates, moved.steps, point);
    past->lags[LAG_COUNT] = 1;
    ask_members(past, moved, opinions);
    for (int index = 0; index < MEMBERS; index++) {
        const dead_time *delay = model->dead_times + index;
        float early = (float)opinions[index].value;
        advance_lags(stages, 1, delay->stages, delay->rates, moved.steps, &early);
        stages += delay->stages;
        opinions[index].value = (double)*stages++;
    }
}

/* Moves on to a point, taking the inputs to have gone there in a straight line. */
static void advance_memory(const memory_model *model, name_past *past, const float *point, opinion *opinions)
{
    double steps = past->pending;
    int pieces = (int)fmax(1, fmin(ceil(steps - JITTER), MAX_PIECES)), is_worse = 0;
    move moved = {steps / pieces, 0};
    float before[COORDINATES], midway[COORDINATES];
    memcpy(before, past->lags, sizeof before);
    for (int piece = 1; piece <= pieces; piece++) {
        for (int at = 0; at < COORDINATES; at++) {
            midway[at] = point[at] + (1 - (float)piece / (float)pieces) * (before[at] - point[at]);
        }
        respond(model, past, moved, midway, opinions);
    }

    past->since_gap = fmin(past->since_gap + steps, model->forget_steps);
    past->since_start = fmin(past->since_start + steps, model->forget_steps);
    for (int output = 0; steps > MAX_STEPS_FILLED && output < FITTED_OUTPUT_COUNT; output++) {
        const warm_up *warming = model->outputs[output].warming;
        is_worse |= cost_after(warming, 0, steps) > cost_after(warming, past->since_gap, past->gap);
    }
    if (is_worse) {
        past->gap = steps;
        past->since_gap = 0;
    }
}

/* Takes a usable reading into the memory, and returns by how many steps that has moved. */
static double enter(const memory_model *model, name_past *past, const double *inputs, int is_alone, opinion *opinions)
{
    move moved = {past->pending, !is_alone};
    float point[COORDINATES];
    for (int at = 0; at < COORDINATES; at++) {
        const coordinate *own = model->present->coordinates + at;
        double value = coordinate_of(own, inputs);
        point[at] = (float)((CLAMP(value, model->least[at], model->most[at]) - own->centre) / own->scale);
    }

    if (past->has_started && past->pending < model->forget_steps) {
        advance_memory(model, past, point, opinions);
    } else {
        moved.steps = ENDLESS;
        respond(model, past, moved, point, opinions);
        memset(past->lasting, 0, sizeof past->lasting);
        past->has_started = 1;
        past->since_start = past->gap = 0;
    }
    past->pending = 0;
    return moved.steps;
}

/* A flag lasts while the stretch of readings that had it still matters in the memory. */
static void keep_flags(const memory_model *model, name_past *past, const uint32_t *raised, double steps, doubts *gate, verdict *found)
{
    for (int place = 0; place <= CLOCK_PLACE; place++) {
        double *length = past->lasting_lengths + place, *age = past->lasting_ages + place;
        int lasts = 0;
        *age += steps;
        if (found->common == NAME_BAD) {
            continue;
        }
        if (raised[place]) {
            /* Starting from a reading, a memory takes it to have held for ever. */
            *length = past->lasting[place] ? *length + *age : past->since_start > 0 ? steps : model->forget_steps;
            *age = 0;
            past->lasting[place] = raised[place];
        }
        for (int output = 0; past->lasting[place] && output < FITTED_OUTPUT_COUNT; output++) {
            if (*age < steps_to_fade(model->outputs[output].warming, *length) && !excuses(gate, place, output)) {
                flag_output(found, output, past->lasting[place], NAME_UNCERTAIN);
                lasts = 1;
            }
        }
        past->lasting[place] = lasts ? past->lasting[place] : 0;
    }
}

/* The past that a reading moves. One that stands alone, and a run of older ones, get the spare. */
static name_past *past_for(const memory_model *model, name_state *state, time_step step)
{
    name_past *past = step.kind == ALONE || step.kind == OLDER ? &state->spare : &state->past;
    if (step.kind == ALONE || step.kind == START) {
        memset(past, 0, sizeof *past);
        for (int input = 0; model->uses && input < FITTED_INPUT_COUNT; input++) {
            past->held[input] = model->uses[input].typical;
            past->held_ages[input] = step.kind == ALONE ? ENDLESS : 0;
        }
    } else if (step.kind == OLDER && !(step.seconds > 0)) {
        state->spare = state->past;
    } else if (step.kind == SET_BACK) {
        /* These readings may have been seen before, so nothing is good until they fill the memory. */
        state->past = state->spare;
        past->lasting[CLOCK_PLACE] = NAME_CLOCK_SUSPECT;
        past->lasting_lengths[CLOCK_PLACE] = model->forget_steps;
        past->lasting_ages[CLOCK_PLACE] = 0;
    }
    return past;
}

/* Returns the clock's flag if it must last. A time that is repeated once does no harm to the next reading. */
static uint32_t check_clock(name_state *state, step_kind kind, double steps, verdict *found)
{
    int is_wrong = kind == REPEAT && state->was_repeat;
    for (double factor = 1e3; kind == ADVANCE && factor < 1e10; factor *= 1e3) {
        is_wrong |= steps < factor * UNIT_TOLERANCE && factor < steps * UNIT_TOLERANCE;
    }
    if (is_wrong || kind == REPEAT) {
        flag_all(found, NAME_CLOCK_SUSPECT, NAME_UNCERTAIN);
    }
    state->was_repeat = kind == ALONE ? state->was_repeat : kind == REPEAT;
    return is_wrong ? NAME_CLOCK_SUSPECT : 0;
}

static void estimate_memory(
    const memory_model *model, name_state *state, double seconds, const double *reading, estimate *estimates, verdict *found)
{
    time_step step = take_time(state, seconds, found);
    name_past *past = past_for(model, state, step);
    double inputs[FITTED_INPUT_COUNT], steps = step.seconds / model->step_seconds, moved;
    uint32_t raised[CLOCK_PLACE + 1] = {0};
    opinion opinions[MEMBERS + 1] = {{0, 0}};
    steady_result present;
    doubts gate = {model->uses, model->budgets, {0}, {0}, {0}, {{0}}};
    int is_usable;

    raised[CLOCK_PLACE] = check_clock(state, step.kind, steps, found);
    memcpy(inputs, reading, sizeof inputs);
    admit(&gate, model->present->checks->ranges, past, steps, inputs);
    is_usable = evaluate_steady(model->present, inputs, &present, estimates, state->scratch);
    if (!is_usable || !model->uses) {
        flag_steady(&present, is_usable, found);
    }
    for (int input = 0; is_usable && input < FITTED_INPUT_COUNT; input++) {
        uint32_t flags = present.findings[input];
        raised[input] = flag_users(&gate, input, flags & NAME_OUT_OF_RANGE ? flags | NAME_EXTRAPOLATION : flags, found) ? flags : 0;
        flag_users(&gate, input, gate.is_held[input] ? NAME_INPUT_MISSING : 0, found);
    }

    /* A reading that cannot be used only lets time pass, so it leaves no trace in the next. */
    past->pending = fmin(past->pending + steps, model->forget_steps);
    moved = is_usable ? enter(model, past, inputs, step.kind == ALONE, opinions) : 0;
    for (int index = 0; is_usable && index < FITTED_OUTPUT_COUNT; index++) {
        const memory_output *output = model->outputs + index;
        const warm_up *warming = output->warming;
        blended own = blend(output, opinions, estimates[index].value);
        double activity = follow_activity(own.of_members, moved, past->recent + 2 * index);
        double distance = output->histories ? history_distance(output, past->lags, state->scratch) : 0;
        double strayed = output->histories ? distance - output->histories->radius : 0;
        double added = SQUARE(ADDED_DEVIATION(fmax(present.distances[index], strayed))) + gate.variances[index];
        if (own.excess > 0 || strayed > 0) {
            flag_output(found, index, NAME_EXTRAPOLATION, NAME_UNCERTAIN);
        }
        if (step.kind != ALONE) {
            double cost = fmax(cost_after(warming, past->since_start, ENDLESS), cost_after(warming, past->since_gap, past->gap));
            added += SQUARE(cost) + SQUARE(warming->lasting);
            if (cost > warming->tolerated) {
                flag_output(found, index, NAME_WARMING_UP, NAME_UNCERTAIN);
            }
        }
        estimates[index] = blend_estimate(output, own, activity, distance, added);
    }

    if (past == &state->past) {
        keep_flags(model, past, raised, steps, &gate, found);
    }
}
