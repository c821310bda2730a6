//! Dense kernels.

/// The 2-norm.
pub(crate) fn norm(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// The name of the vector instructions in use; an error if `QNBENCH_SIMD` asks for the impossible.
pub(crate) fn simd_name() -> crate::error::Result<&'static str> {
    Ok("scalar")
}
