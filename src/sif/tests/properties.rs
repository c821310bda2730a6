//! Random problems against their plain formula. All numbers are small dyadic fractions, so that
//! no sum is rounded and the values must be equal whatever the order of summation.

use std::fmt::Write;

use fastrand::Rng;

use super::*;

/// A value with its gradient.
#[derive(Clone)]
struct Dual(f64, Vec<f64>);

impl Dual {
    /// self += factor * other.
    fn add(&mut self, factor: f64, other: &Self) {
        self.0 += factor * other.0;
        self.1.iter_mut().zip(&other.1).for_each(|(sum, term)| *sum += factor * term);
    }
}

/// A problem as it is drawn: the cards of each section, and its value at `x` so far.
#[derive(Default)]
struct Drawn {
    rng: Rng,
    x: Vec<f64>,
    linear: Vec<String>,
    constants: String,
    element_uses: String,
    group_types: String,
    weights: Vec<String>,
}

impl Drawn {
    fn number(&mut self) -> f64 {
        f64::from(self.rng.i32(-8..=8)) / 4.0
    }

    /// `value`, with these slopes along these variables.
    fn dual(&self, value: f64, slopes: &[(usize, f64)]) -> Dual {
        let mut gradient = vec![0.0; self.x.len()];
        slopes.iter().for_each(|&(variable, slope)| gradient[variable] += slope);
        Dual(value, gradient)
    }

    fn element(&mut self, e: usize) -> Dual {
        let [j, k] = [(); 2].map(|()| self.rng.usize(..self.x.len()));
        let (u, v, p, q) = (self.x[j], self.x[k], self.number(), self.number());
        let (pair, values) = (format!("V|E{e}|V||X{k}"), format!("P|E{e}|P|{p}|Q|{q}"));
        let (kind, card, dual) = match self.rng.u8(..3) {
            0 => ("PROD", pair, self.dual(u * v, &[(j, v), (k, u)])),
            1 => ("SHIFT", values, self.dual((u - p) * q, &[(j, q)])),
            _ => {
                let d = u - v;
                ("GAP", pair, self.dual(d * d, &[(j, 2.0 * d), (k, -2.0 * d)]))
            }
        };
        write!(self.element_uses, "T|E{e}|{kind}; {card}; V|E{e}|U||X{j};").unwrap();
        dual
    }

    /// The argument of group `i`.
    fn argument(&mut self, i: usize, elements: &[Dual]) -> Dual {
        let constant = self.number();
        write!(self.constants, "|C|G{i}|{constant};").unwrap();
        let mut argument = self.dual(-constant, &[]);
        for _ in 0..self.rng.usize(usize::from(i == 0)..6) {
            let (j, a) = (self.rng.usize(..self.x.len()), self.number());
            self.linear.push(format!("N|G{i}|X{j}|{a}"));
            argument.add(a, &self.dual(self.x[j], &[(j, 1.0)]));
        }
        for _ in 0..self.rng.usize(..6) {
            let (e, weight) = (self.rng.usize(..elements.len()), self.number());
            self.weights.push(format!("E|G{i}|E{e}|{weight}"));
            argument.add(weight, &elements[e]);
        }
        argument
    }

    /// The value and the slope of group `i` at `t`, scaled.
    fn group(&mut self, i: usize, t: f64) -> (f64, f64) {
        let (a, b, scale) = (self.number(), self.number(), [1.0, 0.5, -4.0][self.rng.usize(..3)]);
        self.linear.push(format!("N|G{i}|'SCALE'|{scale}"));
        let (cards, value, slope) = match self.rng.u8(..3) {
            0 => (String::new(), t, 1.0),
            1 => (format!("T|G{i}|SQUARE;"), t * t, 2.0 * t),
            _ => (format!("T|G{i}|LINE; P|G{i}|A|{a}|B|{b};"), a * t + b, a),
        };
        self.group_types += &cards;
        (value / scale, slope / scale)
    }

    /// The file, with the terms of all groups shuffled together.
    fn text(mut self) -> String {
        self.rng.shuffle(&mut self.linear);
        self.rng.shuffle(&mut self.weights);
        let Self { x, linear, constants, element_uses, group_types, weights, .. } = self;
        let variables: Vec<_> = (0..x.len()).map(|j| format!("|X{j}")).collect();
        let [variables, linear, weights] = [variables, linear, weights].map(|all| all.join(";"));
        problem(&format!(
            "VARIABLES; {variables}; GROUPS; {linear}; CONSTANTS; {constants}
            ELEMENT USES; {element_uses} GROUP USES; {group_types} {weights}"
        ))
    }
}

#[test]
fn random_problems_equal_their_formula() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let (elements, groups) = (rng.usize(1..12), rng.usize(1..40));
        let x: Vec<_> = (0..rng.usize(1..10)).map(|_| f64::from(rng.i8(-9..9)) / 2.0).collect();
        let mut drawn = Drawn { rng, x: x.clone(), ..Drawn::default() };
        let elements: Vec<_> = (0..elements).map(|e| drawn.element(e)).collect();
        let mut expected = drawn.dual(0.0, &[]);
        for i in 0..groups {
            let Dual(t, gradient) = drawn.argument(i, &elements);
            let (value, slope) = drawn.group(i, t);
            expected.add(slope, &Dual(0.0, gradient));
            expected.0 += value;
        }
        // The first two variables are those of `problem`, which nothing uses here.
        let padded = |vector: &[f64]| [&[0.0, 0.0], vector].concat();
        let found = evaluate(&*decode(&drawn.text()), &padded(&x));
        assert_eq!(found, (expected.0, padded(&expected.1)), "seed {seed}");
    }
}

#[test]
fn an_evaluation_depends_on_no_earlier_one_and_on_no_other_thread() {
    let problem = decode_with(&sample(), "N=30").unwrap();
    let expected = at_start(&*problem).1;
    let run = |seed| {
        let (mut rng, mut evaluator) = (Rng::with_seed(seed), problem.evaluator().unwrap());
        let mut g = vec![0.0; 30];
        for size in [1.0, 1e300, f64::NAN] {
            let x: Vec<_> = (0..30).map(|_| size * rng.f64()).collect();
            evaluator.evaluate(&x, &mut g).unwrap();
            let f = evaluator.evaluate(problem.start(), &mut g).unwrap();
            assert_eq!((f, g.clone()), expected);
        }
    };
    std::thread::scope(|scope| (0..4).for_each(|seed| drop(scope.spawn(move || run(seed)))));
}
