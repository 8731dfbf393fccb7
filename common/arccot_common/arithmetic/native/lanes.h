/* The table of routines for LANES lanes, under the name ROUTINES. */
#include "differences.h"
#include "fft/carry.h"
#include "fft/pieces.h"
#include "fractions.h"
#include "ntt/product.h"
#include "residues.h"

/* Returns 0 if the floating point is not as the proofs assume. */
static int init(void) {
    ntt_init();
    return fft_init();
}

const Routines ROUTINES = {
    SIMD_NAME,   LANES,       init,
    fft_reserve, fft_cut,     fft_forward, fft_multiply, fft_carry,
    ntt_product,
    table_bytes, tabulate,
    fractions_add,
    residue_of_bytes, residue_of_text, residue_of_runs,
};
