//! The link to the system's OpenBLAS, in which ndarray-linalg finds LAPACK.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::Once;

#[link(name = "openblas")]
unsafe extern "C" {
    safe fn openblas_set_num_threads(threads: c_int);
}

/// Keeps OpenBLAS on the calling thread, whose clock is the run's CPU time.
pub(crate) fn use_one_thread() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| openblas_set_num_threads(1));
}
