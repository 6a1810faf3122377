/* ---- A member that is a weighted sum of the lagged inputs ---- */

typedef struct {
    const float *weights;
} linear_member;

static opinion ask_linear(const linear_member *member, const float *lags)
{
    opinion result = {0, 0};
    result.value = (double)weigh_lags(member->weights, lags);
    return result;
}
