/* ---- One reading and the pattern ---- */

/* A probe reads as it always has within the first share. The pattern stands in only while the rest keep the second, as an RMS. */
static const real USUAL_WITHIN = REAL(0.1), PATTERN_HOLDS_WITHIN = REAL(0.04);
#define SHARE_OF(own, probe) ((own)->given[probe] * (own)->node[probe] / (own)->bulk)

/* A probe without a usable value has none for the whole block. */
static void add_to_history(survey *own)
{
    for (int probe = 0; probe < PROBES; probe++) {
        name_past *past = own->history->probes + probe;
        real u = 1 / own->bulk, x = own->states[probe] == FAILED ? (real)NAN : SHARE_OF(own, probe);
        const real terms[MEANS] = {x, x * x, x * u, u, u * u};
        for (int term = 0; term < MEANS; term++) {
            past->block[term] += terms[term] / BLOCK_LENGTH;
        }
        past->was_contradicted |= own->states[probe] == CONTRADICTED && past->blocks < JUDGED_BLOCKS;
    }
    if (++own->history->block_readings == BLOCK_LENGTH) {
        review_block(own->history, own->spare);
    }
}

/* Gives the probes that were left out their usual share, which in a wake is far nearer the truth than kriging. */
static void impute_pattern(survey *own, const name_past *probes)
{
    real cross = 0, patterns = 0, ratios = 0;
    int has_changed = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        if (own->states[probe] < MISSING && probes[probe].blocks > 0) {
            cross += own->ratios[probe] * probes[probe].pattern;
            patterns += SQUARE(probes[probe].pattern);
            ratios += SQUARE(own->ratios[probe]);
        }
    }
    for (int turn = 0; turn < own->left_out && SQUARE(cross) > (1 - SQUARE(PATTERN_HOLDS_WITHIN)) * patterns * ratios; turn++) {
        int probe = own->order[turn];
        if (probes[probe].blocks >= JUDGED_BLOCKS && !probes[probe].was_contradicted && probes[probe].finding != STUCK) {
            own->speeds[probe] = probes[probe].pattern * cross / patterns / own->node[probe];
            has_changed = 1;
        }
    }
    if (has_changed) {
        measure(own);
    }
}
