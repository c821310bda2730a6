//! The linear algebra of each form's iteration, made of OpenBLAS calls.
//!
//! There is no line search and no evaluation, which favours OpenBLAS. Each step takes y = D d for a
//! fixed diagonal D, and a gradient that turns by one place.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};

use crate::{Timer, repeated};

const BY_ROWS: c_int = 101;
const BY_COLUMNS: c_int = 102;
const PLAIN: c_int = 111;
const TRANSPOSED: c_int = 112;
const UPPER: c_int = 121;
const LOWER: c_int = 122;
const NOT_UNIT: c_int = 131;

type In = *const f64;
type Out = *mut f64;
type I = c_int;

#[link(name = "openblas")]
#[rustfmt::skip]
unsafe extern "C" {
    safe fn openblas_set_num_threads(threads: I);
    safe fn openblas_get_config() -> *const c_char;
    fn cblas_ddot(n: I, x: In, dx: I, y: In, dy: I) -> f64;
    fn cblas_daxpy(n: I, a: f64, x: In, dx: I, y: Out, dy: I);
    fn cblas_drot(n: I, x: Out, dx: I, y: Out, dy: I, c: f64, s: f64);
    fn cblas_dsymv(order: I, half: I, n: I, a: f64, m: In, ld: I, x: In, dx: I, b: f64, y: Out, dy: I);
    fn cblas_dsyr2(order: I, half: I, n: I, a: f64, x: In, dx: I, y: In, dy: I, m: Out, ld: I);
    fn cblas_dtrsv(order: I, half: I, op: I, unit: I, n: I, m: In, ld: I, x: Out, dx: I);
    fn cblas_dgemv(order: I, op: I, rows: I, n: I, a: f64, m: In, ld: I, x: In, dx: I, b: f64, y: Out, dy: I);
    fn cblas_dger(order: I, rows: I, n: I, a: f64, x: In, dx: I, y: In, dy: I, m: Out, ld: I);
}

pub fn steps(n: usize) -> [(&'static str, Timer); 3] {
    openblas_set_num_threads(1);
    // SAFETY: OpenBLAS returns a static C string.
    eprintln!("{}", unsafe { CStr::from_ptr(openblas_get_config()) }.to_string_lossy());
    let timer = |step: fn(&mut Work)| {
        let mut work = Work::new(n);
        repeated(move || {
            work.advance();
            step(&mut work);
            assert!(work.p.iter().all(|p| p.is_finite()));
        })
    };
    [
        ("openblas-inverse", timer(inverse)),
        ("openblas-cholesky", timer(cholesky)),
        ("openblas-conjugate", timer(conjugate)),
    ]
}

/// An n by n matrix and vectors of length n; that makes each call below safe.
struct Work {
    n: I,
    m: Vec<f64>,
    g_old: Vec<f64>,
    g: Vec<f64>,
    p: Vec<f64>,
    q: Vec<f64>,
    d: Vec<f64>,
    y: Vec<f64>,
    yd: f64,
}

impl Work {
    fn new(n: usize) -> Self {
        let m = (0..n * n).map(|at| f64::from(at % (n + 1) == 0)).collect();
        let g: Vec<_> = (0..n).map(|i| ((i * i + 1) as f64).sin()).collect();
        let [g_old, p, q, d, y] = [(); 5].map(|()| g.iter().map(|g| -g).collect());
        Self { n: n as I, m, g_old, g, p, q, d, y, yd: 0.0 }
    }

    fn advance(&mut self) {
        self.g_old.copy_from_slice(&self.g);
        self.g.rotate_left(1);
        self.d.copy_from_slice(&self.p);
        (0..self.d.len()).for_each(|i| self.y[i] = (1 + i % 4) as f64 * self.d[i]);
        self.yd = dot(&self.y, &self.d);
    }
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    unsafe { cblas_ddot(x.len().min(y.len()) as I, x.as_ptr(), 1, y.as_ptr(), 1) }
}

fn add(y: &mut [f64], a: f64, x: &[f64]) {
    unsafe { cblas_daxpy(x.len().min(y.len()) as I, a, x.as_ptr(), 1, y.as_mut_ptr(), 1) }
}

/// Rotates x and y by the rotation that takes (a, b) to (r, 0), and returns r.
fn rotate(a: f64, b: f64, x: &mut [f64], y: &mut [f64]) -> f64 {
    let (r, n) = ((a * a + b * b).sqrt(), x.len().min(y.len()) as I);
    unsafe { cblas_drot(n, x.as_mut_ptr(), 1, y.as_mut_ptr(), 1, a / r, b / r) };
    r
}

/// One `dsymv` and one `dsyr2`, the least that any code needs. A real one would get M g from M y
/// with a few vector operations, which are left out.
fn inverse(Work { n, m, g, p, q, d, y, yd, .. }: &mut Work) {
    let (n, m) = (*n, m.as_mut_ptr());
    unsafe { cblas_dsymv(BY_COLUMNS, LOWER, n, 1.0, m, n, y.as_ptr(), 1, 0.0, q.as_mut_ptr(), 1) };
    let share = 0.5 * (1.0 + dot(y, q) / *yd);
    add(q, -share, d);
    unsafe { cblas_dsyr2(BY_COLUMNS, LOWER, n, -1.0 / *yd, d.as_ptr(), 1, q.as_ptr(), 1, m, n) };
    p.copy_from_slice(g);
}

/// The two sweeps of rotations of the report's section 3.1, and two triangular solves.
fn cholesky(Work { n, m, g_old, g, p, q, y, yd, .. }: &mut Work) {
    let (size, length) = (q.len(), dot(q, q).sqrt());
    let (rows, spike) = m.split_at_mut((size - 1) * size);
    let mut carried = q[size - 1];
    for (i, row) in rows.chunks_exact_mut(size).enumerate().rev() {
        carried = rotate(carried, q[i], &mut spike[i..], &mut row[i..]);
    }
    add(spike, 1.0 / yd.sqrt(), y);
    add(spike, 1.0 / length, g_old);
    for (i, row) in rows.chunks_exact_mut(size).enumerate() {
        rotate(row[i], spike[i], &mut row[i..], &mut spike[i..]);
    }
    q.iter_mut().zip(g).for_each(|(q, g)| *q = -*g);
    unsafe {
        cblas_dtrsv(BY_ROWS, UPPER, TRANSPOSED, NOT_UNIT, *n, m.as_ptr(), *n, q.as_mut_ptr(), 1)
    };
    p.copy_from_slice(q);
    unsafe { cblas_dtrsv(BY_ROWS, UPPER, PLAIN, NOT_UNIT, *n, m.as_ptr(), *n, p.as_mut_ptr(), 1) };
}

/// A sweep of rotations, the rank-one update, and the two products. Autoscale is left out.
fn conjugate(Work { n, m, g, p, q, d, y, yd, .. }: &mut Work) {
    let (n, size) = (*n, q.len());
    for j in (1..size).rev() {
        let (left, right) = m[(j - 1) * size..].split_at_mut(size);
        q[j - 1] = rotate(q[j - 1], q[j], left, right);
    }
    let product = |op, a, m: &[f64], x: &[f64], result: &mut [f64]| unsafe {
        cblas_dgemv(
            BY_COLUMNS,
            op,
            n,
            n,
            a,
            m.as_ptr(),
            n,
            x.as_ptr(),
            1,
            0.0,
            result.as_mut_ptr(),
            1,
        )
    };
    product(TRANSPOSED, 1.0, m, y, q);
    unsafe {
        cblas_dger(BY_COLUMNS, n, n, -1.0 / *yd, d.as_ptr(), 1, q.as_ptr(), 1, m.as_mut_ptr(), n)
    };
    m.iter_mut().zip(d).for_each(|(z, d)| *z = *d / yd.sqrt());
    product(TRANSPOSED, -1.0, m, g, q);
    product(PLAIN, 1.0, m, q, p);
}
