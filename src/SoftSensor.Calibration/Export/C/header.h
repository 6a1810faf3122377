/* The quality of an estimate. A bad one is NaN. */
enum { NAME_WRONG_CALL = -1, NAME_GOOD = 0, NAME_UNCERTAIN = 1, NAME_BAD = 2 };

/* Why the last reading was not good, as bits of the state's flags. The manual's table of flags gives the remedies. */
#define NAME_EXTRAPOLATION 0x1UL
#define NAME_WARMING_UP 0x2UL
#define NAME_OUT_OF_ORDER 0x4UL
#define NAME_CLOCK_SUSPECT 0x8UL
#define NAME_NOT_FINITE 0x10UL
#define NAME_INPUT_MISSING 0x20UL
#define NAME_UNKNOWN_LEVEL 0x40UL
#define NAME_OUT_OF_RANGE 0x80UL
#define NAME_INPUT_SUSPECT 0x100UL
#define NAME_OUTSIDE_CONDITION 0x200UL
#define NAME_CONDITION_UNKNOWN 0x400UL /* One of the state's conditions has not been set. */
#define NAME_UNDEFINED 0x800UL
#define NAME_PROBE_MISSING 0x1000UL
#define NAME_PROBE_SUSPECT 0x2000UL
#define NAME_TOO_FEW_PROBES 0x4000UL
#define NAME_TRANSITION 0x8000UL
#define NAME_IRREGULAR_PROFILE 0x10000UL

/* The names, in UTF-8. */
extern const char *const name_input_names[NAME_INPUTS];
extern const char *const name_output_names[NAME_OUTPUTS];

/* Forgets all readings. Call it before the first, and before each new recording. */
void name_reset(name_state *state);

/* Takes an asset's next reading, and returns the worst of the outputs' qualities.
   seconds is its time from any fixed start, or NAN for a reading that stands alone.
   inputs has NAME_INPUTS values. A missing one is NAN, and a text is given as its level's number.
   estimates receives the value and the two ends of its 95% interval for each output: 3 * NAME_OUTPUTS numbers. */
int name_update(name_state *state, double seconds, const double *inputs, double *estimates);
