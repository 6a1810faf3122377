/* ---- Formulas, which take intervals by the extremes that those allow ---- */

#define HALF_TURN 3.141592653589793

/* Each estimate that a formula uses more than once takes five runs for each of the others'. This bounds the recursion. */
#define MAX_FOLLOWED 3

/* Those from NEGATE on take one value, and those from ADD on take two. */
typedef enum {
    NUMBER, NAME, NEGATE, SQRT, EXP, LN, ABS, SIN, COS, ADD, SUBTRACT, MULTIPLY, DIVIDE, RAISE, MIN, MAX, REACH
} operation;

/* A step puts a number or the value at a place on a stack, or replaces the top values by their result. */
typedef struct {
    operation does;
    int place;
    double number;
} formula_step;

/* repeated are the places that it uses more than once. */
typedef struct {
    int step_count, repeated_count;
    const formula_step *steps;
    const int *repeated;
} formula;

static estimate between(double value, double low, double high)
{
    estimate result = {value, low, high};
    return result;
}

/* Unlike fmin and fmax, these do not hide a NaN. */
static double lesser(double x, double y)
{
    return x < y || isnan(x) ? x : y;
}

static double greater(double x, double y)
{
    return x > y || isnan(x) ? x : y;
}

static estimate extremes(double value, double a, double b, double c, double d)
{
    return between(value, lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d)));
}

static int holds_phase(estimate x, double phase)
{
    return ceil((x.low - phase) / (2 * HALF_TURN)) <= (x.high - phase) / (2 * HALF_TURN);
}

static estimate wave(estimate x, double value, double first, double last, double crest)
{
    return between(value, holds_phase(x, crest + HALF_TURN) ? -1 : lesser(first, last), holds_phase(x, crest) ? 1 : greater(first, last));
}

static estimate power_of(estimate x, estimate y)
{
    /* Only a whole power takes a negative base. */
    int is_exact = y.low >= y.high, is_zero = is_exact && !(fabs(y.value) > 0);
    double least = is_exact && y.value <= floor(y.value) ? x.low : greater(0, x.low);
    double value = isnan(x.value + y.value) || (!(fabs(x.value) > 0) && y.value < 0) ? NOT_A_NUMBER : pow(x.value, y.value);
    estimate ends = extremes(value, pow(least, y.low), pow(x.high, y.high), pow(least, y.high), pow(x.high, y.low));
    return least > 0 || x.high < 0 || is_zero ? ends
           : y.low < 0                        ? between(value, -ENDLESS, ENDLESS)
                                              : between(value, lesser(ends.low, 0), greater(ends.high, 0));
}

static estimate operate(operation does, estimate x, estimate y)
{
    switch (does) {
    case NEGATE:
        return between(-x.value, -x.high, -x.low);
    case SQRT:
        return between(sqrt(x.value), sqrt(greater(0, x.low)), sqrt(x.high));
    case EXP:
        return between(exp(x.value), exp(x.low), exp(x.high));
    case LN:
        return between(log(x.value), log(greater(0, x.low)), log(x.high));
    case ABS:
        return between(fabs(x.value), greater(0, greater(x.low, -x.high)), greater(-x.low, x.high));
    case SIN:
        return wave(x, sin(x.value), sin(x.low), sin(x.high), HALF_TURN / 2);
    case COS:
        return wave(x, cos(x.value), cos(x.low), cos(x.high), 0);
    case ADD:
        return between(x.value + y.value, x.low + y.low, x.high + y.high);
    case SUBTRACT:
        return between(x.value - y.value, x.low - y.high, x.high - y.low);
    case MULTIPLY:
        return extremes(x.value * y.value, x.low * y.low, x.high * y.high, x.low * y.high, x.high * y.low);
    case DIVIDE:
        return y.low > 0 || y.high < 0 ? extremes(x.value / y.value, x.low / y.low, x.high / y.high, x.low / y.high, x.high / y.low)
                                       : between(fabs(y.value) > 0 ? x.value / y.value : NOT_A_NUMBER, -ENDLESS, ENDLESS);
    case RAISE:
        return power_of(x, y);
    case MIN:
        return between(lesser(x.value, y.value), lesser(x.low, y.low), lesser(x.high, y.high));
    case MAX:
        return between(greater(x.value, y.value), greater(x.low, y.low), greater(x.high, y.high));
    case REACH:
        return between(isnan(y.value) ? y.value : x.value, lesser(x.low, y.low), greater(x.high, y.high));
    case NUMBER:
    case NAME:
        break;
    }
    return x;
}

static estimate run_steps(const formula *own, const estimate *places)
{
    estimate stack[FORMULA_DEPTH] = {{0, 0, 0}};
    int top = -1;
    for (const formula_step *step = own->steps; step < own->steps + own->step_count; step++) {
        if (step->does < NEGATE) {
            stack[++top] = step->does == NAME ? places[step->place] : between(step->number, step->number, step->number);
        } else {
            estimate y = stack[top], x = stack[top -= step->does >= ADD], result = operate(step->does, x, y);
            int is_exact = x.low >= x.high && y.low >= y.high && step->does != REACH;
            stack[top] = is_exact ? between(result.value, result.value, result.value) : result;
        }
    }
    return stack[0];
}

static int goes_one_way(double a, double b, double c, double d, double e)
{
    double slack = 1e-13 * fabs(c); /* Where an estimate cancels, rounding alone moves the result up and down. */
    return (a - b <= slack && b - c <= slack && c - d <= slack && d - e <= slack) ||
           (b - a <= slack && c - b <= slack && d - c <= slack && e - d <= slack);
}

/* Taking each use of a name apart makes y / (1 + y) far too wide. So where the result rises or falls with such an
   estimate, its two ends are put through in its place. */
static estimate follow(const formula *own, estimate *places, int next, int allowed)
{
    for (; next < own->repeated_count && allowed > 0; next++) {
        estimate *place = places + own->repeated[next], whole = *place, at[5];
        double near_low = whole.low + (whole.value - whole.low) / 64, near_high = whole.high + (whole.value - whole.high) / 64;
        const double points[5] = {whole.low, near_low, whole.value, near_high, whole.high};
        if (whole.low < whole.high) {
            allowed--;
            for (int point = 0; point < 5; point++) {
                *place = between(points[point], points[point], points[point]);
                at[point] = follow(own, places, next + 1, allowed);
            }
            *place = whole;
            if (goes_one_way(at[0].low, at[1].low, at[2].low, at[3].low, at[4].low) &&
                goes_one_way(at[0].high, at[1].high, at[2].high, at[3].high, at[4].high)) {
                return between(at[2].value, lesser(at[0].low, at[4].low), greater(at[0].high, at[4].high));
            }
        }
    }
    return run_steps(own, places);
}

static estimate apply_formula(const formula *own, estimate *places)
{
    estimate result = follow(own, places, 0, MAX_FOLLOWED);
    return isfinite(result.value + result.low + result.high)
               ? between(result.value, lesser(result.low, result.value), greater(result.high, result.value))
               : between(NOT_A_NUMBER, NOT_A_NUMBER, NOT_A_NUMBER);
}

/* Why a formula has no result: an input that it lacks, or else itself. */
static uint32_t why_undefined(const formula *own, const estimate *places)
{
    for (const formula_step *step = own->steps; step < own->steps + own->step_count; step++) {
        if (step->does == NAME && step->place < NAME_INPUTS && isnan(places[step->place].value)) {
            return NAME_INPUT_MISSING;
        }
    }
    return NAME_UNDEFINED;
}
