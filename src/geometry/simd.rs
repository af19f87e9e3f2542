//! Choosing vector instructions at run time.

/// Runs an expression with the widest vectors that pay, as `fearless_simd::dispatch!` does.
///
/// On x86-64 that macro compiles each kernel for four instruction sets. Two are enough, and build sooner.
macro_rules! vectorized {
    ($simd:ident => $kernel:expr) => {{
        let level = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        let result = match level.as_avx2() {
            Some($simd) => $kernel,
            None => {
                let $simd = level.as_sse2().expect("every x86-64 processor has SSE2");
                $kernel
            }
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $kernel);
        result
    }};
}

pub(crate) use vectorized;
