/* ---- Estimates and their quality ---- */

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST)
#error "Compile this file without fast math: a missing input is NaN, which fast math would take for a number."
#endif

#define NOT_A_NUMBER ((double)NAN)
#define ENDLESS ((double)INFINITY)

/* How many standard deviations a 95% interval reaches either way. */
#define Z95 1.959963984540054

#define SQUARE(value) ((value) * (value))
#define CLAMP(value, least, most) ((value) < (least) ? (least) : (value) > (most) ? (most) : (value))

typedef struct {
    double value, low, high;
} estimate;

/* What has been found wrong with a reading so far. An output's quality is the worse of the common one and its own. */
typedef struct {
    uint32_t flags;
    int common;
    uint8_t own[NAME_OUTPUTS];
} verdict;

static void flag_all(verdict *found, uint32_t flag, int quality)
{
    found->flags |= flag;
    if (quality > found->common) {
        found->common = quality;
    }
}

static void flag_output(verdict *found, int output, uint32_t flag, int quality)
{
    found->flags |= flag;
    if (quality > found->own[output]) {
        found->own[output] = (uint8_t)quality;
    }
}
