//! The processors that the kernels run on.

use crate::error::{Error, Result};

/// Without AVX2, faer falls back on the crate gemm, which panics if it then finds FMA. AMD's
/// Piledriver and Steamroller are such processors.
pub(crate) fn require_processor() -> Result<()> {
    #[cfg(target_arch = "x86_64")]
    let is_supported = is_x86_feature_detected!("avx2") || !is_x86_feature_detected!("fma");
    #[cfg(not(target_arch = "x86_64"))]
    let is_supported = true;
    is_supported.then_some(()).ok_or(Error::UnsupportedProcessor)
}
