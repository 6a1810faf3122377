/* ---- Pitots' pressures as speeds, and what the square root makes of their errors ---- */

/* A gas is compressed in the tube, so its speed reads high by the pressure over this times its own in kPa. */
#define STIFFNESS (4 * 1.4 * 1000)

/* noise is each pressure's standard error at zero flow. A liquid's kilopascals are infinite. */
static void convert_pressures(survey *own, double coefficient, real noise, double density, double kilopascals)
{
    real unit = (real)(coefficient * sqrt(2 / density)), used = 0, squares = 0, sizes = 0, net = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        /* The root would turn what loggers write for no value into a possible speed. */
        real pressure = own->given[probe], size = REAL(fabs)(pressure), root = REAL(sqrt)(size), lower = size - (real)Z95 * noise;
        int is_sentinel = IS(pressure, -99) || IS(pressure, -99.9) || IS(pressure, -99.99) || IS(pressure, -999) || IS(size, 999.9) ||
                          IS(size, 999.99) || IS(size, 9999) || IS(size, 99999) || IS(size, 32767) || IS(size, 32768) || IS(size, 65535);
        own->given[probe] = is_sentinel ? WILDEST : REAL(copysign)(unit * root, pressure);
        if (REAL(fabs)(own->given[probe]) < FASTEST_SPEED) {
            /* The root's slope is infinite at zero, so a chord across the noise stands in for it. */
            real error = lower > 0 ? noise / (root + REAL(sqrt)(lower)) : (root + REAL(sqrt)(-lower)) / (real)Z95;
            used++;
            squares += SQUARE(error);
            sizes += size;
            net += pressure;
        }
    }

    /* No averaging removes that a noisy pressure's root is too small on average, nor compression. Pressures that cancel are noise. */
    real variance = squares / REAL(fmax)(used, 1), typical = sizes / REAL(fmax)(used, 1), root = REAL(sqrt)(typical);
    real shortfall = variance > 0 ? variance / (2 * REAL(sqrt)(typical + variance)) : 0;
    real compression = typical / (real)(STIFFNESS * kilopascals), cancelled = sizes > 0 ? 1 - REAL(fabs)(net) / sizes : 0;
    own->bias = unit * REAL(fmax)(shortfall + compression * root, SQUARE(cancelled) * root);
    own->floor_scale = variance > 0 ? unit * REAL(sqrt)(variance) / own->model->noise_floor : 1;
    own->dead_speed = unit * REAL(sqrt)(DEAD_FLOORS * noise);
}
