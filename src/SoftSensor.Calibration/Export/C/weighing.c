/* The lagged inputs end in a 1, so the last weight is an offset. */
static float weigh_lags(const float *weights, const float *lags)
{
    float sum = 0;
    for (int at = 0; at <= LAG_COUNT; at++) {
        sum += weights[at] * lags[at];
    }
    return sum;
}
