/* SoftSensor: one asset's software sensor. Text is UTF-8. No call throws or aborts.
   A sensor belongs to one thread at a time; different sensors may be used side by side.
   Functions that return int give -1 for a wrong call, and those that return text give NULL.

   The first call starts a runtime with threads of its own, which lasts as long as the process:
   - On Linux, dlclose is safe and leaves the library loaded. Elsewhere, never unload it.
   - A child forked after the first call can only go on estimating with the sensors it inherits. Opening, saving, references,
     and any update with SOFTSENSOR_LATE_REFERENCES would hang there, so they are wrong calls. Fork before the first call,
     or use exec. A child forked while another thread was inside a call must not call at all: it may hang.
   - On Linux the runtime ignores SIGPIPE, and handles SIGSEGV, SIGFPE and SIGRTMIN. Set your own handlers for those three
     before the first call: a fault in your code still reaches them. Do not replace the runtime's, or block SIGRTMIN. */
#ifndef SOFTSENSOR_H
#define SOFTSENSOR_H

#include <stddef.h>

/* The calling convention is cdecl, whatever the compiler's default. */
#ifdef _WIN32
#define SOFTSENSOR_API __declspec(dllimport)
#define SOFTSENSOR_CALL __cdecl
#else
#define SOFTSENSOR_API
#define SOFTSENSOR_CALL
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct softsensor softsensor;

enum { SOFTSENSOR_WRONG_CALL = -1, SOFTSENSOR_GOOD = 0, SOFTSENSOR_UNCERTAIN = 1, SOFTSENSOR_BAD = 2 };
enum { SOFTSENSOR_TOTALS = 1, SOFTSENSOR_REPLACE = 2, SOFTSENSOR_LATE_REFERENCES = 4 };

/* Returns NULL on failure, and writes the cause to error unless that is NULL. */
SOFTSENSOR_API softsensor *SOFTSENSOR_CALL softsensor_open(const char *model_path, char *error, size_t error_size);

/* The same with a sum of the options above. Unless it is NULL, state_path names a file that
   softsensor_save wrote, to go on from. */
SOFTSENSOR_API softsensor *SOFTSENSOR_CALL softsensor_open_with(
    const char *model_path, int options, const char *state_path, char *error, size_t error_size);

/* Names are valid until the sensor is closed. */
SOFTSENSOR_API int SOFTSENSOR_CALL softsensor_input_count(softsensor *);
SOFTSENSOR_API const char *SOFTSENSOR_CALL softsensor_input_name(softsensor *, int index);
SOFTSENSOR_API int SOFTSENSOR_CALL softsensor_output_count(softsensor *);
SOFTSENSOR_API const char *SOFTSENSOR_CALL softsensor_output_name(softsensor *, int index);

/* The text of a text input's level, or NULL after the last. A number has none. */
SOFTSENSOR_API const char *SOFTSENSOR_CALL softsensor_input_level(softsensor *, int index, int level);

/* estimates receives value, low and high for each output, which are NaN if its quality is bad. Returns the worst quality.
   seconds is NaN for a reading that stands alone. A missing input is NaN, and a text input is given as its level's index. */
SOFTSENSOR_API int SOFTSENSOR_CALL softsensor_update(softsensor *, double seconds, const double *inputs, double *estimates);

/* One output's own quality for the last reading, whose quality is the worst of them. Valid until the next update or reference. */
SOFTSENSOR_API int SOFTSENSOR_CALL softsensor_output_quality(softsensor *, int index);

/* Why the last reading was not good, joined by ';'. Valid until the next update. */
SOFTSENSOR_API const char *SOFTSENSOR_CALL softsensor_flags(softsensor *);

/* Corrects later estimates by measured outputs, NaN for each that was not measured. Returns how many were used.
   With a model that has a memory, call it after the update of the same time.
   With SOFTSENSOR_LATE_REFERENCES, seconds may be up to two days before the last update's, and inputs may be NULL. */
SOFTSENSOR_API int SOFTSENSOR_CALL softsensor_add_reference(softsensor *, double seconds, const double *inputs, const double *measured);

/* totals receives value, low and high for each output, and then the uncounted seconds. Needs SOFTSENSOR_TOTALS. Returns 0. */
SOFTSENSOR_API int SOFTSENSOR_CALL softsensor_totals(softsensor *, double *totals);

/* Writes the memory, the corrections, the totals and any remembered readings to a file, atomically. Returns 0. */
SOFTSENSOR_API int SOFTSENSOR_CALL softsensor_save(softsensor *, const char *state_path, char *error, size_t error_size);

SOFTSENSOR_API void SOFTSENSOR_CALL softsensor_close(softsensor *);

#ifdef __cplusplus
}
#endif

#endif
