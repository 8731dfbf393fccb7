/* Roots of unity for the floating-point transform, each within 0.72 * 2^-53 of the true one.
 *
 * They are computed in pairs of doubles, where a product of two roots errs by under 2^-100, and
 * owe nothing to the system's sine and cosine. The first, at the angle pi / 2^22, is within
 * 2^-85. Squaring doubles an error, so every step is within 2^-63, and the steps' errors sum to
 * under 2^-62. A cube is within 2^-60. Rounding it to doubles moves each part by at most 2^-54.
 * In all that is (2^-0.5 + 2^-7) 2^-53 < 0.715 * 2^-53. */
#ifndef FFT_ROOTS_H
#define FFT_ROOTS_H

#include <stdlib.h>

#include "complex.h"
#include "cut.h"

enum { HALVINGS = 22 };

typedef struct {
    vec high, low;
} Real;

typedef struct {
    Real re, im;
} Root;

/* In every lane: for block 2, and for blocks 8 to 11. Then at each even depth, for each block in
 * the lanes. */
static Twiddles top_roots, second_roots[4], *fft_roots[MOST_LEVELS];
static Root steps[HALVINGS]; /* steps[t] = w[2^t], at the angle pi / 2^(t + 1) */
static int filled_depth;     /* the tables from here on are missing, or must be made again */

/* a + b exactly (Knuth). */
INLINE Real two_sum(vec a, vec b) {
    vec sum = a + b, part = sum - a;
    return (Real){sum, (a - (sum - part)) + (b - part)};
}

/* a b + c d, for parts of roots. */
INLINE Real dot(Real a, Real b, Real c, Real d) {
    vec ab = a.high * b.high, cd = c.high * d.high;
    Real sum = two_sum(ab, cd);
    vec rest = mul_sub(a.high, b.high, ab) + mul_sub(c.high, d.high, cd) + sum.low;
    rest += (a.high * b.low + a.low * b.high) + (c.high * d.low + c.low * d.high);
    return two_sum(sum.high, rest);
}

static VECTORISED Root root_product(const Root *a, const Root *b) {
    Real negated_im = {-a->im.high, -a->im.low};
    return (Root){dot(a->re, b->re, negated_im, b->im), dot(a->re, b->im, a->im, b->re)};
}

static VECTORISED Twiddles twiddles(const Root *r) {
    Root square = root_product(r, r), cube = root_product(&square, r);
    return (Twiddles){
        {r->re.high, r->im.high}, {square.re.high, square.im.high}, {cube.re.high, cube.im.high}};
}

/* The 2^bits entries whose first has the root r. Entry j has r w[2j]. */
static VECTORISED void fill(Twiddles *table, const Root *r, int bits) {
    if (!bits) {
        *table = twiddles(r);
        return;
    }
    Root upper = root_product(r, &steps[bits]);
    fill(table, r, bits - 1);
    fill(table + ((size_t)1 << (bits - 1)), &upper, bits - 1);
}

/* steps[t] in the lanes that have this bit, and 1 in the others. */
static VECTORISED Root in_lanes(int t, int bit) {
    Root r = steps[t];
    for (int lane = 0; lane < LANES; lane++)
        if (!(lane & bit))
            r.re.high[lane] = 1, r.re.low[lane] = r.im.high[lane] = r.im.low[lane] = 0;
    return r;
}

/* Makes the roots for so many levels, and returns 0 if memory is short. It is not reentrant. */
static VECTORISED int fft_reserve(int levels) {
    for (int depth = filled_depth; depth < levels; filled_depth = depth += 2) {
        if (!fft_roots[depth]) {
            char *memory = malloc((sizeof(Twiddles) << depth) + 64); /* kept for good */
            if (!memory)
                return 0;
            fft_roots[depth] = (void *)(memory + -(uintptr_t)memory % 64);
        }
        /* The first block in a lane is (2 LANES + lane) << depth, and its r is w at twice that. */
        Root first = steps[depth + 2 + __builtin_ctz(LANES)];
        for (int bit = 0; 1 << bit < LANES; bit++) {
            const Root part = in_lanes(depth + 1 + bit, 1 << bit);
            first = root_product(&first, &part);
        }
        fill(fft_roots[depth], &first, depth);
    }
    return 1;
}

/* Returns 0 if the arithmetic fails its own test. A later call renews every table in its place. */
static VECTORISED int fft_init(void) {
    const double pi = 0x1.921fb54442d18p1, rest = 0x1.1a62633145c07p-53;
    const double scale = 1.0 / (1 << HALVINGS);
    const vec angle = splat(pi * scale), square = angle * angle; /* 2^-20.3 and 2^-40.6 */
    steps[HALVINGS - 1] = (Root){two_sum(splat(1), -square / 2), /* the next term is 2^-85.9 */
                                 two_sum(angle, rest * scale - square * angle / 6)};
    for (int t = HALVINGS - 1; t; t--)
        steps[t - 1] = root_product(&steps[t], &steps[t]);
    fill(&top_roots, &steps[2], 0), fill(second_roots, &steps[4], 2);
    filled_depth = 0;
    const Root *i = &steps[0];
    return floats_are_strict() && i->im.high[0] == 1 && __builtin_fabs(i->im.low[0]) < 0x1p-63 &&
           __builtin_fabs(i->re.high[0]) < 0x1p-63;
}

#endif
