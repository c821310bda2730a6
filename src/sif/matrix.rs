//! The sparse affine map t = M z - b from variables and elements to the arguments of the groups.

/// Rows are stored one after another, in runs of equal length, so that a loop over a run has no
/// row pointers to load and no branch to mispredict.
#[derive(Default)]
pub(super) struct Matrix {
    runs: Vec<Run>,
    constants: Vec<f64>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

struct Run {
    rows: usize,
    width: usize,
}

/// The rows of one run.
struct Block<'a> {
    rows: std::ops::Range<usize>,
    width: usize,
    columns: &'a [u32],
    values: &'a [f64],
}

/// Calls `body` with `width`, as a constant where it is small, so that its inner loop unrolls.
/// Rows of no width have nothing to do.
#[inline(always)]
pub(super) fn unrolled(width: usize, mut body: impl FnMut(usize)) {
    match width {
        0 => {}
        1 => body(1),
        2 => body(2),
        3 => body(3),
        4 => body(4),
        _ => body(width),
    }
}

impl Matrix {
    pub(super) fn push_row(&mut self, constant: f64, terms: impl Iterator<Item = (u32, f64)>) {
        let before = self.values.len();
        for (column, value) in terms {
            self.columns.push(column);
            self.values.push(value);
        }
        self.constants.push(constant);
        let width = self.values.len() - before;
        match self.runs.last_mut() {
            Some(run) if run.width == width => run.rows += 1,
            _ => self.runs.push(Run { rows: 1, width }),
        }
    }

    fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let (mut row, mut entry) = (0, 0);
        self.runs.iter().map(move |&Run { rows, width }| {
            let (rows, entries) = (row..row + rows, entry..entry + rows * width);
            (row, entry) = (rows.end, entries.end);
            let (columns, values) = (&self.columns[entries.clone()], &self.values[entries]);
            Block { rows, width, columns, values }
        })
    }

    /// t = M z - b. Each row is summed from -b onwards, term by term, as CUTEst does.
    pub(super) fn apply(&self, z: &[f64], t: &mut [f64]) {
        for (t, constant) in t.iter_mut().zip(&self.constants) {
            *t = -constant;
        }
        for block in self.blocks() {
            let t = &mut t[block.rows.clone()];
            unrolled(
                block.width,
                #[inline(always)]
                |width| {
                    for (t, (columns, values)) in t.iter_mut().zip(block.split(width)) {
                        let terms = columns.iter().zip(values);
                        *t = terms.fold(*t, |sum, (&at, value)| sum + value * z[at as usize]);
                    }
                },
            );
        }
    }

    /// z = M' t, row by row.
    pub(super) fn apply_transposed(&self, t: &[f64], z: &mut [f64]) {
        z.fill(0.0);
        for block in self.blocks() {
            let t = &t[block.rows.clone()];
            unrolled(
                block.width,
                #[inline(always)]
                |width| {
                    for (t, (columns, values)) in t.iter().zip(block.split(width)) {
                        for (&at, value) in columns.iter().zip(values) {
                            z[at as usize] += value * t;
                        }
                    }
                },
            );
        }
    }
}

impl Block<'_> {
    /// The columns and values of each row; `width` is the block's own, perhaps as a constant.
    #[inline(always)]
    fn split(&self, width: usize) -> impl Iterator<Item = (&[u32], &[f64])> {
        self.columns.chunks_exact(width).zip(self.values.chunks_exact(width))
    }
}
