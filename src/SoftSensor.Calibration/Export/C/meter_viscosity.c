/* ---- A viscosity input that may fail ---- */

/* The standard deviation of a viscosity that is not known, as a factor. */
#define VISCOSITY_UNCERTAINTY 1.4

/* The declared viscosity stands in, and the interval grows by what another would make of the same speeds. */
static estimate flow_without_viscosity(const survey *own, verdict *found)
{
    survey trial = *own;
    verdict ignored = *found;
    trial.is_new = 0;
    double other = flow_at(trial, VISCOSITY_UNCERTAINTY * own->model->viscosity, &ignored).value;
    estimate flow = flow_at(*own, own->model->viscosity, found);
    double reach = sqrt(SQUARE(flow.high - flow.value) + (isnan(other) ? 0 : SQUARE(Z95 * (other - flow.value))));
    return (estimate){flow.value, flow.value - reach, flow.value + reach};
}
