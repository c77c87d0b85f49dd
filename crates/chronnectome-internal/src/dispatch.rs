//! Chooses vector instructions at run time.
//!
//! Rust neither fuses nor reorders floating-point operations, so a kernel gives the same bits at
//! every level.

#![allow(unsafe_code)]

use std::sync::LazyLock;

/// A family of vector instructions. Each includes those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// What every processor of the target has.
    Portable,
    /// With FMA and BMI2: Haswell, Zen and later.
    Avx2,
    /// With VPOPCNTDQ and VBMI2: Ice Lake, Zen 4 and later.
    Avx512,
}

/// Proof that this processor has the instructions of a level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct InstructionSet {
    level: Level,
    deposits_quickly: bool,
}

impl InstructionSet {
    /// The best set, or the best up to the one that `CHRONNECTOME_KERNELS` names.
    #[inline]
    pub fn active() -> Self {
        static ACTIVE: LazyLock<InstructionSet> = LazyLock::new(|| {
            InstructionSet::of(detect().min(
                match std::env::var("CHRONNECTOME_KERNELS").as_deref() {
                    Ok("portable") => Level::Portable,
                    Ok("avx2") => Level::Avx2,
                    _ => Level::Avx512,
                },
            ))
        });
        *ACTIVE
    }

    fn of(level: Level) -> Self {
        Self { level, deposits_quickly: deposits_quickly() }
    }

    /// Every set that this processor has, the portable one first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [Level::Portable, Level::Avx2, Level::Avx512];
        levels.into_iter().filter(|&level| level <= detect()).map(Self::of)
    }

    /// The level that this set proves.
    #[inline]
    pub fn level(self) -> Level {
        self.level
    }

    /// The position of the set bit that has `rank` others below it. There must be one.
    #[inline(always)]
    pub fn nth_one(self, word: u64, rank: u32) -> u32 {
        match self.level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 if self.deposits_quickly => {
                // SAFETY: `self` proves that `detect` found BMI2.
                unsafe { std::arch::x86_64::_pdep_u64(1 << rank, word) }.trailing_zeros()
            }
            _ => crate::nth_one::nth_one(word, rank),
        }
    }

    /// Runs `kernel` compiled for this set. Only inlined code gains, so the closure and what it
    /// calls are marked `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        match self.level {
            // SAFETY: `self` proves that `detect` found every feature that the function enables.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(kernel) },
            _ => kernel(),
        }
    }
}

/// Runs `kernel` with the active instruction set.
#[inline(always)]
pub fn vectorised<T>(kernel: impl FnOnce() -> T) -> T {
    InstructionSet::active().run(kernel)
}

/// Before Zen 3, which is family 25, AMD's processors take hundreds of cycles over the instruction PDEP.
fn deposits_quickly() -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::__cpuid;
        let (vendor, signature) = (__cpuid(0).ebx.to_le_bytes(), __cpuid(1).eax);
        let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
        &vendor == b"Genu" || family >= 25
    }
    #[cfg(not(target_arch = "x86_64"))]
    false
}

fn detect() -> Level {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! has {
            ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        if has!("avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt") {
            let wide = has!("avx512f", "avx512bw", "avx512dq", "avx512vl", "f16c");
            let counting = has!("avx512vpopcntdq", "avx512vbmi2");
            return if wide && counting { Level::Avx512 } else { Level::Avx2 };
        }
    }
    Level::Portable
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq,avx512vbmi2")]
fn with_avx512<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}
