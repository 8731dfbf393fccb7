/* LANES doubles at a time: four, unless the file being compiled asks for eight. This is the only
 * file that names an instruction set. A port supplies these few operations, and the operators on
 * `vec`, `words` and `ints` are the compiler's own.
 *
 *   mul_add(a, b, c)        a b + c, rounded once
 *   exchange(a, b, span)    swaps the odd-numbered groups of `span` lanes in a with the even in b
 *   unzip(a, b)             leaves the even lanes of both in a, and the odd in b
 *   pick(low, high, which)  the bytes that `which` numbers: half from 16 at `low`, half at `high`
 *   widened(x)              LANES integers from an aligned place, as doubles
 *   times_halves(a, b)      the whole products of the low halves of `words`
 */
#ifndef SIMD_H
#define SIMD_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "strict.h"

#ifndef LANES
#define LANES 4
#endif

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef uint64_t words __attribute__((vector_size(8 * LANES)));
typedef int64_t signed_words __attribute__((vector_size(8 * LANES)));
typedef int32_t ints __attribute__((vector_size(32), may_alias));

/* Only VECTORISED functions use the instructions, and module.c calls none before it has asked. */
#define INLINE static inline __attribute__((always_inline)) VECTORISED
#define OUT_OF_LINE __attribute__((noinline))

#ifdef __clang__ /* given a count, it unrolls too late to keep arrays in registers */
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

/* Long chains of operations run up to a fifth quicker if the compiler interleaves them. On x86, gcc
 * does so only when asked. Old versions then forget the command line, so that is said again. */
#if defined(__x86_64__) && !defined(__clang__)
#define SCHEDULED __attribute__((optimize("schedule-insns,sched-pressure,fp-contract=off")))
#else
#define SCHEDULED
#endif

#if defined(__x86_64__)
#include <cpuid.h>
#include <immintrin.h>

enum { IN_STEP = 2 }; /* vectors that a long chain of operations needs to keep the processor busy */

#if LANES == 4
#define SIMD_NAME "AVX2"
#define VECTORISED __attribute__((target("avx2,fma")))
INLINE vec mul_add(vec a, vec b, vec c) { return _mm256_fmadd_pd(a, b, c); }
INLINE vec widened(const int32_t *x) { return _mm256_cvtepi32_pd(*(const __m128i *)x); }
INLINE words times_halves(words a, words b) {
    return (words)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}
#elif !defined(EIGHT_IN_PAIRS)
#define SIMD_NAME "AVX-512"
#define VECTORISED __attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl")))
INLINE vec mul_add(vec a, vec b, vec c) { return _mm512_fmadd_pd(a, b, c); }
INLINE vec widened(const int32_t *x) { return _mm512_cvtepi32_pd(*(const __m256i *)x); }
INLINE words times_halves(words a, words b) {
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}
#else /* so that any processor with AVX2 can test the code for eight lanes, slowly */
#define SIMD_NAME "paired AVX2"
#define VECTORISED __attribute__((target("avx2,fma")))
INLINE vec mul_add(vec a, vec b, vec c) {
    for (int lane = 0; lane < LANES; lane++)
        c[lane] = __builtin_fma(a[lane], b[lane], c[lane]);
    return c;
}
INLINE vec widened(const int32_t *x) { return __builtin_convertvector(*(const ints *)x, vec); }
INLINE words times_halves(words a, words b) { return (a & UINT32_MAX) * (b & UINT32_MAX); }
#endif

/* The most lanes that the processor has, and whose registers the system saves; or 0. */
static inline int simd_lanes(void) {
    const unsigned basic = bit_FMA | bit_OSXSAVE, wide = bit_AVX512F | bit_AVX512DQ | bit_AVX512VL;
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic)
        return 0;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2) || (saved & 0x6) != 0x6)
        return 0;
#ifdef EIGHT_IN_PAIRS
    return (void)wide, 8;
#else
    return (b & wide) == wide && (saved & 0xe0) == 0xe0 ? 8 : 4;
#endif
}

#ifdef __clang__
#define LANES_OF(...) __builtin_shufflevector(x, y, __VA_ARGS__)
#else
#define LANES_OF(...) __builtin_shuffle(x, y, (words){__VA_ARGS__})
#endif

INLINE void exchange(vec *a, vec *b, size_t span) {
    const vec x = *a, y = *b;
#if LANES == 4
    if (span == 1)
        *a = LANES_OF(0, 4, 2, 6), *b = LANES_OF(1, 5, 3, 7);
    else
        *a = LANES_OF(0, 1, 4, 5), *b = LANES_OF(2, 3, 6, 7);
#else
    if (span == 1)
        *a = LANES_OF(0, 8, 2, 10, 4, 12, 6, 14), *b = LANES_OF(1, 9, 3, 11, 5, 13, 7, 15);
    else if (span == 2)
        *a = LANES_OF(0, 1, 8, 9, 4, 5, 12, 13), *b = LANES_OF(2, 3, 10, 11, 6, 7, 14, 15);
    else
        *a = LANES_OF(0, 1, 2, 3, 8, 9, 10, 11), *b = LANES_OF(4, 5, 6, 7, 12, 13, 14, 15);
#endif
}

INLINE void unzip(vec *a, vec *b) {
#if LANES == 4
    exchange(a, b, 2), exchange(a, b, 1);
#else
    const vec x = *a, y = *b;
    *a = LANES_OF(0, 2, 4, 6, 8, 10, 12, 14), *b = LANES_OF(1, 3, 5, 7, 9, 11, 13, 15);
#endif
}

INLINE ints pick(const char *low, const char *high, ints which) {
    __m256i both = _mm256_castsi128_si256(_mm_loadu_si128((const void *)low));
    both = _mm256_inserti128_si256(both, _mm_loadu_si128((const void *)high), 1);
    return (ints)_mm256_shuffle_epi8(both, (__m256i)which);
}

#elif defined(__aarch64__)
#include <arm_neon.h>

/* A `vec` is two of NEON's 32 registers. */
#define SIMD_NAME "NEON"
#define VECTORISED
enum { IN_STEP = 1 };

static inline int simd_lanes(void) { return 4; }

typedef union {
    vec whole;
    float64x2_t half[2];
} Halves;

INLINE float64x2_t half(vec x, int which) { return (Halves){x}.half[which]; }
INLINE vec whole(float64x2_t low, float64x2_t high) { return (Halves){.half = {low, high}}.whole; }

INLINE vec mul_add(vec a, vec b, vec c) {
    return whole(vfmaq_f64(half(c, 0), half(a, 0), half(b, 0)),
                 vfmaq_f64(half(c, 1), half(a, 1), half(b, 1)));
}

INLINE void exchange(vec *a, vec *b, size_t span) {
    const float64x2_t a0 = half(*a, 0), a1 = half(*a, 1), b0 = half(*b, 0), b1 = half(*b, 1);
    *a = span == 1 ? whole(vzip1q_f64(a0, b0), vzip1q_f64(a1, b1)) : whole(a0, b0);
    *b = span == 1 ? whole(vzip2q_f64(a0, b0), vzip2q_f64(a1, b1)) : whole(a1, b1);
}

INLINE void unzip(vec *a, vec *b) { exchange(a, b, 2), exchange(a, b, 1); }

INLINE float64x2_t picked(const char *bytes, float64x2_t which) {
    return (float64x2_t)vqtbl1q_u8(vld1q_u8((const uint8_t *)bytes), (uint8x16_t)which);
}

INLINE ints pick(const char *low, const char *high, ints which) {
    return (ints)whole(picked(low, half((vec)which, 0)), picked(high, half((vec)which, 1)));
}

INLINE vec widened(const int32_t *x) {
    const int32x4_t four = vld1q_s32(x);
    return whole(vcvtq_f64_s64(vmovl_s32(vget_low_s32(four))), vcvtq_f64_s64(vmovl_high_s32(four)));
}

INLINE float64x2_t two_products(float64x2_t a, float64x2_t b) {
    return (float64x2_t)vmull_u32(vmovn_u64((uint64x2_t)a), vmovn_u64((uint64x2_t)b));
}

INLINE words times_halves(words a, words b) {
    return (words)whole(two_products(half((vec)a, 0), half((vec)b, 0)),
                        two_products(half((vec)a, 1), half((vec)b, 1)));
}

#else
#error "the kernel needs AVX2 or NEON"
#endif

/* x, read from memory once and not again for each use. */
INLINE vec in_register(vec x) {
#if defined(__x86_64__) && !(LANES == 8 && defined(EIGHT_IN_PAIRS))
    __asm__("" : "+v"(x));
#endif
    return x;
}

INLINE vec splat(double x) { return x - (vec){0}; }

/* a*b - c and c - a*b, each rounded once. */
INLINE vec mul_sub(vec a, vec b, vec c) { return mul_add(a, b, -c); }
INLINE vec sub_mul(vec a, vec b, vec c) { return mul_add(-a, b, c); }

typedef double unaligned_vec __attribute__((vector_size(8 * LANES), aligned(1), may_alias));
INLINE vec load(const void *from) { return *(const unaligned_vec *)from; }
INLINE void store(void *to, vec x) { *(unaligned_vec *)to = x; }

static inline uint64_t word_at(const char *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

/* x + y in the lanes where x < 0, and x in the others. x is not -0. */
INLINE vec add_if_negative(vec x, vec y) { return x + (vec)(-((words)x >> 63) & (words)y); }

INLINE void transpose(vec x[LANES]) {
    UNROLLED for (size_t span = 1; span < LANES; span *= 2)
        UNROLLED for (size_t i = 0; i < LANES; i++)
            if (!(i & span))
                exchange(&x[i], &x[i + span], span);
}

#endif
