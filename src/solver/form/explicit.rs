//! The explicit form: H itself, factorised at each iteration for n^3 / 3 operations.
//!
//! The factorisation is a library's, whose rounding depends on the processor.

use ndarray::{Array2, ArrayView1, Zip};

use super::{Form, Pair, Update};
use crate::error::{Error, Result};
use crate::kernel::{dot, set_scaled};

pub(super) struct Explicit {
    h: Array2<f64>,
    /// The Cholesky factor of `h`, in the library's own layout.
    factor: Array2<f64>,
}

impl Explicit {
    pub(super) fn new(n: usize) -> Result<Self> {
        let square = || {
            let mut entries = Vec::new();
            entries.try_reserve_exact(n.saturating_mul(n)).ok()?;
            entries.resize(n * n, 0.0);
            Array2::from_shape_vec((n, n), entries).ok()
        };
        let refusal = || Error::new(format!("no memory for two matrices of order {n}"));
        Ok(Self { h: square().ok_or_else(refusal)?, factor: square().ok_or_else(refusal)? })
    }

    /// Overwrites x with the solution of H z = x, or with NaN if H is not positive definite.
    fn solve(&mut self, x: &mut [f64]) {
        self.factor.assign(&self.h);
        if factorise_and_solve(&mut self.factor, x).is_none() {
            x.fill(f64::NAN);
        }
    }
}

impl Form for Explicit {
    fn reset(&mut self, value: f64) {
        self.h.fill(0.0);
        self.h.diag_mut().fill(value);
    }

    fn direction(&mut self, g: &[f64], p: &mut [f64]) {
        set_scaled(p, -1.0, g);
        self.solve(p);
    }

    /// (2.2) with H d = -alpha g: H = gamma (H - alpha^2 g g' / d'Hd) + y y' / y'd.
    fn update(&mut self, pair: &Pair<'_>, p: &mut [f64]) -> Update {
        let gamma = pair.gamma(|| {
            p.copy_from_slice(pair.y);
            self.solve(p);
            dot(pair.y, p)
        });
        let (g, y) = (ArrayView1::from(pair.g_old), ArrayView1::from(pair.y));
        let (out, into) = (pair.alpha / pair.dhd * pair.alpha, 1.0 / pair.yd);
        Zip::from(self.h.rows_mut()).and(g).and(y).for_each(|row, gi, yi| {
            Zip::from(row).and(g).and(y).for_each(|h, gj, yj| {
                *h = gamma * (*h - out * (gi * gj)) + into * (yi * yj);
            });
        });
        self.direction(pair.g_new, p);
        Update::Done
    }
}

#[cfg(not(feature = "lapack"))]
fn factorise_and_solve(h: &mut Array2<f64>, x: &mut [f64]) -> Option<()> {
    use faer::dyn_stack::{MemBuffer, MemStack};
    use faer::linalg::cholesky::llt::{factor, solve};
    use faer::{MatMut, Par};

    let n = x.len();
    let mut h = MatMut::from_column_major_slice_mut(h.as_slice_mut()?, n, n);
    let scratch = factor::cholesky_in_place_scratch::<f64>(n, Par::Seq, Default::default())
        .or(solve::solve_in_place_scratch::<f64>(n, 1, Par::Seq));
    let mut scratch = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut scratch);
    factor::cholesky_in_place(h.as_mut(), Default::default(), Par::Seq, stack, Default::default())
        .ok()?;
    let x = MatMut::from_column_major_slice_mut(x, n, 1);
    solve::solve_in_place(h.as_ref(), x, Par::Seq, stack);
    Some(())
}

#[cfg(feature = "lapack")]
fn factorise_and_solve(h: &mut Array2<f64>, x: &mut [f64]) -> Option<()> {
    use ndarray_linalg::{CholeskyFactorized, CholeskyInplace, SolveC, UPLO};

    crate::kernel::openblas::use_one_thread();
    // H is symmetric, so its transpose is H in the column order that LAPACK takes without a copy.
    let mut factor = h.view_mut().reversed_axes();
    factor.cholesky_inplace(UPLO::Lower).ok()?;
    let factorised = CholeskyFactorized { factor, uplo: UPLO::Lower };
    factorised.solvec_inplace(&mut ndarray::ArrayViewMut1::from(x)).ok()?;
    Some(())
}
