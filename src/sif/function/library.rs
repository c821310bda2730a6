//! The functions that compiled code calls. They rest on the `libm` crate, so that every machine
//! gives the same bits. Single precision computes in double and rounds the result.

/// Defines an enum of functions, and for each its address under the C calling convention.
macro_rules! functions {
    ($(#[$doc:meta])* $kind:ident $parameters:tt { $($name:ident => $body:expr,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) enum $kind {
            $($name,)*
        }

        impl $kind {
            pub(crate) fn pointer(self) -> extern "C" fn $parameters -> f64 {
                match self {
                    $(Self::$name => {
                        extern "C" fn function $parameters -> f64 {
                            $body
                        }
                        function
                    })*
                }
            }
        }
    };
}

functions! {
    /// A real function of one argument.
    OfOne(x: f64) {
        Exp => libm::exp(x),
        Log => libm::log(x),
        Log10 => libm::log10(x),
        Sin => libm::sin(x),
        Cos => libm::cos(x),
        Tan => libm::tan(x),
        Asin => libm::asin(x),
        Acos => libm::acos(x),
        Atan => libm::atan(x),
        Sinh => libm::sinh(x),
        Cosh => libm::cosh(x),
        Tanh => libm::tanh(x),
        Asinh => libm::asinh(x),
        Acosh => libm::acosh(x),
        Atanh => libm::atanh(x),
        Erf => libm::erf(x),
        Erfc => libm::erfc(x),
        ErfcScaled => erfc_scaled(x),
        Gamma => libm::tgamma(x),
        LogGamma => libm::lgamma(x),
        BesselJ0 => libm::j0(x),
        BesselJ1 => libm::j1(x),
        BesselY0 => libm::y0(x),
        BesselY1 => libm::y1(x),
        Truncate => libm::trunc(x),
        Round => libm::round(x),
        Floor => libm::floor(x),
        Ceiling => libm::ceil(x),
    }
}

functions! {
    /// A real function of two arguments.
    OfTwo(x: f64, y: f64) {
        Power => libm::pow(x, y),
        Atan2 => libm::atan2(x, y),
        Hypot => libm::hypot(x, y),
        Remainder => libm::fmod(x, y),
    }
}

/// exp(x^2) erfc(x), to a few units in the last place.
fn erfc_scaled(x: f64) -> f64 {
    if x >= 12.0 {
        // 1/(x sqrt(pi)) times the sum of (-1)^k (2k-1)!! / (2x^2)^k. From 12 on, the first term
        // left out is below 1e-18.
        let t = 0.5 / (x * x);
        let sum = (1..12).rev().fold(1.0, |sum, k| 1.0 - f64::from(2 * k - 1) * t * sum);
        return 0.5 * std::f64::consts::FRAC_2_SQRT_PI / x * sum;
    }
    if x < -27.0 {
        return f64::INFINITY;
    }
    // exp would magnify the rounding of x^2 by x^2. With x = high + low and high^2 exact, that
    // rounding error is known, and exp(square + error) = exp(square) (1 + error).
    let high = f64::from_bits(x.to_bits() & (u64::MAX << 27));
    let square = x * x;
    let error = (high * high - square) + (x - high) * (x + high);
    libm::exp(square) * (1.0 + error) * libm::erfc(x)
}

/// x^n by repeated squaring, rounding each product by `round`.
fn by_squaring(mut x: f64, n: i32, round: impl Fn(f64) -> f64) -> f64 {
    let mut bits = n.unsigned_abs();
    let mut product = if bits % 2 == 1 { x } else { 1.0 };
    while bits > 1 {
        bits /= 2;
        x = round(x * x);
        if bits % 2 == 1 {
            product = round(product * x);
        }
    }
    if n < 0 { 1.0 / product } else { product }
}

pub(crate) extern "C" fn double_power(x: f64, n: i32) -> f64 {
    by_squaring(x, n, |product| product)
}

pub(crate) extern "C" fn single_power(x: f32, n: i32) -> f32 {
    by_squaring(x.into(), n, |product| (product as f32).into()) as f32
}

/// A negative power is the truncated quotient 1 / x^|n|; the caller rules out x = 0 there.
pub(crate) extern "C" fn integer_power(x: i32, n: i32) -> i32 {
    if n < 0 && x.unsigned_abs() != 1 { 0 } else { x.wrapping_pow(n.unsigned_abs()) }
}
