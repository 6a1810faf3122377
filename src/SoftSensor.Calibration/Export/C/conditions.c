/* ---- The conditions that the model was fitted under ---- */

/* One value of a reading must lie inside these ends, or outside them. */
typedef struct {
    int place, is_inside;
    double low, high;
} condition;

static void check_conditions(const condition *conditions, int count, const double *reading, verdict *found)
{
    for (const condition *one = conditions; one < conditions + count; one++) {
        double value = reading[one->place];
        if (isnan(value)) {
            /* A missing input is the model's to judge. */
            if (one->place >= FITTED_INPUT_COUNT) {
                flag_all(found, NAME_CONDITION_UNKNOWN, NAME_UNCERTAIN);
            }
        } else if ((value >= one->low && value <= one->high) != one->is_inside) {
            flag_all(found, NAME_OUTSIDE_CONDITION, NAME_BAD);
        }
    }
}
