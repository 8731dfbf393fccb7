/* What is compiled once for each number of lanes. The rest of the kernel calls it through the table
 * that module.c has chosen. To add a routine, give it a member here and an entry in lanes.h. */
#ifndef ROUTINES_H
#define ROUTINES_H

#include "fft/cut.h"
#include "ntt/plan.h"

/* A transform's values. They are worked on in place unless they are `ready`. */
typedef struct {
    void *values;
    int ready;
} Operand;

/* Numbers in a row of equal slots. */
typedef struct {
    uint64_t *limbs;
    size_t count, size; /* the size is in limbs, for each */
} Slots;

/* Term k is 2^(exponent - k fall) / (modulus + k rise). */
typedef struct {
    uint64_t exponent, fall, modulus, rise;
} Fractions;

/* Each is described where it is defined. */
typedef struct {
    const char *name;
    size_t lanes;
    int (*init)(void);

    int (*fft_reserve)(int levels);
    double (*fft_cut)(void *values, const Cut *cut, const uint64_t *limbs, size_t size);
    void (*fft_forward)(void *values, const Cut *cut);
    void (*fft_multiply)(void *out, Operand a, Operand b, const Cut *cut);
    void (*fft_carry)(uint64_t *out, const Cut *cut, void *values);

    int (*ntt_product)(Store out, Store a, Store b, const Store arrays[NTT_ARRAYS], Plan plan,
                       double *buffers, size_t threads);

    size_t (*table_bytes)(size_t rows, size_t size);
    void (*tabulate)(void *table, Slots values, size_t known);

    void (*fractions_add)(uint64_t *sums, size_t size, Fractions terms, size_t count);

    uint64_t (*residue_of_bytes)(const char *bytes, size_t size, uint64_t top, uint64_t p);
    uint64_t (*residue_of_text)(const uint8_t *text, size_t size, unsigned base, uint64_t p);
    void (*residue_of_runs)(uint64_t so_far[3], const char *first, size_t known, uint64_t runs,
                            uint64_t p);
} Routines;

enum { FRACTIONS_CHAINS = 8 }; /* vectors of powers at a time, to hide each other's latency */
enum { MOST_KNOWN_RUNS = 64 };

extern const Routines four_lanes, eight_lanes, *routines;

#endif
