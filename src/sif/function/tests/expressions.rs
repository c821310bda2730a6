//! Precedence, types and intrinsics. Each expected value is the one that gfortran gives.

use std::f64::consts::{FRAC_PI_4, PI};

use super::{assert_refused, formula};

/// At X = 2 and Y = 3.
#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for &(expression, expected) in cases {
        assert_eq!(formula(expression, 2.0, 3.0).unwrap(), expected, "{expression}");
    }
}

#[test]
fn operators_bind_as_in_fortran() {
    assert_values(&[
        ("-X**2", -4.0),
        ("X**Y**X", 512.0),
        ("X - Y - X", -3.0),
        ("12 / X / Y", 2.0),
        ("X ** -X * Y", 0.75),
        ("Y * -X + 1", -5.0),
        ("X - -Y * X", 8.0),
        ("+x * ( y + 1 0 )", 26.0),
        ("MERGE(1, 0, X.GT.Y .OR. .NOT. X > Y .AND. 1.EQ.1)", 1.0),
        ("MERGE(1, 0, X /= Y .NEQV. X <= Y .OR. .FALSE.)", 0.0),
    ]);
}

#[test]
fn literals_without_a_d_are_single_precision() {
    assert_values(&[
        ("0.1", 0.1_f32.into()),
        ("0.1D0", 0.1),
        ("1.E-1_8", 0.1),
        ("2.0 / 3.0", (2.0_f32 / 3.0).into()),
        ("2.0 / 3.0D0", 2.0 / 3.0),
        ("2.0 / 3.0 * X", f64::from(2.0_f32 / 3.0) * 2.0),
        ("X * 2.0 / 3.0", 4.0 / 3.0),
        ("REAL(X) / 3", (2.0_f32 / 3.0).into()),
        ("4 * ATAN(1.0)", std::f32::consts::PI.into()),
        ("4 * ATAN(1D0)", PI),
        ("SQRT(SNGL(X))", std::f32::consts::SQRT_2.into()),
        ("16777217 + 0.0", 16777216.0),
    ]);
}

#[test]
fn integers_truncate() {
    assert_values(&[
        ("1 / 2 * X", 0.0),
        ("-7 / INT(X)", -3.0),
        ("MOD(-7, INT(Y))", -1.0),
        ("INT(X) ** (-1)", 0.0),
        ("(1 - INT(X)) ** (-3)", -1.0),
        ("INT(Y) ** INT(X)", 9.0),
        ("INT(-Y / X)", -1.0),
        ("NINT(-2.5 * X / 2)", -3.0),
        ("(-2147483647 - 1) / (1 - INT(X))", -2147483648.0),
    ]);
}

#[test]
fn an_integer_power_takes_a_negative_base() {
    assert_values(&[
        ("(-X) ** 3", -8.0),
        ("(-X) ** (-2)", 0.25),
        ("(-X) ** INT(Y)", -8.0),
        ("(-X) ** (-INT(Y))", -0.125),
        ("(-X) ** 2.0", 4.0),
        ("(X - X) ** 0", 1.0),
        ("X ** 37", 137438953472.0),
        ("REAL(Y) ** INT(X)", 9.0),
    ]);
    assert!(formula("(-X) ** 0.5", 2.0, 0.0).unwrap().is_nan());
}

#[test]
fn exact_intrinsics() {
    assert_values(&[
        ("DABS(-X) + IABS(-INT(Y))", 5.0),
        ("SIGN(X, -Y) + ISIGN(-10, INT(X))", 8.0),
        ("MAX(1, X, 2.5) + DMIN1(X, Y)", 4.5),
        ("AMAX0(1, INT(X)) / 4 + MIN1(2.5, 3.5)", 2.5),
        ("DIM(Y, X) + DIM(X, Y)", 1.0),
        ("DMOD(-7.5D0, X)", -1.5),
        ("AINT(-Y / X) + 10 * DNINT(Y / X)", 19.0),
        ("FLOOR(-Y / X) + 10 * CEILING(Y / X)", 18.0),
        ("DPROD(0.1, 0.1)", f64::from(0.1_f32) * f64::from(0.1_f32)),
        ("REAL(1, KIND=8) / 3", 1.0 / 3.0),
        ("EPSILON(X)", f64::EPSILON),
        ("HUGE(1.0)", f32::MAX.into()),
        ("TINY(X)", f64::MIN_POSITIVE),
        ("KIND(X) + SELECTED_REAL_KIND(6)", 12.0),
        ("ATAN2(X, X)", FRAC_PI_4),
        ("HYPOT(Y, 2 * X)", 5.0),
    ]);
}

#[test]
fn each_function_is_the_one_it_names() {
    let at_a_half = [
        ("EXP", 1.648721),
        ("DLOG", -std::f64::consts::LN_2),
        ("LOG10", -std::f64::consts::LOG10_2),
        ("SIN", 0.479426),
        ("DCOS", 0.877583),
        ("TAN", 0.546302),
        ("ASIN", PI / 6.0),
        ("ACOS", PI / 3.0),
        ("ATAN", 0.463648),
        ("SINH", 0.521095),
        ("COSH", 1.127626),
        ("TANH", 0.462117),
        ("ASINH", 0.481212),
        ("ATANH", 0.549306),
        ("ERF", 0.520500),
        ("ERFC", 0.479500),
        ("GAMMA", 1.772454),
        ("LOG_GAMMA", 0.572365),
        ("BESSEL_J0", 0.938470),
        ("BESSEL_J1", 0.242268),
        ("BESSEL_Y0", -0.444519),
        ("BESSEL_Y1", -1.471472),
    ];
    for (name, expected) in at_a_half {
        assert!(
            (formula(&format!("{name}(X)"), 0.5, 0.0).unwrap() - expected).abs() < 1e-6,
            "{name}"
        );
    }
}

#[test]
fn erfc_scaled_is_accurate_on_the_whole_line() {
    let cases = [
        (-26.62, 1.1290070599146827e308),
        (-3.5, 417962.42244577035),
        (0.1, 0.8964569799691265),
        (2.5, 0.2108063640611436),
        (11.9, 4.7245232484087664e-2),
        (12.1, 4.646960733983501e-2),
        (1e3, 5.641893014533876e-4),
        (1e200, 5.641895835477563e-201),
    ];
    for (x, expected) in cases {
        let value = formula("ERFC_SCALED(X)", x, 0.0).unwrap();
        assert!((value / expected - 1.0).abs() < 1e-15, "{x}: {value:e}");
    }
    assert_eq!(formula("ERFC_SCALED(X)", -1e200, 0.0).unwrap(), f64::INFINITY);
    assert_eq!(formula("ERFC_SCALED(X)", f64::INFINITY, 0.0).unwrap(), 0.0);
}

#[test]
fn a_product_is_not_fused_with_a_sum() {
    let x = 1.0 + 1e-9;
    assert_eq!(formula("X * X - Y", x, x * x).unwrap(), 0.0);
}

#[test]
fn reals_overflow_in_silence_and_integers_do_not_divide_by_zero() {
    assert_eq!(formula("1 / X", 0.0, 0.0).unwrap(), f64::INFINITY);
    assert!(formula("MAX(SQRT(X), Y)", -1.0, 0.0).unwrap().is_nan());
    assert_refused(formula("1 / INT(X)", 0.0, 0.0), "f:4: an integer is divided by zero");
    assert_refused(formula("MOD(1, 0)", 0.0, 0.0), "f:4: an integer is divided by zero");
    assert_refused(formula("INT(X) ** (-1)", 0.0, 0.0), "zero is raised to a negative power");
}
