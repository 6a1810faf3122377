/* ---- A member with feedback: the mean of a few small state-space networks, whose spread is its variance ---- */

/* A signal is a network's states, a 1 and its inputs. Its results are the states' changes, and then the output. */
#define NET_RESULTS (NET_STATES + 1)

/* The most of a network's steps for one move, which bounds its time. A gap that needs more costs a warm-up anyway. */
#define MAX_NET_STEPS 16

/* The steady state is found by implicit steps that grow by this factor, until they outlast any lag. */
#define SETTLING_GROWTH 3
#define SETTLING_STEPS 16

/* Rows of NET_WIDTH weights: of each result on the units, of each result on the signal, of each state at a start on the
   signal, and of the units on each place of the signal. bounds are the states' least values, and then their greatest. */
typedef struct {
    double share;
    const float *on_units, *on_signal, *at_start, *hidden;
    const double *bounds;
} network;

/* The networks read some taps of the lagged inputs, and take one step for each stride of the model's. The state is
   the time since their last step, the last inputs, and each network's states at that step and at its next. */
typedef struct {
    int tap_count, network_count;
    double stride;
    const int *taps;
    const network *networks;
} feedback_member;

/* A NaN goes to the lower bound, so that it cannot stay in the state. */
static double within_bounds(const network *net, int index, double value)
{
    return value > net->bounds[index] ? fmin(value, net->bounds[NET_STATES + index]) : net->bounds[index];
}

static void evaluate_network(const network *net, int count, float *signal, const double *states, float *results, float *slopes)
{
    memset(results, 0, sizeof(float) * NET_RESULTS);
    for (int index = 0; index < NET_STATES; index++) {
        signal[index] = (float)states[index];
    }
    for (int at = 0; at < NET_WIDTH; at++) {
        float sum = 0, scale;
        for (int place = count - 1; place >= 0; place--) {
            sum += signal[place] * net->hidden[place * NET_WIDTH + at];
        }
        scale = 1 / sqrtf(sum * sum + 1);
        slopes[at] = scale * scale * scale;
        for (int result = 0; result < NET_RESULTS; result++) {
            results[result] += signal[at] * net->on_signal[result * NET_WIDTH + at] + sum * scale * net->on_units[result * NET_WIDTH + at];
        }
    }
}

static void add_row(const double *source, double factor, double *target)
{
    for (int column = 0; column < NET_RESULTS; column++) {
        target[column] += factor * source[column];
    }
}

/* Leaves the solution in the last column, and returns whether the determinant is positive. */
static int solve_rows(double rows[NET_STATES][NET_RESULTS])
{
    double determinant = 1;
    for (int pivot = 0; pivot < NET_STATES; pivot++) {
        /* Adding each later row with the pivot's sign makes the pivot large, and keeps the determinant. */
        double *own = rows[pivot];
        for (int row = pivot + 1; row < NET_STATES; row++) {
            add_row(rows[row], own[pivot] * rows[row][pivot] < 0 ? -1 : 1, own);
        }
        determinant *= own[pivot];
        add_row(own, 1 / own[pivot] - 1, own);
        for (int row = 0; row < NET_STATES; row++) {
            add_row(own, row == pivot ? 0 : -rows[row][pivot], rows[row]);
        }
    }
    return determinant > 0;
}

static void settle_network(const network *net, int count, float *signal, double *states)
{
    double rows[NET_STATES][NET_RESULTS], rate = 1;
    float results[NET_RESULTS], slopes[NET_WIDTH];
    for (int turn = 0; turn < SETTLING_STEPS; turn++, rate /= SETTLING_GROWTH) {
        evaluate_network(net, count, signal, states, results, slopes);
        for (int row = 0; row < NET_STATES; row++) {
            for (int column = 0; column < NET_STATES; column++) {
                float slope = net->on_signal[row * NET_WIDTH + column];
                for (int at = 0; at < NET_WIDTH; at++) {
                    slope += slopes[at] * net->on_units[row * NET_WIDTH + at] * net->hidden[column * NET_WIDTH + at];
                }
                rows[row][column] = (row == column ? rate : 0) - (double)slope;
            }
            rows[row][NET_STATES] = (double)results[row];
        }

        /* Where the plant is unstable, a long implicit step would go against it. */
        if (!solve_rows(rows)) {
            rate *= SQUARE(SETTLING_GROWTH);
            continue;
        }
        for (int index = 0; index < NET_STATES; index++) {
            states[index] = within_bounds(net, index, states[index] + rows[index][NET_STATES]);
        }
    }
}

/* Makes a signal of the inputs, some share of the way from the last to these. */
static void fill_signal(const feedback_member *member, const float *lags, const double *state, double share, float *signal)
{
    memset(signal, 0, sizeof(float) * NET_WIDTH);
    signal[NET_STATES] = 1;
    for (int tap = 0; tap < member->tap_count; tap++) {
        signal[NET_RESULTS + tap] = (float)state[1 + tap] * (1 - (float)share) + lags[member->taps[tap]] * (float)share;
    }
}

/* Evaluates each network some way from its last states to its next, and may keep that as its last step. */
static opinion step_networks(const feedback_member *member, float *signal, double *state, double phase, int keeps)
{
    double scratch[2 * NET_STATES], *own = state + 1 + member->tap_count, square = 0;
    float results[NET_RESULTS], slopes[NET_WIDTH];
    opinion result = {0, 0};
    for (const network *net = member->networks; net < member->networks + member->network_count; net++, own += 2 * NET_STATES) {
        double *target = keeps ? own : scratch;
        for (int index = 0; index < NET_STATES; index++) {
            target[index] = own[index] * (1 - phase) + own[NET_STATES + index] * phase;
        }
        evaluate_network(net, NET_RESULTS + member->tap_count, signal, target, results, slopes);
        for (int index = 0; index < NET_STATES; index++) {
            target[NET_STATES + index] = within_bounds(net, index, target[index] + (double)results[index]);
        }
        result.value += net->share * (double)results[NET_STATES];
        square += net->share * SQUARE((double)results[NET_STATES]);
    }
    result.variance = fmax(0, square - SQUARE(result.value));
    return result;
}

static opinion begin_networks(const feedback_member *member, float *signal, double *state, int is_steady)
{
    double *own = state + 1 + member->tap_count;
    state[0] = 0;
    for (const network *net = member->networks; net < member->networks + member->network_count; net++, own += 2 * NET_STATES) {
        for (int index = 0; index < NET_STATES; index++) {
            float sum = 0;
            for (int place = NET_STATES; place < NET_WIDTH; place++) {
                sum += net->at_start[index * NET_WIDTH + place] * signal[place];
            }
            own[index] = own[NET_STATES + index] = within_bounds(net, index, (double)sum);
        }
        if (is_steady) {
            settle_network(net, NET_RESULTS + member->tap_count, signal, own);
        }
    }
    return step_networks(member, signal, state, 0, 1);
}

/* Lays the networks' even steps over readings that come unevenly. */
static opinion advance_networks(const feedback_member *member, const float *lags, double steps, double *state, float *signal)
{
    opinion result = {0, 0};
    double passed;
    int is_on_step;

    /* If readings come at the networks' pace but between their steps, the steps move to them. */
    if (fabs(steps - 1) <= JITTER && fabs(state[0]) > JITTER) {
        fill_signal(member, lags, state, 0, signal);
        step_networks(member, signal, state, state[0], 1);
        state[0] = 0;
    }

    passed = floor(state[0] + steps + JITTER);
    state[0] += steps - passed;
    is_on_step = fabs(state[0]) <= JITTER;
    for (int back = (int)fmin(passed, MAX_NET_STEPS) - 1; back >= 0; back--) {
        double share = back == 0 && is_on_step ? 1 : 1 - (state[0] + back) / steps;
        fill_signal(member, lags, state, CLAMP(share, 0, 1), signal);
        result = step_networks(member, signal, state, 1, 1);
    }
    if (passed < 1 || !is_on_step) {
        fill_signal(member, lags, state, 1, signal);
        result = step_networks(member, signal, state, state[0], 0);
    }
    return result;
}

static opinion ask_feedback(const feedback_member *member, const float *lags, move moved, double *state)
{
    float signal[NET_WIDTH];
    opinion result;
    fill_signal(member, lags, state, 1, signal);
    result = isinf(moved.steps) ? begin_networks(member, signal, state, !moved.is_start)
                                : advance_networks(member, lags, moved.steps / member->stride, state, signal);
    for (int tap = 0; tap < member->tap_count; tap++) {
        state[1 + tap] = (double)lags[member->taps[tap]];
    }
    return result;
}
