//! Axes and their ticks.

/// The most intervals between labelled ticks; more would make the labels touch.
const INTERVALS: f64 = 8.0;

/// A linear axis. A logarithmic one is linear in log2.
pub(super) struct Axis {
    pub label: String,
    pub min: f64,
    pub max: f64,
    pub ticks: Vec<Tick>,
}

pub(super) struct Tick {
    pub at: f64,
    pub label: String,
    /// Set small and high after the label; often empty.
    pub exponent: String,
}

impl Tick {
    fn new(at: f64, label: impl ToString) -> Self {
        Self { at, label: label.to_string().replace('-', "−"), exponent: String::new() }
    }
}

impl Axis {
    /// A log2 axis from the power of two `left` to `right`.
    pub(super) fn powers_of_two(label: String, left: f64, right: f64) -> Self {
        let (min, max) = (libm::log2(left), libm::log2(right));
        let stride = ((max - min) / INTERVALS).ceil().max(1.0) as i32;
        let is_plain = min >= 0.0 && max < 14.0;
        let tick = |power: i32| match f64::from(power) {
            at if is_plain => Tick::new(at, 1 << power),
            at => Tick { exponent: Tick::new(at, power).label, ..Tick::new(at, 2) },
        };
        let powers = (min as i32..=max.floor() as i32).filter(|power| power % stride == 0);
        let mut ticks: Vec<_> = powers.map(tick).collect();
        if ticks.len() < 2 {
            ticks.push(Tick::new(max, right));
        }
        Self { label: label + " (log₂ scale)", min, max, ticks }
    }

    /// From 0 to a little over 1, so that a curve at 1 stands clear of the frame.
    pub(super) fn share() -> Self {
        let ticks = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0].map(|at| Tick::new(at, format!("{at:.1}")));
        Self { label: "Share of problems solved".into(), min: 0.0, max: 1.02, ticks: ticks.into() }
    }

    /// Symmetric about 0, with the failures at either end, beyond the `largest` finite value.
    pub(super) fn log_ratio(largest: f64) -> Self {
        let stride = (largest / 4.0).ceil().max(1.0);
        let count = (largest / stride).ceil().max(1.0) as i32;
        let max = f64::from(count + 1) * stride;
        let finite =
            (-count..=count).map(|tick| f64::from(tick) * stride).map(|at| Tick::new(at, at));
        let ticks = finite.chain([Tick::new(-max, "-∞"), Tick::new(max, "∞")]).collect();
        Self { label: "log₂ of the cost ratio".into(), min: -max, max, ticks }
    }

    pub(super) fn rank(count: usize) -> Self {
        let strides = (0..).flat_map(|power| [1, 2, 5].map(|lead| lead * 10usize.pow(power)));
        let stride = strides.into_iter().find(|&stride| count <= stride * INTERVALS as usize);
        let ticks = (0..=count).step_by(stride.unwrap_or(1)).map(|at| Tick::new(at as f64, at));
        let label = "Problems, sorted by cost ratio".into();
        Self { label, min: 0.0, max: count.max(1) as f64, ticks: ticks.collect() }
    }

    /// How far along the axis `value` is, from 0 to 1.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        (value - self.min) / (self.max - self.min)
    }
}
