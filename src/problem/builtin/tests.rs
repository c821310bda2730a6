use super::*;
use crate::problem::{load, reference};

fn open_with(name: &str, params: &str) -> Result<Box<dyn Problem>> {
    open(name, &params.parse()?)
}

fn evaluate(problem: &dyn Problem, x: &[f64]) -> (f64, Vec<f64>) {
    let mut g = vec![f64::NAN; x.len()];
    (problem.evaluator().unwrap().evaluate(x, &mut g).unwrap(), g)
}

#[test]
fn every_problem_gives_the_values_of_cutest() {
    let fault = |name| {
        let member = reference::member(name).unwrap();
        let by_default = open(name, &Params::default()).unwrap();
        assert_eq!(by_default.start(), open(name, &member.params).unwrap().start(), "{name}");
        member.verify(&*by_default).err().map(|error| format!("{name}: {error}"))
    };
    let faults: Vec<_> = names().into_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(names().len() >= 100 && names().is_sorted_by(|a, b| a < b));
}

/// Small settings of a problem: each parameter in turn at its least value and at two others.
fn small_settings(&(name, build): &Definition) -> Vec<Params> {
    let none = Params::default();
    let mut parameters = Parameters::new(&none);
    build(&mut parameters);
    let set = |name: &str, value| format!("{name}={value}").parse::<Params>().unwrap();
    let mut settings = Vec::new();
    let large =
        parameters.known.iter().filter(|(_, default)| default.parse().is_ok_and(|d: u32| d > 32));
    let small = large.fold(Params::default(), |all, (name, _)| all.with(&set(name, 32)));
    for (parameter, _) in &parameters.known {
        let candidates = (1..=40).map(|value| small.with(&set(parameter, value)));
        let accepted = candidates.filter(|params| open(name, params).is_ok());
        let before = settings.len();
        settings.extend(accepted.step_by(3).take(3));
        assert!(settings.len() > before, "{name} takes no small {parameter}");
    }
    settings
}

#[test]
fn gradients_match_differences_down_to_the_least_sizes() {
    for definition @ (name, _) in definitions() {
        for params in small_settings(definition) {
            let problem = open(name, &params).unwrap();
            let along = |h| reference::point(problem.start(), 2, 0.1 + h);
            let (ahead, behind) = (along(1e-8), along(-1e-8));
            let (f, g) = evaluate(&*problem, &along(0.0));
            let terms = g.iter().zip(ahead.iter().zip(&behind)).map(|(g, (a, b))| g * (a - b));
            let (predicted, size) = terms.fold((0.0, 0.0), |(s, a), t| (s + t, a + t.abs()));
            let change = evaluate(&*problem, &ahead).0 - evaluate(&*problem, &behind).0;
            // The error of a central difference, and the rounding of the two values of f.
            let room = 1e-4 * size + 1e-13 * f.abs().max(1.0);
            assert!((change - predicted).abs() <= room, "{name} {params}: {change} {predicted}");
        }
    }
}

#[test]
#[cfg_attr(not(has_mastsif), ignore = "needs MASTSIF")]
fn other_parameters_give_the_values_of_the_sif_file() {
    let folder = std::path::PathBuf::from(std::env::var_os("MASTSIF").unwrap());
    let mut faults = Vec::new();
    for definition @ (name, _) in definitions() {
        let path = folder.join(format!("{name}.SIF"));
        let bytes = std::fs::read(&path).unwrap();
        for params in small_settings(definition) {
            let ours = open(name, &params).unwrap();
            let params = reference::member(name).unwrap().params.with(&params);
            let verdict = load::native(&path, &bytes, &params).map(|file| agree(&*ours, &*file));
            if verdict != Ok(true) {
                faults.push(format!("{name} {params}: {verdict:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Whether the start points, and f and g at a point nearby, agree.
fn agree(ours: &dyn Problem, theirs: &dyn Problem) -> bool {
    let close = |a: &[f64], b: &[f64]| {
        let room = reference::TOLERANCE * b.iter().fold(1.0, |most, b| b.abs().max(most));
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= room)
    };
    let x = reference::point(theirs.start(), 2, 0.1);
    close(ours.start(), theirs.start()) && {
        let (a, b) = (evaluate(ours, &x), evaluate(theirs, &x));
        close(&[a.0], &[b.0]) && close(&a.1, &b.1)
    }
}

#[test]
fn evaluators_that_take_turns_on_a_thread_do_not_disturb_each_other() {
    let [small, large] = ["ROSENBR", "WOODS"].map(|name| open_with(name, "").unwrap());
    let mut evaluator = small.evaluator().unwrap();
    let mut g = [0.0; 2];
    for _ in 0..2 {
        assert_eq!(evaluator.evaluate(&[2.0, 1.0], &mut g), Ok(901.0));
        assert_eq!(g, [2402.0, -600.0]);
        assert_eq!(evaluate(&*large, large.start()).0, 19_192_000.0);
    }
}

#[test]
fn a_bad_parameter_is_refused_with_the_list_of_parameters() {
    let range = "needs N to be a whole number from 2 to 1000000";
    let list = "its parameters are N (default 5000)";
    for (name, params, message) in [
        ("SROSENBR", "N=500", "has no parameter N; its parameters are N/2 (default 2500)".into()),
        ("ROSENBR", "N=2", "has no parameter N; it has no parameters".into()),
        ("ARWHEAD", "N=1", format!("{range}, not `1`; {list}")),
        ("ARWHEAD", "N=-4", format!("{range}, not `-4`; {list}")),
        ("ARWHEAD", "N=2.5", format!("{range}, not `2.5`; {list}")),
        ("ARWHEAD", "N=1E30", format!("{range}, not `1E30`; {list}")),
        (
            "POWELLSG",
            "N=6",
            format!("needs N to be a multiple of 4 from 4 to 1000000, not `6`; {list}"),
        ),
        (
            "ARGLINA",
            "N=500",
            "needs M to be a whole number from 500 to 1000000, not `400`; \
             its parameters are N (default 200), M (default 400)"
                .into(),
        ),
    ] {
        let expected = Error::usage(format!("the built-in problem {name} {message}"));
        assert_eq!(open_with(name, params).err(), Some(expected));
    }
    assert_eq!(open_with("NOSUCH", "").err(), Some(Error::new("NOSUCH is not a built-in problem")));
}

#[test]
fn a_real_parameter_may_have_a_fortran_exponent() {
    let problem = open_with("TRIDIA", "N=2 ALPHA=0.5D1").unwrap();
    assert_eq!(evaluate(&*problem, &[1.0, 1.0]), (32.0, vec![-16.0, 80.0]));
}
