/* ---- Kriging: a trend, plus weights on a point's covariances with the calibration's points ---- */

typedef enum {
    NUGGET, SPHERICAL, EXPONENTIAL, GAUSSIAN, SQUARED_EXPONENTIAL, MATERN32, MATERN52, GENERALISED_EXPONENTIAL,
    LINEAR, POWER, CUBIC, QUINTIC
} covariance_family;

/* rates are the inverse length scales, with 0 for an unused coordinate. Exponents that are all 1 are NULL.
   at_zero is the term's shape at no distance. Only cokriging has sills, one for each point. */
typedef struct {
    covariance_family family;
    real variance, at_zero;
    const real *rates, *exponents, *sills;
} covariance_term;

/* Each of the trend's monomials has a power for each coordinate, measured from the centre.
   With block offsets, all is averaged over the point plus each of them. */
typedef struct {
    int dimension, point_count, term_count, monomial_count, offset_count;
    const real *points, *weights;
    const covariance_term *terms;
    const uint8_t *powers;
    const real *centre, *coefficients, *offsets;
    double known_mean;
} surface;

static real dot(const real *first, const real *second, int count)
{
    real sum = 0;
    for (int at = 0; at < count; at++) {
        sum += first[at] * second[at];
    }
    return sum;
}

/* The same where large terms cancel. It carries what each addition rounds away over to the next. */
static real careful_dot(const real *first, const real *second, int count)
{
    real sum = 0, lost = 0;
    for (int at = 0; at < count; at++) {
        real term = first[at] * second[at] - lost, next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    return sum;
}

/* (1 + r + weight r^2) exp(-r) - 1. Near 0 that would cancel, so there the exponential's series stands in. */
static real matern_change(real r, real weight)
{
    static const real inverses[] = {
        (real)1 / 16, (real)1 / 15, (real)1 / 14, (real)1 / 13, (real)1 / 12, (real)1 / 11, (real)1 / 10,
        (real)1 / 9, (real)1 / 8, (real)1 / 7, (real)1 / 6, (real)1 / 5, (real)1 / 4};
    real rest = 1, decay = REAL(exp)(-r);
    if (2 * r > 3) {
        return (1 + r + weight * r * r) * decay - 1;
    }
    for (size_t at = 0; at < sizeof inverses / sizeof *inverses; at++) {
        rest = 1 + rest * r * inverses[at];
    }
    return -decay * r * r * (3 - 6 * weight + r * rest) * ((real)1 / 6);
}

/* How a term's shape changes from no distance to that between two points. In a smooth model the covariances are
   nearly equal, and only this part of them keeps its digits in singles. */
static real shape_change(const covariance_term *term, const real *point, const real *other, int dimension)
{
    real sum = 0;
    for (int at = 0; at < dimension; at++) {
        real way = REAL(fabs)(point[at] - other[at]) * term->rates[at];
        sum += term->family != GENERALISED_EXPONENTIAL ? way * way : term->exponents ? REAL(pow)(way, term->exponents[at]) : way;
    }

    switch (term->family) {
    case NUGGET:
        return sum > 0 ? -1 : 0;
    case SPHERICAL:
        return sum < 1 ? REAL(sqrt)(sum) * (sum - 3) / 2 : -1;
    case EXPONENTIAL:
        return REAL(expm1)(-REAL(sqrt)(sum));
    case GAUSSIAN:
    case GENERALISED_EXPONENTIAL:
        return REAL(expm1)(-sum);
    case SQUARED_EXPONENTIAL:
        return REAL(expm1)(-sum / 2);
    case MATERN32:
        return matern_change(REAL(sqrt)(3 * sum), 0);
    case MATERN52:
        return matern_change(REAL(sqrt)(5 * sum), (real)1 / 3);
    case LINEAR:
        return -REAL(sqrt)(sum);
    case POWER:
        return -REAL(pow)(sum, term->exponents ? term->exponents[0] / 2 : (real)1 / 2);
    case CUBIC:
        return sum * REAL(sqrt)(sum);
    case QUINTIC:
        return -sum * sum * REAL(sqrt)(sum);
    }
    return (real)NAN;
}

/* Adds a share of a point's features: the trend's monomials, and then its covariances. */
static void add_features(const surface *field, const real *point, real share, real *features)
{
    const uint8_t *power = field->powers;
    const real *other = field->points;
    for (int monomial = 0; monomial < field->monomial_count; monomial++) {
        real product = share;
        for (int at = 0; at < field->dimension; at++) {
            for (int left = *power++; left > 0; left--) {
                product *= point[at] - field->centre[at];
            }
        }
        *features++ += product;
    }

    for (int index = 0; index < field->point_count; index++, other += field->dimension) {
        for (int term = 0; term < field->term_count; term++) {
            const covariance_term *own = field->terms + term;
            real sill = own->sills ? own->sills[index] * own->variance : own->variance;
            features[index] += share * sill * (own->at_zero + shape_change(own, point, other, field->dimension));
        }
    }
}

/* Returns the mean at a point, and leaves its features. */
static double surface_mean(const surface *field, const real *point, real *features)
{
    memset(features, 0, sizeof(real) * (size_t)(field->monomial_count + field->point_count));
    if (field->offset_count == 0) {
        add_features(field, point, 1, features);
    }
    for (int offset = 0; offset < field->offset_count; offset++) {
        real moved[MAX_DIMENSION] = {0};
        for (int at = 0; at < field->dimension; at++) {
            moved[at] = point[at] + field->offsets[offset * field->dimension + at];
        }
        add_features(field, moved, 1 / (real)field->offset_count, features);
    }

    return field->known_mean + (double)dot(field->coefficients, features, field->monomial_count) +
           (double)careful_dot(field->weights, features + field->monomial_count, field->point_count);
}

/* What the calibration takes from the prior variance, by forward substitution in the features. The factor has a row
   for each point, each one longer than the last, and then a whole row for each monomial's own uncertainty. */
static double explained_variance(const surface *field, const real *factor, real *features)
{
    int width = field->monomial_count + field->point_count;
    real added = 0, *solved = features + field->monomial_count;
    for (int length = field->monomial_count + 1; length <= width; factor += length++) {
        features[length - 1] = dot(factor, features, length);
    }
    for (int monomial = 0; monomial < field->monomial_count; monomial++, factor += width) {
        real part = careful_dot(factor, features, width);
        added += part * part;
    }
    return (double)careful_dot(solved, solved, field->point_count) - (double)added;
}
