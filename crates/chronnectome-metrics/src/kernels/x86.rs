use std::arch::x86_64::*;

use chronnectome_graph::raw::{BLOCK_BITS, BitMatrix, Block};

const HALF: usize = BLOCK_BITS / 2;

#[inline]
#[target_feature(enable = "avx512f")]
fn load(block: &Block) -> __m512i {
    // SAFETY: a block is 64 readable bytes, aligned to 64.
    unsafe { _mm512_load_si512(block.0.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_half(block: &Block, half: usize) -> __m256i {
    // SAFETY: the slice is 32 readable bytes.
    unsafe { _mm256_loadu_si256(block.0[4 * half..][..4].as_ptr().cast()) }
}

/// Writes the positions of the set bits above `node`, and returns how many there are. A list makes
/// the loop over neighbours one predictable branch, where scanning words mispredicts at each.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
fn list_above(words: &[u64], node: usize, list: &mut [u16]) -> usize {
    const RISING: [u8; 64] = {
        let (mut bytes, mut index) = ([0; 64], 0);
        while index < 64 {
            bytes[index] = index as u8;
            index += 1;
        }
        bytes
    };
    // SAFETY: the array is 64 readable bytes.
    let rising = unsafe { _mm512_loadu_si512(RISING.as_ptr().cast()) };
    let mut count = 0;
    for (index, &word) in words.iter().enumerate().skip(node / 64) {
        let word = if index == node / 64 { word & !1 << (node % 64) } else { word };
        // The zeroing form would wait for its last result on Zen 4.
        let packed = _mm512_mask_compress_epi8(rising, word, rising);
        let halves = [_mm512_castsi512_si256(packed), _mm512_extracti64x4_epi64::<1>(packed)];
        for (slots, half) in list[count..count + 64].chunks_exact_mut(32).zip(halves) {
            let offset = _mm512_set1_epi16((index * 64) as i16);
            let positions = _mm512_add_epi16(_mm512_cvtepu8_epi16(half), offset);
            // SAFETY: `slots` is 64 writable bytes.
            unsafe { _mm512_storeu_si512(slots.as_mut_ptr().cast(), positions) };
        }
        count += word.count_ones() as usize;
    }
    count
}

/// Finds each triangle at its middle node, as a lower neighbour that it shares with a higher one.
/// So most edges need only the first 256 bits of a row.
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,avx512vpopcntdq,popcnt")]
pub(super) fn triangles_avx512(bits: &BitMatrix) -> u64 {
    let (size, padded) = (bits.size(), bits.size().next_multiple_of(64));
    // The same part of each row side by side, so that no line of the cache is half wasted.
    let mut columns = Vec::with_capacity(padded * size.div_ceil(HALF));
    for part in 0..size.div_ceil(HALF) {
        columns.extend((0..size).map(|node| load_half(&bits.row(node)[part / 2], part % 2)));
        columns.resize((part + 1) * padded, _mm256_setzero_si256());
    }
    let mut list = vec![0; size + 64];
    let mut total = _mm256_setzero_si256();
    for node in 1..size {
        let count = list_above(bits.words(node), node, &mut list);
        for part in 0..node.div_ceil(HALF) {
            let column = &columns[part * padded..][..padded];
            let lower = below_avx2(column[node], node - part * HALF);
            let shared = |higher: u16| {
                // SAFETY: the list has positions in a row's words, which have `padded` bits.
                let row = unsafe { *column.get_unchecked(usize::from(higher)) };
                _mm256_popcnt_epi64(_mm256_and_si256(lower, row))
            };
            let (fours, rest) = list[..count].as_chunks();
            for &[a, b, c, d] in fours {
                let (first, second) = (
                    _mm256_add_epi64(shared(a), shared(b)),
                    _mm256_add_epi64(shared(c), shared(d)),
                );
                total = _mm256_add_epi64(total, _mm256_add_epi64(first, second));
            }
            for &higher in rest {
                total = _mm256_add_epi64(total, shared(higher));
            }
        }
    }
    sum_words(total)
}

#[inline]
#[target_feature(enable = "avx2")]
fn sum_words(words: __m256i) -> u64 {
    let pairs = _mm_add_epi64(_mm256_castsi256_si128(words), _mm256_extracti128_si256::<1>(words));
    (_mm_extract_epi64::<0>(pairs) + _mm_extract_epi64::<1>(pairs)) as u64
}

#[target_feature(enable = "avx512f,avx512vpopcntdq")]
pub(super) fn common_neighbours_avx512(a: &BitMatrix, b: &BitMatrix, counts: &mut [u32]) {
    for (node, count) in counts.iter_mut().enumerate() {
        let mut sums = _mm512_setzero_si512();
        for (a, b) in a.row(node).iter().zip(b.row(node)) {
            sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(_mm512_and_si512(load(a), load(b))));
        }
        *count = _mm512_reduce_add_epi64(sums) as u32;
    }
}

/// The low and the high half of each byte.
type Nibbles = [__m256i; 2];

#[inline]
#[target_feature(enable = "avx2")]
fn nibbles(bits: __m256i) -> Nibbles {
    let low = _mm256_set1_epi8(15);
    [_mm256_and_si256(bits, low), _mm256_and_si256(_mm256_srli_epi16::<4>(bits), low)]
}

/// The bits that each of four words has in both. AVX2 has no population count, so each half byte's is
/// looked up with a shuffle.
#[inline]
#[target_feature(enable = "avx2")]
fn count_common_avx2(a: &Nibbles, b: &Nibbles) -> __m256i {
    let table =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    let look_up = |half: usize| _mm256_shuffle_epi8(table, _mm256_and_si256(a[half], b[half]));
    _mm256_sad_epu8(_mm256_add_epi8(look_up(0), look_up(1)), _mm256_setzero_si256())
}

/// The bits below `end`, which is under 2¹⁶.
#[inline]
#[target_feature(enable = "avx2")]
fn below_avx2(bits: __m256i, end: usize) -> __m256i {
    let kept =
        _mm256_subs_epu16(_mm256_set1_epi64x(end as i64), _mm256_setr_epi64x(0, 64, 128, 192));
    // A shift by 64 or more gives 0, and so keeps the whole word.
    _mm256_andnot_si256(_mm256_sllv_epi64(_mm256_set1_epi8(-1), kept), bits)
}

/// The method of [`triangles_avx512`], without its list.
#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn triangles_avx2(bits: &BitMatrix) -> u64 {
    let mut total = _mm256_setzero_si256();
    // The same part of each row, by 64 rows, so that a bit's position indexes it without a check.
    let mut column = vec![[[_mm256_setzero_si256(); 2]; 64]; bits.size().div_ceil(64)];
    for part in 0..bits.size().div_ceil(HALF) {
        let (block, half) = (part / 2, part % 2);
        for node in part * HALF..bits.size() {
            column[node / 64][node % 64] = nibbles(load_half(&bits.row(node)[block], half));
        }
        for node in part * HALF + 1..bits.size() {
            let lower = below_avx2(load_half(&bits.row(node)[block], half), node - part * HALF);
            if _mm256_testz_si256(lower, lower) == 1 {
                continue;
            }
            let lower = nibbles(lower);
            let mut above = !1 << (node % 64);
            for (word, rows) in bits.words(node)[node / 64..].iter().zip(&column[node / 64..]) {
                let mut higher = word & above;
                above = u64::MAX;
                while higher != 0 {
                    let row = &rows[higher.trailing_zeros() as usize];
                    total = _mm256_add_epi64(total, count_common_avx2(&lower, row));
                    higher &= higher - 1;
                }
            }
        }
    }
    sum_words(total)
}
