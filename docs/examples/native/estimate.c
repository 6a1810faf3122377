/* Reads lines of "seconds,input,input,..." and prints what `softsensor predict` would. Give nan for no time.
   cc estimate.c -I DIR -L DIR -Wl,-rpath,DIR -lsoftsensor -o estimate && ./estimate model.json < readings */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "softsensor.h"

int main(int argc, char **argv) {
    static const char *const qualities[] = {"good", "uncertain", "bad"};
    char error[512];
    softsensor *sensor = softsensor_open(argc > 1 ? argv[1] : NULL, error, sizeof error);
    if (sensor == NULL) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }

    int input_count = softsensor_input_count(sensor), output_count = softsensor_output_count(sensor);
    int number_count = 3 * output_count;
    double *inputs = calloc(input_count, sizeof(double)), *estimates = calloc(number_count, sizeof(double)), seconds;
    while (inputs != NULL && estimates != NULL && scanf("%lf", &seconds) == 1) {
        for (int input = 0; input < input_count; input++) {
            if (scanf(",%lf", &inputs[input]) != 1) inputs[input] = NAN;
        }

        int quality = softsensor_update(sensor, seconds, inputs, estimates);
        if (quality == SOFTSENSOR_WRONG_CALL) return 1;
        for (int number = 0; number < number_count; number++) printf("%.17g,", estimates[number]);
        printf("%s,%s", qualities[quality], softsensor_flags(sensor));
        for (int output = 0; output_count > 1 && output < output_count; output++) {
            printf(",%s", qualities[softsensor_output_quality(sensor, output)]);
        }
        printf("\n");
    }

    free(inputs);
    free(estimates);
    softsensor_close(sensor);
    return 0;
}
