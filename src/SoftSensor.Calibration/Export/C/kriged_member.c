/* ---- A member that kriges the lagged inputs. Each of its drives enters a chain of lags at its own stage. ---- */

/* Projects the lagged inputs to a few coordinates. Each point has its coordinates, and then a weight for each drive. */
typedef struct {
    int point_count;
    const float *projection, *points;
} projected_field;

typedef struct {
    int field_count;
    const projected_field *fields;
    const float *trend;
    const double *lengths;
} kriged_member;

static void add_drives(const projected_field *field, const float *lags, float *drives)
{
    const float *other = field->points;
    float point[FIELD_DIMENSIONS];
    for (int at = 0; at < FIELD_DIMENSIONS; at++) {
        point[at] = weigh_lags(field->projection + at * (LAG_COUNT + 1), lags);
    }

    for (int index = 0; index < field->point_count; index++, other += FIELD_DIMENSIONS + FIELD_DRIVES) {
        float sum = 0, r, matern;
        for (int at = 0; at < FIELD_DIMENSIONS; at++) {
            sum += SQUARE(point[at] - other[at]);
        }

        /* Distances are in halvings. */
        r = 0.6931472f * sqrtf(sum);
        matern = (1 + r) * expf(-r);
        for (int drive = 0; drive < FIELD_DRIVES; drive++) {
            drives[drive] += matern * other[FIELD_DIMENSIONS + drive];
        }
    }
}

static opinion ask_kriged(const kriged_member *member, const float *lags, move moved, double *stages)
{
    float drives[FIELD_DRIVES] = {0};
    opinion result = {0, 0};
    for (int field = 0; field < member->field_count; field++) {
        add_drives(member->fields + field, lags, drives);
    }

    for (int stage = FIELD_DRIVES - 2; stage >= 0; stage--) {
        double target = result.value + (double)drives[stage + 1], pull = moved.steps / (member->lengths[stage] + moved.steps);
        result.value = stages[stage] = isinf(moved.steps) ? target : stages[stage] + pull * (target - stages[stage]);
    }
    result.value += (double)(drives[0] + weigh_lags(member->trend, lags));
    return result;
}
