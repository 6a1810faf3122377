/* ---- What the header declares ---- */

void name_reset(name_state *state)
{
    if (state) {
        memset(state, 0, sizeof *state);
#if NAME_CONDITIONS > 0
        for (int column = 0; column < NAME_CONDITIONS; column++) {
            state->conditions[column] = NOT_A_NUMBER;
        }
#endif
    }
}

int name_update(name_state *state, double seconds, const double *inputs, double *estimates)
{
    double values[NAME_INPUTS + NAME_CONDITIONS];
    estimate results[NAME_OUTPUTS] = {{0, 0, 0}};
    verdict found = {0, NAME_GOOD, {0}};
    int worst = NAME_GOOD;
    if (!state || !inputs || !estimates) {
        return NAME_WRONG_CALL;
    }

    memcpy(values, inputs, sizeof(double) * NAME_INPUTS);
#if NAME_CONDITIONS > 0
    memcpy(values + NAME_INPUTS, state->conditions, sizeof state->conditions);
#endif
    estimate_all(state, seconds, values, results, &found);

    for (int output = 0; output < NAME_OUTPUTS; output++) {
        const estimate *result = results + output;
        int is_finite = isfinite(result->value) && isfinite(result->low) && isfinite(result->high);
        if (!is_finite && found.common != NAME_BAD && found.own[output] != NAME_BAD) {
            flag_all(&found, NAME_NOT_FINITE, NAME_BAD);
        }
    }
    for (int output = 0; output < NAME_OUTPUTS; output++) {
        int quality;
        flag_output(&found, output, 0, found.common);
        quality = state->qualities[output] = found.own[output];
        *estimates++ = quality == NAME_BAD ? NOT_A_NUMBER : results[output].value;
        *estimates++ = quality == NAME_BAD ? NOT_A_NUMBER : results[output].low;
        *estimates++ = quality == NAME_BAD ? NOT_A_NUMBER : results[output].high;
        worst = quality > worst ? quality : worst;
    }
    state->flags = found.flags;
    return worst;
}
