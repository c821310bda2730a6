//! Seeded random programs against plain Rust.

use fastrand::Rng;

use super::*;

const CASES: u64 = 300;

/// A Fortran value, held in the Rust type of the same precision.
#[derive(Debug, Clone, Copy)]
enum Number {
    Integer(i32),
    Single(f32),
    Double(f64),
}

impl Number {
    fn double(self) -> f64 {
        match self {
            Self::Integer(value) => value.into(),
            Self::Single(value) => value.into(),
            Self::Double(value) => value,
        }
    }

    /// `None` for an integer division by zero.
    fn apply(self, operator: char, other: Self) -> Option<Self> {
        macro_rules! real {
            ($x:expr, $y:expr) => {
                match operator {
                    '+' => $x + $y,
                    '-' => $x - $y,
                    '*' => $x * $y,
                    _ => $x / $y,
                }
            };
        }
        let (x, y) = (self.double(), other.double());
        Some(match (self, other) {
            (Self::Integer(_), Self::Integer(0)) if operator == '/' => return None,
            (Self::Integer(i), Self::Integer(j)) => {
                Self::Integer(real!(i64::from(i), i64::from(j)) as i32)
            }
            (Self::Double(_), _) | (_, Self::Double(_)) => Self::Double(real!(x, y)),
            _ => Self::Single(real!(x as f32, y as f32)),
        })
    }
}

/// An expression in X, and its value. Some of its parts are constants, and so are folded.
fn expression(rng: &mut Rng, depth: u32, x: f64) -> (String, Option<Number>) {
    if depth > 0 && rng.u8(..5) > 0 {
        let ((left, a), (right, b)) =
            (expression(rng, depth - 1, x), expression(rng, depth - 1, x));
        let operator = rng.choice(['+', '-', '*', '/']).unwrap();
        return (
            format!("({left}{operator}{right})"),
            a.zip(b).and_then(|(a, b)| a.apply(operator, b)),
        );
    }
    let digits = format!("{}.{}", rng.u8(..), rng.u16(..));
    let (text, value) = match rng.u8(..6) {
        0 => ("X".into(), Number::Double(x)),
        1 => ("REAL(X)".into(), Number::Single(x as f32)),
        2 => ("INT(X)".into(), Number::Integer(x as i32)),
        3 => (format!("{digits}D0"), Number::Double(digits.parse().unwrap())),
        4 => (digits.clone(), Number::Single(digits.parse().unwrap())),
        _ => (digits.len().to_string(), Number::Integer(digits.len() as i32)),
    };
    (text, Some(value))
}

#[test]
fn mixed_arithmetic_has_the_bits_of_its_types() {
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let x = 20.0 * rng.f64() - 10.0;
        let (text, expected) = expression(&mut rng, 4, x);
        let [got, expected] = [formula(&text, x, 0.0).ok(), expected.map(Number::double)];
        assert_eq!(format!("{got:?}"), format!("{expected:?}"), "{text} at {x}");
    }
}

/// The values of a `DO` loop's counter, and the one that it is left with.
fn trips([first, last, step]: [i32; 3]) -> (Vec<i32>, i32) {
    let all = (0..).map(|trip| first + trip * step);
    let values: Vec<_> = all.take_while(|value| (last - value) * step >= 0).collect();
    let after = first + step * values.len() as i32;
    (values, after)
}

fn range(rng: &mut Rng, bounds: std::ops::RangeInclusive<i32>) -> [i32; 3] {
    [rng.i32(bounds.clone()), rng.i32(bounds), rng.choice([1, 1, 2, 3, -1, -2]).unwrap()]
}

/// Writes each number either as a constant or so that it is known only at run time, where X = 0.
fn spell(rng: &mut Rng, numbers: [i32; 3], separator: &str) -> String {
    numbers
        .map(|it| if rng.u8(..4) == 0 { format!("{it}+INT(X)") } else { it.to_string() })
        .join(separator)
}

#[test]
fn a_loop_fails_exactly_when_a_subscript_leaves_the_array() {
    let mut failures = 0;
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let (outer, last, [a, b]) =
            (range(&mut rng, -3..=3), rng.i32(-2..4), [rng.i32(-2..=2), rng.i32(-2..=2)]);
        let body = format!(
            "INTEGER K(-6:6) | DATA K /-6,-5,-4,-3,-2,-1,0,1,2,3,4,5,6/ | F = 0
             DO 1 I = {} | DO 1 J = I, {last} | 1 F = F + K({a} * I - J + {b}) | F = F + 1000 * I",
            spell(&mut rng, outer, ",")
        );
        let (values, after) = trips(outer);
        let subscripts: Vec<_> =
            values.iter().flat_map(|&i| (i..=last).map(move |j| a * i - j + b)).collect();
        let inside = subscripts.iter().all(|it| it.abs() <= 6);
        let expected = inside.then(|| f64::from(subscripts.iter().sum::<i32>() + 1000 * after));
        assert_eq!(value(Ok(function(&body).unwrap()), 0.0, 0.0).ok(), expected, "{body}");
        failures += u32::from(!inside);
    }
    assert!(failures > 5);
}

#[test]
fn overlapping_sections_are_copied_as_if_at_once() {
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let to = range(&mut rng, 1..=8);
        let conforms = |from: &[i32; 3]| trips(*from).0.len() == trips(to).0.len();
        let from = std::iter::repeat_with(|| range(&mut rng, 1..=8)).find(conforms).unwrap();
        let mut entries = [1, 2, 3, 4, 5, 6, 7, 8];
        for (to, from) in trips(to).0.into_iter().zip(trips(from).0) {
            entries[to as usize - 1] = from;
        }
        let (to, from) = (spell(&mut rng, to, ":"), spell(&mut rng, from, ":"));
        let body = format!(
            "INTEGER K(8) | DATA K /1,2,3,4,5,6,7,8/ | K({to}) = K({from}) | F = 0 | DO 1 I = 1, 8 | 1 F = 10 * F + K(I)"
        );
        let expected = entries.iter().fold(0, |number, digit| 10 * number + digit);
        assert_eq!(value(function(&body), 0.0, 0.0).unwrap(), f64::from(expected), "{body}");
    }
}

#[test]
fn tables_of_subscripts_give_the_same_sum_whether_or_not_they_are_constant() {
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let (table, trips) = ([(); 20].map(|()| rng.i32(-1..=21)), rng.usize(..=20));
        let values = table.map(|entry| entry.to_string()).join(",");
        let change = rng.choice(["CONTINUE", "K(1) = K(1)"]).unwrap();
        let body = format!(
            "INTEGER K(20) | DATA K /{values}/, N /{trips}/ | {change} | F = 0
             DO 1 I = 1, N | 1 IF (K(I) > 0) F = F + K(K(I))"
        );
        let used = table[..trips].iter().filter(|&&entry| entry > 0);
        let expected: Option<i32> = used.map(|&entry| table.get(entry as usize - 1)).sum();
        assert_eq!(
            value(Ok(function(&body).unwrap()), 0.0, 0.0).ok(),
            expected.map(f64::from),
            "{body}"
        );
    }
}
