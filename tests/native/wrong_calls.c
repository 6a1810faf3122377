/* Every wrong call gives an error, and totals and corrections survive a save: wrong_calls MODEL DAMAGED_MODEL STATE_FILE */
#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>

#include "softsensor.h"

int main(int argc, char **argv) {
    char error[256], small[8];
    double inputs[] = {80, 1000, 25, 5, 2200, 15, 1600}, estimates[9], totals[10], again[10];
    assert(argc == 4);
    assert(softsensor_open("absent.json", error, sizeof error) == NULL && strstr(error, "does not exist"));
    assert(softsensor_open(argv[2], error, sizeof error) == NULL && strstr(error, "damaged"));
    assert(softsensor_open(NULL, small, sizeof small) == NULL && strlen(small) == sizeof small - 1);
    assert(softsensor_open("absent.json", NULL, 99) == NULL);
    assert(softsensor_open_with(argv[1], 64, NULL, error, sizeof error) == NULL && strstr(error, "options"));
    assert(softsensor_open_with(argv[1], 0, argv[2], error, sizeof error) == NULL && strstr(error, "damaged"));
    assert(softsensor_input_count(NULL) == -1 && softsensor_flags(NULL) == NULL && softsensor_update(NULL, 0, inputs, estimates) == -1);
    softsensor_close(NULL);

    softsensor *sensor = softsensor_open_with(argv[1], SOFTSENSOR_TOTALS, NULL, error, sizeof error);
    assert(strcmp(softsensor_output_name(sensor, 0), "NOx") == 0 && strcmp(softsensor_flags(sensor), "") == 0);
    assert(softsensor_input_name(sensor, -1) == NULL && softsensor_input_name(sensor, 7) == NULL);
    assert(softsensor_output_name(sensor, 3) == NULL && softsensor_input_level(sensor, 0, 0) == NULL);
    assert(softsensor_update(sensor, 0, NULL, estimates) == -1 && softsensor_update(sensor, 0, inputs, NULL) == -1);
    assert(softsensor_update(sensor, 0, inputs, estimates) == SOFTSENSOR_GOOD);
    assert(softsensor_update(sensor, 1, inputs, estimates) == SOFTSENSOR_GOOD);
    assert(softsensor_output_quality(sensor, 2) == SOFTSENSOR_GOOD && softsensor_output_quality(sensor, 3) == -1);
    assert(softsensor_totals(sensor, totals) == 0 && totals[0] == estimates[0] && totals[9] == 0);

    double uncorrected = estimates[0], measured[] = {uncorrected + 10, NAN, NAN};
    assert(softsensor_add_reference(sensor, 1, inputs, measured) == 1);
    assert(softsensor_save(sensor, argv[3], error, sizeof error) == 0);
    softsensor_close(sensor);
    softsensor_close(sensor);
    assert(softsensor_update(sensor, 2, inputs, estimates) == -1);

    sensor = softsensor_open_with(argv[1], SOFTSENSOR_TOTALS, argv[3], error, sizeof error);
    assert(softsensor_totals(sensor, again) == 0 && memcmp(totals, again, sizeof totals) == 0);
    assert(softsensor_update(sensor, 2, inputs, estimates) == SOFTSENSOR_GOOD && estimates[0] > uncorrected);
    assert(softsensor_add_reference(sensor, 2, NULL, measured) == -1);
    softsensor_close(sensor);

    sensor = softsensor_open_with(argv[1], SOFTSENSOR_LATE_REFERENCES, NULL, error, sizeof error);
    for (int minute = 0; minute < 300; minute++) softsensor_update(sensor, 60 * minute, inputs, estimates);
    assert(softsensor_add_reference(sensor, 90, NULL, measured) == 1 && softsensor_add_reference(sensor, -90, NULL, measured) == 0);
    softsensor_close(sensor);
    return 0;
}
