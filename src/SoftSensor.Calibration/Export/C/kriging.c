/* ---- Kriging: a trend, plus weights on a point's covariances with the calibration's points ---- */

typedef enum {
    NUGGET, SPHERICAL, EXPONENTIAL, GAUSSIAN, SQUARED_EXPONENTIAL, MATERN32, MATERN52, GENERALISED_EXPONENTIAL,
    LINEAR, POWER, CUBIC, QUINTIC
} covariance_family;

/* rates are the inverse length scales, with 0 for an unused coordinate. Only cokriging has sills, one for each point. */
typedef struct {
    covariance_family family;
    real variance;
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

static real correlation(const covariance_term *term, const real *point, const real *other, int dimension)
{
    real sum = 0, r;
    for (int at = 0; at < dimension; at++) {
        real difference = (point[at] - other[at]) * term->rates[at];
        sum += term->family == GENERALISED_EXPONENTIAL ? REAL(pow)(REAL(fabs)(difference), term->exponents[at]) : SQUARE(difference);
    }

    switch (term->family) {
    case NUGGET:
        return sum > 0 ? 0 : 1;
    case SPHERICAL:
        r = REAL(sqrt)(sum);
        return r < 1 ? SQUARE(1 - r) * (1 + r / 2) : 0;
    case EXPONENTIAL:
        return REAL(exp)(-REAL(sqrt)(sum));
    case GAUSSIAN:
    case GENERALISED_EXPONENTIAL:
        return REAL(exp)(-sum);
    case SQUARED_EXPONENTIAL:
        return REAL(exp)(-sum / 2);
    case MATERN32:
        r = REAL(sqrt)(3 * sum);
        return (1 + r) * REAL(exp)(-r);
    case MATERN52:
        r = REAL(sqrt)(5 * sum);
        return (1 + r + r * r / 3) * REAL(exp)(-r);
    case LINEAR:
        return -REAL(sqrt)(sum);
    case POWER:
        return -REAL(pow)(sum, term->exponents[0] / 2);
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
            features[index] += share * sill * correlation(own, point, other, field->dimension);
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
        real moved[MAX_DIMENSION];
        for (int at = 0; at < field->dimension; at++) {
            moved[at] = point[at] + field->offsets[offset * field->dimension + at];
        }
        add_features(field, moved, 1 / (real)field->offset_count, features);
    }

    return field->known_mean + (double)dot(field->coefficients, features, field->monomial_count) +
           (double)dot(field->weights, features + field->monomial_count, field->point_count);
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
        real part = dot(factor, features, width);
        added += part * part;
    }
    return (double)dot(solved, solved, field->point_count) - (double)added;
}
