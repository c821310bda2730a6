//! Arrays: their order in memory, `DATA`, dummies, sections and bounds.

use super::*;

/// Ends a body by making F the number whose decimal digits are the `len` entries of K.
fn digits(body: &str, len: usize) -> f64 {
    let join = "SUBROUTINE JOIN(K, N, F) | REAL*8 F | DIMENSION K(*) | F = 0 | DO 1 I = 1, N | 1 F = 10 * F + K(I)";
    result(&format!("{body} | CALL JOIN(K, {len}, F) | END | {join}"))
}

#[test]
fn arrays_are_stored_by_column() {
    assert_eq!(digits("DIMENSION K(0:1, -1:1) | K = 1 | K(1, -1) = 2 | K(0, 1) = 5", 6), 121151.0);
}

#[test]
fn data_takes_repeats_loops_and_named_constants() {
    assert_eq!(digits("PARAMETER (N = 2) | INTEGER K(4) | DATA K /1, N*3, N/", 4), 1332.0);
    assert_eq!(
        digits("INTEGER K(2, 2) | DATA ((K(I, J), J = 1, 2), I = 2, 1, -1) /1, 2, 3, 4/", 4),
        3142.0
    );
    assert_eq!(digits("INTEGER K(3) | DATA K(3) /7.9/, K(1) /+1/", 3), 107.0);
    assert_eq!(digits("INTEGER, DIMENSION(3) :: K = (/ 1, 4 / 2, 3 /)", 3), 123.0);
    assert_eq!(result("REAL*8 D | DATA D /-0.1/ | F = D"), f64::from(-0.1_f32));
}

#[test]
fn a_dummy_array_may_start_at_an_entry_and_have_another_shape() {
    let set = "CALL SET(K(2), 2) | CALL JOIN2(K, F) | END
               SUBROUTINE SET(M, N) | DIMENSION M(N, N) | N0 = N | M(N, N) = 9 | M(1, 2) = 8 | END
               SUBROUTINE JOIN2(K, F) | REAL*8 F | DIMENSION K(1) | F = 100 * K(3) + 10 * K(4) + K(5)";
    assert_eq!(result(&format!("INTEGER K(5) | K = 1 | {set}")), 189.0);
}

#[test]
fn adjustable_bounds_are_fixed_on_entry() {
    let last = "END | FUNCTION LAST(M, N) | DIMENSION M(N, 2) | N = 1 | LAST = M(1, 2)";
    assert_eq!(
        result(&format!("INTEGER K(4) | DATA K /1, 2, 3, 4/ | N = 2 | F = LAST(K, N) | {last}")),
        3.0
    );
}

#[test]
fn sections_are_assigned_entry_by_entry() {
    let start = "INTEGER K(2, 3), V(3) | DATA V /1, 2, 3/ | K = 1";
    assert_eq!(digits(&format!("{start} | K(2, :) = 2 * V + K(1, 1:3)"), 6), 131517.0);
    assert_eq!(digits(&format!("{start} | K(:, ::2) = MAX(K(:, 2:), 4)"), 6), 441144.0);
    assert_eq!(digits(&format!("{start} | K(1, 3:2) = 9 | K(1, :) = V(3:1:-1)"), 6), 312111.0);
}

#[test]
fn the_value_is_complete_before_an_array_changes() {
    let start = "INTEGER K(3) | DATA K /2, 4, 6/";
    assert_eq!(digits(&format!("{start} | K = K / K(1)"), 3), 123.0);
    assert_eq!(digits(&format!("{start} | K = K(3:1:-1)"), 3), 642.0);
}

#[test]
fn reductions() {
    let start = "REAL*8 V(3) | DATA V /1, -2, 4/";
    for (expression, expected) in [
        ("SUM(X * V(2:))", 4.0),
        ("PRODUCT(V)", -8.0),
        ("MAXVAL(-V) + 10 * MINVAL(ABS(V))", 12.0),
        ("DOT_PRODUCT(V, V)", 21.0),
    ] {
        assert_eq!(result(&format!("{start} | F = {expression}")), expected, "{expression}");
    }
}

#[test]
fn nothing_is_read_or_written_outside_an_array() {
    let sub = |bound| {
        format!("CALL S(K(2), 9) | END | SUBROUTINE S(M, N) | DIMENSION M({bound}) | M(3) = 0")
    };
    for (body, expected) in [
        ("F = K(INT(X + Y))".into(), "f:13: a subscript of K is out of bounds"),
        ("K(0) = 1".into(), "f:13: a subscript of K is out of bounds"),
        ("K(2:4) = 1".into(), "f:13: a subscript of K is out of bounds"),
        ("K(1:INT(X)) = K".into(), "f:13: the arrays in this statement differ in shape"),
        ("DO I = 1, 4 | K(I) = 0 | END DO".into(), "f:14: a subscript of K is out of bounds"),
        (sub("*"), "f:17: a subscript of M is out of bounds"),
        (sub("N"), "f:17: a subscript of M is out of bounds"),
        (sub("3"), "f:13: K has fewer entries than the 3 of the dummy array M"),
    ] {
        assert_refused(value(function(&format!("INTEGER K(3) | {body}")), 2.0, 3.0), expected);
    }
}
