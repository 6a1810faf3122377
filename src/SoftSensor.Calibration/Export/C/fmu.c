/* The FMI 2.0 co-simulation functions round name_update. Each step takes the inputs as one reading at the step's start.
   The standard's types are spelt out, so that this file needs none of its headers. */
#include <stdlib.h>
#include <string.h>

/* To link several units into one program, compile each with a prefix of its own. */
#if defined(FMI2_FUNCTION_PREFIX)
#define PASTE(prefix, function) prefix##function
#define PREFIXED(prefix, function) PASTE(prefix, function)
#define FMI(result, function) result PREFIXED(FMI2_FUNCTION_PREFIX, function)
#elif defined(_WIN32)
#define FMI(result, function) __declspec(dllexport) result function
#elif defined(__GNUC__)
#define FMI(result, function) __attribute__((visibility("default"))) result function
#else
#define FMI(result, function) result function
#endif

typedef enum { FMI_OK, FMI_WARNING, FMI_DISCARD, FMI_ERROR } status;

enum { CO_SIMULATION = 1, LAST_SUCCESSFUL_TIME = 2, TERMINATED = 3 };

/* A value reference is a place among the values, whatever the variable's type. */
enum {
    FIRST_ESTIMATE = NAME_INPUTS + NAME_CONDITIONS,
    WORST_QUALITY = FIRST_ESTIMATE + 3 * NAME_OUTPUTS,
    ALL_FLAGS,
    FIRST_QUALITY,
    VALUE_COUNT = FIRST_QUALITY + NAME_OUTPUTS
};

typedef struct {
    void (*logger)(void *environment, const char *instance, status, const char *category, const char *message, ...);
    void *(*allocate)(size_t, size_t);
    void (*release)(void *);
    void (*step_finished)(void *, status);
    void *environment;
} callbacks;

/* All that an importer can save and put back. */
typedef struct {
    name_state sensor;
    double seconds, values[VALUE_COUNT];
    int are_outputs_current;
} snapshot;

/* It starts with the snapshot, so one pointer serves for both. */
typedef struct {
    snapshot now;
    name_state trial;
    callbacks importer;
    char instance[];
} component;

static status refuse(const component *self, const char *cause)
{
    if (self && self->importer.logger) {
        self->importer.logger(self->importer.environment, self->instance, FMI_ERROR, "logStatusError", "%s", cause);
    }
    return FMI_ERROR;
}

static void take_reading(snapshot *now, name_state *sensor)
{
#if NAME_CONDITIONS > 0
    memcpy(sensor->conditions, now->values + NAME_INPUTS, sizeof sensor->conditions);
#endif
    now->values[WORST_QUALITY] = name_update(sensor, now->seconds, now->values, now->values + FIRST_ESTIMATE);
    now->values[ALL_FLAGS] = sensor->flags;
    for (int output = 0; output < NAME_OUTPUTS; output++) {
        now->values[FIRST_QUALITY + output] = sensor->qualities[output];
    }
    now->are_outputs_current = 1;
}

/* Outputs that are asked for before a step come from a copy, so that asking changes nothing. */
static status get_values(component *self, const unsigned *places, size_t count, double *reals, int *integers)
{
    for (size_t at = 0; at < count; at++) {
        if (!self || places[at] >= VALUE_COUNT) {
            return refuse(self, "There is no variable with that value reference.");
        }
        if (places[at] >= FIRST_ESTIMATE && !self->now.are_outputs_current) {
            self->trial = self->now.sensor;
            take_reading(&self->now, &self->trial);
        }
        if (reals) {
            reals[at] = self->now.values[places[at]];
        } else {
            integers[at] = (int)self->now.values[places[at]];
        }
    }
    return FMI_OK;
}

static status set_values(component *self, const unsigned *places, size_t count, const double *reals, const int *integers)
{
    for (size_t at = 0; at < count; at++) {
        if (!self || places[at] >= FIRST_ESTIMATE) {
            return refuse(self, "Only inputs can be set.");
        }
        self->now.values[places[at]] = reals ? reals[at] : integers[at];
        self->now.are_outputs_current = 0;
    }
    return FMI_OK;
}

static status lacks(void *self, const void *places, size_t count, const void *values)
{
    (void)places, (void)values;
    return count == 0 ? FMI_OK : refuse(self, "This unit has only real and integer variables, and no derivatives.");
}

FMI(const char *, fmi2GetTypesPlatform)(void) { return "default"; }
FMI(const char *, fmi2GetVersion)(void) { return "2.0"; }

static status restart(component *self)
{
    memset(&self->now, 0, sizeof self->now);
    memcpy(self->now.values, start_values, sizeof start_values);
    name_reset(&self->now.sensor);
    return FMI_OK;
}

FMI(status, fmi2Reset)(void *self) { return self ? restart(self) : FMI_ERROR; }

FMI(void *, fmi2Instantiate)(
    const char *instance, int type, const char *guid, const char *resources, const callbacks *importer, int is_visible, int logs)
{
    component *self = instance && guid && importer ? calloc(1, sizeof *self + strlen(instance) + 1) : NULL;
    (void)resources, (void)is_visible, (void)logs;
    if (self) {
        memcpy(self->instance, instance, strlen(instance));
        self->importer = *importer;
        if (type == CO_SIMULATION && strcmp(guid, own_guid) == 0) {
            restart(self);
            return self;
        }
        refuse(self, "This unit is for co-simulation, with the model description that it was exported with.");
        free(self);
    }
    return NULL;
}

FMI(void, fmi2FreeInstance)(void *self) { free(self); }

FMI(status, fmi2SetDebugLogging)(void *self, int logs, size_t count, const char *const *categories)
{
    (void)logs, (void)count, (void)categories;
    return self ? FMI_OK : FMI_ERROR;
}

FMI(status, fmi2SetupExperiment)(void *self, int has_tolerance, double tolerance, double start, int has_stop, double stop)
{
    (void)has_tolerance, (void)tolerance, (void)has_stop, (void)stop;
    if (self) {
        ((component *)self)->now.seconds = start;
    }
    return self ? FMI_OK : FMI_ERROR;
}

FMI(status, fmi2EnterInitializationMode)(void *self) { return self ? FMI_OK : FMI_ERROR; }
FMI(status, fmi2ExitInitializationMode)(void *self) { return self ? FMI_OK : FMI_ERROR; }
FMI(status, fmi2Terminate)(void *self) { return self ? FMI_OK : FMI_ERROR; }

FMI(status, fmi2DoStep)(void *self, double seconds, double step, int is_final)
{
    component *own = self;
    (void)is_final;
    if (!own || !(step >= 0)) {
        return refuse(own, "A step cannot go backwards.");
    }
    if (step > 0) {
        own->now.seconds = seconds;
        take_reading(&own->now, &own->now.sensor);
        own->now.seconds += step;
    }
    return FMI_OK;
}

FMI(status, fmi2CancelStep)(void *self) { return refuse(self, "No step is ever left pending."); }

FMI(status, fmi2GetReal)(void *self, const unsigned *at, size_t n, double *values) { return get_values(self, at, n, values, NULL); }
FMI(status, fmi2GetInteger)(void *self, const unsigned *at, size_t n, int *values) { return get_values(self, at, n, NULL, values); }
FMI(status, fmi2GetBoolean)(void *self, const unsigned *at, size_t n, int *values) { return lacks(self, at, n, values); }
FMI(status, fmi2GetString)(void *self, const unsigned *at, size_t n, const char **values) { return lacks(self, at, n, values); }
FMI(status, fmi2SetReal)(void *self, const unsigned *at, size_t n, const double *values) { return set_values(self, at, n, values, NULL); }
FMI(status, fmi2SetInteger)(void *self, const unsigned *at, size_t n, const int *values) { return set_values(self, at, n, NULL, values); }
FMI(status, fmi2SetBoolean)(void *self, const unsigned *at, size_t n, const int *values) { return lacks(self, at, n, values); }
FMI(status, fmi2SetString)(void *self, const unsigned *at, size_t n, const char *const *values) { return lacks(self, at, n, values); }

FMI(status, fmi2SetRealInputDerivatives)(void *self, const unsigned *at, size_t n, const int *orders, const double *values)
{
    (void)orders;
    return lacks(self, at, n, values);
}

FMI(status, fmi2GetRealOutputDerivatives)(void *self, const unsigned *at, size_t n, const int *orders, double *values)
{
    (void)orders;
    return lacks(self, at, n, values);
}

FMI(status, fmi2GetDirectionalDerivative)(
    void *self, const unsigned *unknowns, size_t n, const unsigned *knowns, size_t known_count, const double *seeds, double *values)
{
    (void)knowns, (void)known_count, (void)seeds;
    return lacks(self, unknowns, n, values);
}

/* A saved state holds no pointers, so its bytes are its serial form. */
static status save(void *self, const void *source, void **saved)
{
    if (!self || (!*saved && !(*saved = malloc(sizeof(snapshot))))) {
        return refuse(self, "There is no memory for a saved state.");
    }
    memcpy(*saved, source, sizeof(snapshot));
    return FMI_OK;
}

FMI(status, fmi2GetFMUstate)(void *self, void **saved) { return save(self, self, saved); }
FMI(status, fmi2SetFMUstate)(void *self, void *saved) { return saved ? save(self, saved, &self) : refuse(self, "There is no state."); }

FMI(status, fmi2FreeFMUstate)(void *self, void **saved)
{
    if (saved) {
        free(*saved);
        *saved = NULL;
    }
    return self ? FMI_OK : FMI_ERROR;
}

FMI(status, fmi2SerializedFMUstateSize)(void *self, void *saved, size_t *size)
{
    *size = sizeof(snapshot);
    return saved ? FMI_OK : refuse(self, "There is no state.");
}

FMI(status, fmi2SerializeFMUstate)(void *self, void *saved, char *bytes, size_t size)
{
    void *target = bytes;
    return saved && bytes && size >= sizeof(snapshot) ? save(self, saved, &target) : refuse(self, "The state does not fit.");
}

FMI(status, fmi2DeSerializeFMUstate)(void *self, const char *bytes, size_t size, void **saved)
{
    *saved = NULL;
    return bytes && size == sizeof(snapshot) ? save(self, bytes, saved) : refuse(self, "The state is not from this unit.");
}

FMI(status, fmi2GetRealStatus)(void *self, int kind, double *value)
{
    *value = self ? ((component *)self)->now.seconds : 0;
    return kind == LAST_SUCCESSFUL_TIME ? FMI_OK : FMI_DISCARD;
}

FMI(status, fmi2GetBooleanStatus)(void *self, int kind, int *value)
{
    *value = 0;
    return self && kind == TERMINATED ? FMI_OK : FMI_DISCARD;
}

FMI(status, fmi2GetStatus)(void *self, int kind, status *value) { return (void)self, (void)kind, (void)value, FMI_DISCARD; }
FMI(status, fmi2GetIntegerStatus)(void *self, int kind, int *value) { return (void)self, (void)kind, (void)value, FMI_DISCARD; }
FMI(status, fmi2GetStringStatus)(void *self, int kind, const char **value) { return (void)self, (void)kind, (void)value, FMI_DISCARD; }
