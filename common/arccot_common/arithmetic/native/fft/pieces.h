/* From a number to a polynomial for transform.h. */
#ifndef FFT_PIECES_H
#define FFT_PIECES_H

#include "square.h"
#include "transform.h"

/* Eight pieces are `width` bytes. Each is read with the bit below it, from the four bytes that
 * hold them, which are shifted up and then down with their sign. */
typedef struct {
    ints bytes, up, down;
    size_t width;
} Reader;

INLINE Reader reader_for(size_t width) {
    const int w = (int)width;
    const ints bit = 7 + (ints){0, 1, 2, 3, 4, 5, 6, 7} * w; /* counted from the byte before */
    const ints byte = (bit >> 3) - (ints){0, 0, 0, 0, 1, 1, 1, 1} * (w / 2);
    return (Reader){byte * 0x01010101 + 0x03020100, 31 - w - (bit & 7), 31 - w + (ints){0}, width};
}

/* A piece whose top bit is set counts as negative, and the next one has that bit added (Booth's
 * recoding). So pieces are at most 2^width / 2 in size, and no carry runs along them. */
INLINE ints eight_pieces(const Reader *r, const char *bytes) {
    typedef uint32_t bits __attribute__((vector_size(32)));
    const bits x = (bits)pick(bytes - 1, bytes - 1 + r->width / 2, r->bytes);
    return (((ints)(x << (bits)r->up) >> r->down) + 1) >> 1;
}

enum { RUN = 128 }; /* values that are cut at a time */
typedef char Padded[1 + RUN / 8 * WIDEST + 16]; /* their bytes, with what is read around them */

/* `count` values, a multiple of 8, from the first `used` segments. Returns the sums of squares. */
INLINE vec cut_run(Complex *x, size_t count, Reader r, const char *const segments[], size_t used) {
    union { /* two short loops keep the processor busier than one long one */
        ints eights[RUN / 8];
        int32_t each[RUN];
    } pieces[2 * LANES];
    for (size_t i = 0; i < count / 8; i++)
        UNROLLED for (size_t k = 0; k < used; k++)
            pieces[k].eights[i] = eight_pieces(&r, segments[k] + i * r.width);
    vec norm = splat(0);
    for (size_t i = 0; i < count; i += LANES, x += LANES) {
        Square y;
        vec squares = splat(0);
        UNROLLED for (size_t k = 0; k < 2 * LANES; k++) {
            const vec piece = k < used ? widened(pieces[k].each + i) : splat(0);
            *(k < LANES ? &y.re[k] : &y.im[k - LANES]) = piece;
            squares = k < used ? mul_add(piece, piece, squares) : squares;
        }
        norm += squares;
        first_fours(&y, 0, used <= LANES), third_level(&y, 0);
        transpose(y.re), transpose(y.im);
        UNROLLED for (size_t k = 0; k < LANES; k++)
            x[k] = row_of(&y, k);
    }
    return norm;
}

/* Out of line, lest gcc bound the lengths and use string instructions, which are slow to start. */
static OUT_OF_LINE void pad(char *to, size_t size, const char *bytes, size_t have) {
    memset((char *)memcpy(to, bytes, have) + have, 0, size - have);
}

/* A number's `wanted` bytes from `at` on: where they lie, or near its ends in a copy among zeros. */
static inline const char *bytes_for_run(const char *bytes, size_t size, size_t at, size_t wanted,
                                        Padded copy) {
    static const Padded zeros;
    if (at > size)
        return zeros + 1;
    if (at && at + wanted <= size)
        return bytes + at;
    copy[0] = at ? bytes[at - 1] : 0;
    pad(copy + 1, wanted, bytes + at, least(size - at, wanted));
    return copy + 1;
}

/* From a number with fewer bits than the cut to a polynomial. Returns its squared norm. */
static VECTORISED double fft_cut(void *values, const Cut *cut, const uint64_t *limbs, size_t size) {
    const size_t width = cut->width, stride = cut_values(cut) / 8 * width;
    const Reader r = reader_for(width);
    const Slabs s = slabs_for(cut);
    const char *bytes = (const char *)limbs;
    Complex *x = values;
    vec norm = splat(0);
    for (size_t column = 0; column < s.row; column += s.columns) {
        for (size_t start = column; start < cut_values(cut); start += s.row)
            for (size_t i = start, end = start + s.columns; i < end; i += RUN) {
                const size_t at = i / 8 * width, count = least(RUN, end - i);
                /* Most factors end in the lower half, whose butterflies are cheaper, being real. */
                const size_t used = at + LANES * stride > 8 * size ? LANES : 2 * LANES;
                const char *segments[2 * LANES];
                Padded copies[2 * LANES];
                for (size_t k = 0, read = count / 8 * width + 16; k < used; k++)
                    segments[k] = bytes_for_run(bytes, 8 * size, at + k * stride, read, copies[k]);
                norm += used == LANES ? cut_run(x + i, count, r, segments, LANES)
                                      : cut_run(x + i, count, r, segments, 2 * LANES);
            }
        slab_levels(x + column, s, 0);
    }
    double total = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        total += norm[lane];
    return total;
}

#endif
