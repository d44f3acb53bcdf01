/* Vector instructions chosen at run time.
 *
 * A kernel is written once, in plain loops, as `CS_INLINE int NAME_body(...)`.
 * `CS_KERNEL(NAME, (parameters), (arguments))` then compiles it for each instruction set and
 * defines NAME, which picks the widest that the processor has. Setting CHORDSCRIBE_SIMD to
 * `portable` or `avx2` lowers that choice. Helpers of a body must be CS_INLINE too.
 *
 * On 64-bit ARM the plain form is the vector form, since NEON is always there. .ci/neon.py checks
 * that its loops are vectorised, except those marked "cold": copies, and sums outside inner loops.
 */
#ifndef CS_SIMD_H
#define CS_SIMD_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "status.h"

enum { CS_PORTABLE, CS_AVX2, CS_AVX512 };

#if defined(__GNUC__)
#define CS_INLINE static inline __attribute__((always_inline))
#define CS_RESTRICT __restrict__
#elif defined(_MSC_VER)
#define CS_INLINE static __forceinline
#define CS_RESTRICT __restrict
#else
#define CS_INLINE static inline
#define CS_RESTRICT restrict
#endif

/* Before a short loop over lanes: GCC would unroll it first, and then fail to vectorise it. */
#if defined(__GNUC__) && !defined(__clang__)
#define CS_LANES _Pragma("GCC unroll 4")
#else
#define CS_LANES
#endif

/* `better ? offer : kept`, for storing back where `kept` came from. Written plainly, GCC makes that a
 * branch round a masked store, which is slow with AVX2. */
CS_INLINE int32_t cs_pick(int better, int32_t offer, int32_t kept) {
    return kept ^ ((kept ^ offer) & -better);
}

/* Each processor has a vector instruction for only one of these two forms. */
#ifdef __aarch64__
CS_INLINE float cs_smaller(float a, float b) { return fminf(a, b); }
CS_INLINE float cs_larger(float a, float b) { return fmaxf(a, b); }
#else
CS_INLINE float cs_smaller(float a, float b) { return a < b ? a : b; }
CS_INLINE float cs_larger(float a, float b) { return a > b ? a : b; }
#endif

#if defined(__GNUC__) && defined(__x86_64__)
#define CS_X86 1
#define CS_TARGET_AVX2 __attribute__((target("avx2,fma")))
#define CS_TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx2,fma")))

static inline int cs_simd_level(void) {
    const char *cap = getenv("CHORDSCRIBE_SIMD");
    if (cap && !strcmp(cap, "portable")) return CS_PORTABLE;
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return CS_PORTABLE;
    if (cap && !strcmp(cap, "avx2")) return CS_AVX2;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                   __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")
               ? CS_AVX512
               : CS_AVX2;
}

#define CS_KERNEL(name, parameters, arguments)                                             \
    CS_TARGET_AVX512 static int name##_avx512 parameters { return name##_body arguments; } \
    CS_TARGET_AVX2 static int name##_avx2 parameters { return name##_body arguments; }     \
    int name parameters {                                                                  \
        switch (cs_simd_level()) {                                                         \
        case CS_AVX512: return name##_avx512 arguments;                                    \
        case CS_AVX2: return name##_avx2 arguments;                                        \
        default: return name##_body arguments;                                             \
        }                                                                                  \
    }
#else
static inline int cs_simd_level(void) { return CS_PORTABLE; }

#define CS_KERNEL(name, parameters, arguments) \
    int name parameters { return name##_body arguments; }
#endif

#endif
