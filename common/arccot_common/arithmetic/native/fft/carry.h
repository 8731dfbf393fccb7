/* From a product of polynomials by transform.h back to a number. */
#ifndef FFT_CARRY_H
#define FFT_CARRY_H

#include "square.h"
#include "transform.h"

/* Segments on their way to bytes, one to a lane. */
typedef struct {
    words carry, pending;
} Carrier;

INLINE words two_digits(Carrier *c, vec low, vec high, words width, words mask) {
    const words first = (words)low + c->carry, second = (words)high + (first >> width);
    c->carry = second >> width;
    return (first & mask) | (second & mask) << width;
}

INLINE void put(char *to, size_t stride, words x, size_t bytes) {
    UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
        uint64_t word = x[lane];
        memcpy(to + lane * stride, &word, bytes);
    }
}

/* LANES words of each segment at once. One at a time, the segments would evict each other. */
INLINE void put_square(char *to, size_t stride, const words full[LANES]) {
    vec square[LANES];
    UNROLLED for (size_t k = 0; k < LANES; k++)
        square[k] = (vec)full[k];
    transpose(square);
    UNROLLED for (size_t lane = 0; lane < LANES; lane++)
        store(to + lane * stride, square[lane]);
}

/* As the bound holds, a coefficient is below 2^47 in size. Adding about 1.5 * 2^52 rounds it to an
 * integer c, in a double whose bits are c + bias. We take a bias of excess (2^width - 1). Then each
 * carry is too high by `excess`, so that none is negative, and each digit is right. */
INLINE uint64_t excess_for(size_t width) {
    return ((words)splat(0x1.8p52))[0] / ((UINT64_C(1) << width) - 1);
}

/* The last butterflies. Out of line, they leave the registers to the loop that carries. */
static VECTORISED SCHEDULED OUT_OF_LINE void join_lanes(Complex *out, const Complex *x,
                                                        size_t count) {
    for (size_t i = 0; i < count; i += LANES) {
        Square y;
        UNROLLED for (size_t k = 0; k < LANES; k++)
            set_row(&y, k, x[i + k]);
        transpose(y.re), transpose(y.im);
        third_level(&y, 1), first_fours(&y, 1, 0);
        transpose(y.re), transpose(y.im);
        UNROLLED for (size_t k = 0; k < LANES; k++)
            out[i + k] = row_of(&y, k);
    }
}

/* From the `count` values at x to the bytes of each segment from `to` on. */
INLINE void carry_run(char *to, const Complex *x, size_t count, const Cut *cut, words carries[2]) {
    enum { AT_ONCE = 32 }; /* in two loops, as for cutting */
    const size_t width = cut->width, stride = cut_values(cut) * width / 8;
    const words widths = width + (words){0}, masks = (UINT64_C(1) << width) - 1 + (words){0};
    const vec scale = splat(1.0 / (LANES << cut->levels)), bias = (vec)(excess_for(width) * masks);
    Carrier low = {.carry = carries[0]}, high = {.carry = carries[1]};
    words lows[LANES], highs[LANES];
    size_t full = 0, filled = 0; /* words in those, and bits pending */
    for (size_t part; (part = least(count, AT_ONCE)); count -= part) {
        Complex joined[AT_ONCE];
        join_lanes(joined, x, part), x += part;
        for (const Complex *c = joined; c < joined + part; c += 2) {
            const words re = two_digits(&low, mul_add(c[0].re, scale, bias),
                                        mul_add(c[1].re, scale, bias), widths, masks);
            const words im = two_digits(&high, mul_add(c[0].im, scale, bias),
                                        mul_add(c[1].im, scale, bias), widths, masks);
            low.pending |= re << filled, high.pending |= im << filled;
            if ((filled += 2 * width) >= 64) {
                lows[full] = low.pending, highs[full++] = high.pending, filled -= 64;
                low.pending = re >> (2 * width - filled), high.pending = im >> (2 * width - filled);
                if (full == LANES) {
                    put_square(to, stride, lows), put_square(to + LANES * stride, stride, highs);
                    to += sizeof(words), full = 0;
                }
            }
        }
    }
    for (size_t i = 0; i < full; i++, to += 8)
        put(to, stride, lows[i], 8), put(to + LANES * stride, stride, highs[i], 8);
    for (; filled; filled -= 8, to++, low.pending >>= 8, high.pending >>= 8)
        put(to, stride, low.pending, 1), put(to + LANES * stride, stride, high.pending, 1);
    carries[0] = low.carry, carries[1] = high.carry;
}

/* From what fft_multiply made to the polynomial's value, in two's complement. Each row of each
 * segment is carried through by itself, and what comes out of it is added last. */
static VECTORISED void fft_carry(uint64_t *out, const Cut *cut, void *values) {
    const Slabs s = slabs_for(cut);
    const size_t width = cut->width, size = cut_limbs(cut);
    const uint64_t excess = excess_for(width);
    words carries[MOST_ROWS][2];
    for (size_t row = 0; row < s.rows; row++)
        carries[row][0] = carries[row][1] = excess + (words){0};
    for (size_t column = 0; column < s.row; column += s.columns) {
        Complex *x = values;
        slab_levels(x + column, s, 1);
        for (size_t row = 0, i = column; row < s.rows; row++, i += s.row)
            carry_run((char *)out + i * width / 8, x + i, s.columns, cut, carries[row]);
    }
    out[size - 1] = 0;
    for (size_t k = 0; k < 2 * LANES; k++)
        for (size_t row = 0; row < s.rows; row++) {
            const size_t bit = (k * s.rows + row + 1) * s.row * width;
            const int64_t carry = (int64_t)(carries[row][k / LANES][k % LANES] - excess);
            carry_into(out + bit / 64, size - bit / 64, carry * ((__int128)1 << bit % 64));
        }
}

#endif
