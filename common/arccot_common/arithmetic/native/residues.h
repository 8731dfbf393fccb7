/* Residues modulo p, for checks. They share no arithmetic with the transforms. */
#ifndef RESIDUES_H
#define RESIDUES_H

#include "routines.h"
#include "simd.h"

/* a b + c modulo p. */
static inline uint64_t mul_add_mod(uint64_t a, uint64_t b, uint64_t c, uint64_t p) {
    return (uint64_t)(((unsigned __int128)a * b + c) % p);
}

/* A weight is cut into PARTS of PART bits, and a word into halves, so that their products are below
 * 2^52, and 2^12 of those fit a lane. */
enum { PARTS = 3, PART = 20, SUMS = 2 * PARTS };
typedef uint64_t Weight[PARTS];

INLINE void set_weight(Weight parts, uint64_t weight) {
    for (int i = 0; i < PARTS; i++)
        parts[i] = weight >> PART * i & ((1 << PART) - 1);
}

/* Sum i is worth 2^place_of(i). */
INLINE int place_of(int i) { return PART * (i / 2) + 32 * (i % 2); }

INLINE void add_weighted(words sums[SUMS], words x, const Weight weight) {
    UNROLLED for (int i = 0; i < SUMS; i++)
        sums[i] += times_halves(i % 2 ? x >> 32 : x, weight[i / 2] + (words){0});
}

/* Of `size` little-endian bytes with `top` above them, for p < 2^60.
 *
 * The bytes stand in rows of LANES words. Each lane takes ROWS of them at a time by Horner's rule:
 * every word is multiplied by its row's weight modulo p, and so are the sums so far. */
static VECTORISED uint64_t residue_of_bytes(const char *bytes, size_t size, uint64_t top,
                                            uint64_t p) {
    enum { ROWS = 128, ROW = sizeof(words), AHEAD = 2048 };
    for (; size % ROW; size--)
        top = mul_add_mod(top, 256, (uint8_t)bytes[size - 1], p);
    const uint64_t word = mul_add_mod(UINT64_MAX, 1, 1, p);
    uint64_t row = 1, weight = 1, places[SUMS];
    for (int lane = 0; lane < LANES; lane++)
        row = mul_add_mod(row, word, 0, p);
    size_t rows = size / ROW, count = rows % ROWS;
    Weight weights[ROWS + 1], of_sums[SUMS];
    for (size_t i = 0; i <= least(rows, ROWS); i++) {
        weight = i ? mul_add_mod(weight, row, 0, p) : 1;
        set_weight(weights[i], weight);
    }
    for (int i = 0; i < SUMS; i++) {
        places[i] = (uint64_t)(((unsigned __int128)1 << place_of(i)) % p);
        set_weight(of_sums[i], mul_add_mod(weight, places[i], 0, p));
    }
    words sums[SUMS] = {0};
    add_weighted(sums, (words){top}, weights[count]);
    for (;; count = ROWS) {
        rows -= count;
        for (size_t i = count; i--;) {
            const char *at = bytes + (rows + i) * ROW;
            __builtin_prefetch((const void *)((uintptr_t)at - AHEAD));
            add_weighted(sums, (words)load(at), weights[i]);
        }
        if (!rows)
            break;
        words before[SUMS];
        UNROLLED for (int i = 0; i < SUMS; i++)
            before[i] = sums[i], sums[i] = (words){0};
        UNROLLED for (int i = 0; i < SUMS; i++)
            add_weighted(sums, before[i], of_sums[i]);
    }
    uint64_t total = 0;
    for (int lane = LANES; lane--;) {
        total = mul_add_mod(total, word, 0, p);
        UNROLLED for (int i = 0; i < SUMS; i++)
            total = mul_add_mod(sums[i][lane], places[i], total, p);
    }
    return total;
}

/* Of the number that a text spells in a base of up to 16, for p < 2^63; p if it is no such text. */
static uint64_t residue_of_text(const uint8_t *text, size_t size, unsigned base, uint64_t p) {
    enum { DIGITS = 15 }; /* that fit a word with their scale */
    uint8_t values[256];
    memset(values, 255, sizeof values);
    for (unsigned digit = 0; digit < base; digit++)
        values[(uint8_t) "0123456789abcdef"[digit]] = (uint8_t)digit;
    uint64_t powers[DIGITS + 1] = {1}, total = 0, seen = 0;
    for (int i = 0; i < DIGITS; i++)
        powers[i + 1] = powers[i] * base;
    for (; size % DIGITS; size--, seen |= values[*text++])
        total = total * base + values[*text];
    for (; size; size -= DIGITS) {
        uint64_t run = 0;
        UNROLLED for (int i = DIGITS - 1; i >= 0; i--, seen |= values[*text++])
            run += powers[i] * values[*text];
        total = mul_add_mod(total, powers[DIGITS], run, p);
    }
    return seen < 16 ? total % p : p;
}

typedef int64_t Rounds __attribute__((vector_size(32))); /* SCALE, SUM and GAIN */

INLINE Rounds not_negative(Rounds x, uint64_t p) { return x + ((x < 0) & (int64_t)p); }

/* Take `runs` more runs after the rounds in `so_far`, given the first `known` of them, for
 * p < 2^62. `residues.of_recurrence` explains how. */
static VECTORISED void residue_of_runs(uint64_t so_far[3], const char *first, size_t known,
                                       uint64_t runs, uint64_t p) {
    enum { SCALE, SUM, GAIN };
    Rounds table[MOST_KNOWN_RUNS + 1] = {0};
    for (size_t i = 0; i < known; i++)
        memcpy(&table[i], first + 24 * i, 24);
    for (size_t order = 1; order < known; order++)
        for (size_t i = known - 1; i >= order; i--)
            table[i] = not_negative(table[i] - table[i - 1], p);
    uint64_t scales = so_far[SCALE], total = so_far[SUM], addend = so_far[GAIN];
    while (runs--) {
        const Rounds run = table[0];
        scales = mul_add_mod(scales, (uint64_t)run[SCALE], 0, p);
        total = (uint64_t)(((unsigned __int128)total * (uint64_t)run[SCALE] +
                            (unsigned __int128)addend * (uint64_t)run[SUM]) % p);
        addend = mul_add_mod(addend, (uint64_t)run[GAIN], 0, p);
        for (size_t i = 0; i + 1 < known; i++)
            table[i] = not_negative(table[i] + table[i + 1] - (int64_t)p, p);
    }
    so_far[SCALE] = scales, so_far[SUM] = total, so_far[GAIN] = addend;
}

#endif
