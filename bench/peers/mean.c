/* The Matérn 5/2 mean as a careful C programmer would write it: points scaled ahead of time, stored by column, aligned
 * and padded, and loops that the compiler vectorises, glibc's exp included.
 * Compile with -DREAL=double or -DREAL=float.
 * Usage, from a folder of the case's text files: mean POINTS INPUTS QUERIES */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tgmath.h>
#include <time.h>

enum { BLOCK = 32, ALIGNMENT = 64, PASSES = 1501 };

struct model {
    int padded, inputs;
    REAL *scales, *columns, *weights, *squared;
};

static void *zeros(int count)
{
    size_t bytes = (count * sizeof(double) / ALIGNMENT + 1) * ALIGNMENT;
    return memset(aligned_alloc(ALIGNMENT, bytes), 0, bytes);
}

static double *read_numbers(const char *path, int count)
{
    FILE *file = fopen(path, "r");
    double *numbers = zeros(count);
    for (int i = 0; i < count; i++) {
        if (!file || fscanf(file, "%lf", &numbers[i]) != 1) {
            fprintf(stderr, "%s does not hold %d numbers.\n", path, count);
            exit(2);
        }
    }
    fclose(file);
    return numbers;
}

static struct model load(int count, int inputs)
{
    int padded = (count + BLOCK - 1) / BLOCK * BLOCK;
    struct model model = { padded, inputs, zeros(inputs), zeros(padded * inputs), zeros(padded), zeros(padded) };
    double *parameters = read_numbers("parameters.txt", 2 + inputs);
    double *points = read_numbers("points.txt", count * inputs), *weights = read_numbers("weights.txt", count);
    for (int k = 0; k < inputs; k++)
        model.scales[k] = sqrt(5) / parameters[2 + k];
    for (int i = 0; i < count; i++) {
        model.weights[i] = parameters[0] * weights[i];
        for (int k = 0; k < inputs; k++)
            model.columns[k * padded + i] = points[i * inputs + k] * model.scales[k];
    }
    return model;
}

__attribute__((noinline)) static double mean(const struct model *model, const double *x)
{
    const REAL *restrict columns = __builtin_assume_aligned(model->columns, ALIGNMENT);
    const REAL *restrict weights = __builtin_assume_aligned(model->weights, ALIGNMENT);
    REAL *restrict squared = __builtin_assume_aligned(model->squared, ALIGNMENT);
    int padded = model->padded;
    for (int first = 0; first < padded; first += BLOCK) {
        REAL sums[BLOCK] = { 0 };
        for (int k = 0; k < model->inputs; k++) {
            REAL scaled = x[k] * model->scales[k];
            const REAL *column = columns + (size_t)k * padded + first;
#pragma omp simd
            for (int i = 0; i < BLOCK; i++)
                sums[i] += (column[i] - scaled) * (column[i] - scaled);
        }
        for (int i = 0; i < BLOCK; i++)
            squared[first + i] = sums[i];
    }

    REAL sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < padded; i++) {
        REAL r = sqrt(squared[i]);
        sum += weights[i] * (1 + r + squared[i] / 3) * exp(-r);
    }
    return sum;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    struct model model = load(atoi(argv[1]), atoi(argv[2]));
    int count = atoi(argv[3]);
    double *queries = read_numbers("queries.txt", count * model.inputs), *means = zeros(count), times[PASSES];
    for (int pass = 0; pass < PASSES; pass++) {
        double start = now();
        for (int i = 0; i < count; i++)
            means[i] = mean(&model, queries + i * model.inputs);
        times[pass] = (now() - start) / count;
    }
    qsort(times, PASSES, sizeof(double), ascending);
    printf("time %f\nmeans", times[PASSES / 2]);
    for (int i = 0; i < count; i++)
        printf(" %.17g", means[i]);
    puts("");
}
