/* ---- What needs no kriging to see: a probe that is missing, far faster than the rest, or dead in a stream ---- */

/* No fluid moves as fast, and under that bulk speed no usual probe does. A wilder value is held to the last, which a single can store. */
static const real FASTEST_SPEED = 900, FASTEST_BULK = 180, WILDEST = REAL(1e15);

/* A dead probe reads less than this many noise floors, within these shares of the typical speed. A pitot's root magnifies its floor. */
static const real DEAD_FLOORS = 3, MIN_DEAD_SHARE = REAL(0.0005), MAX_DEAD_SHARE = HAS_PITOTS ? REAL(0.15) : REAL(0.01);

/* A stream is this many quiet speeds fast, and has this majority of the probes. Around a jet, the speeds sum to this share instead. */
static const real STREAM_OVER_QUIET = 4, STREAM_MAJORITY = 4, JET_NET_SHARE = REAL(0.7);

/* Only a jet gives one probe the first multiple of the typical speed. A round value, which loggers write for none, is then no speed. */
static const real SENTINEL_RATIO = 12, JET_RATIO = 1000;
#define IS(value, number) ((value) >= (real)(number) && (value) <= (real)(number))
#define IS_ROUND(size) ((size) <= REAL(floor)(size) || IS(size, 9.9) || IS(size, 9.99) || IS(size, 99.9) || IS(size, 99.99))

static void insert_in_order(real *values, int *count, real value)
{
    int at = (*count)++;
    for (; at > 0 && values[at - 1] > value; at--) {
        values[at] = values[at - 1];
    }
    values[at] = value;
}

/* Returns whether the fluid plainly moves one way. In still fluid the noise has both signs, and a probe may well read zero. */
static int mark_gross_faults(survey *own)
{
    int count = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        if (REAL(fabs)(own->given[probe]) <= FASTEST_SPEED) {
            insert_in_order(own->spare, &count, REAL(fabs)(own->given[probe]));
        }
    }

    real typical = count > 0 ? own->spare[3 * (count - 1) / 4] : 0, quiet = own->model->quiet_speed * own->floor_scale;
    real dead = IS_FORMAT_1 ? MAX_DEAD_SHARE * typical : CLAMP(own->dead_speed, MIN_DEAD_SHARE * typical, MAX_DEAD_SHARE * typical);
    real forward = 0, backward = 0, net = 0, gross = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        real speed = own->given[probe], size = REAL(fabs)(speed), most = IS_FORMAT_1 || IS_ROUND(size) ? SENTINEL_RATIO : JET_RATIO;
        own->states[probe] = isnan(size) ? MISSING : size > FASTEST_SPEED || size > most * (typical + quiet) ? FAILED : GOOD;
        if (own->states[probe] == GOOD) {
            forward += (real)(speed > dead);
            backward += (real)(speed < -dead);
            net += speed;
            gross += size;
        }
    }

    int moves = typical > STREAM_OVER_QUIET * quiet, may_be_jet = moves && !IS_FORMAT_1 && REAL(fabs)(net) > JET_NET_SHARE * gross;
    int is_stream = moves && STREAM_MAJORITY * REAL(fmin)(forward, backward) < REAL(fmax)(forward, backward);
    for (int probe = 0; probe < PROBES && (is_stream || may_be_jet); probe++) {
        own->states[probe] = REAL(fabs)(own->given[probe]) < dead ? FAILED : own->states[probe];
    }
    return is_stream;
}
