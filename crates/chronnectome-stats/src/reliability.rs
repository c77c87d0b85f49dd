use ndarray::{AsArray, Axis, Ix2};
use statrs::function::beta::{beta_reg, inv_beta_reg};

/// An intraclass correlation.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct IntraclassCorrelation {
    /// At most 1. It is near 0, or below, if people differ no more than one person's sessions do.
    pub coefficient: f64,
    /// Its 95 % interval, which assumes normal values.
    pub interval: std::ops::RangeInclusive<f64>,
    /// The people who have a value in every session.
    pub people: usize,
}

/// ICC(A,1) of `[person, session]` values: how well a single session's value agrees with the same person's other sessions.
///
/// A person with a NaN is left out. It is `None` for under three people or two sessions, or if all values are equal.
///
/// McGraw and Wong (1996), [Forming inferences about some intraclass correlation coefficients](https://doi.org/10.1037/1082-989X.1.1.30).
///
/// ```
/// use chronnectome_stats::{intraclass_correlation, ndarray::array};
///
/// let found = intraclass_correlation(&array![[1.0, 1.2], [2.0, 1.9], [3.0, 3.1], [4.0, 3.8]]).unwrap();
/// assert!(found.coefficient > 0.99);
/// ```
pub fn intraclass_correlation<'a>(
    values: impl AsArray<'a, f64, Ix2>,
) -> Option<IntraclassCorrelation> {
    let values = values.into();
    let whole: Vec<usize> = (0..values.nrows())
        .filter(|&person| values.row(person).iter().all(|value| value.is_finite()))
        .collect();
    if whole.len() < 3 || values.ncols() < 2 {
        return None;
    }
    // Measured from one of them, equal values are exactly 0.
    let mut values = values.select(Axis(0), &whole) - values[(whole[0], 0)];
    values -= values.mean()?;
    let (n, k) = (values.nrows() as f64, values.ncols() as f64);
    let (of_people, of_sessions) = (values.mean_axis(Axis(1))?, values.mean_axis(Axis(0))?);
    let (people, sessions) =
        (k * of_people.pow2().sum() / (n - 1.0), n * of_sessions.pow2().sum() / (k - 1.0));
    let error = (values - of_sessions - of_people.insert_axis(Axis(1))).pow2().sum()
        / ((n - 1.0) * (k - 1.0));
    let coefficient = (people - error) / (people + (k - 1.0) * error + k * (sessions - error) / n);

    // Satterthwaite's degrees of freedom for the mixture of two mean squares.
    let (a, b) = (
        k * coefficient * sessions,
        (n * (1.0 + (k - 1.0) * coefficient) - k * coefficient) * error,
    );
    let freedom = (a + b).powi(2) / (a * a / (k - 1.0) + b * b / ((n - 1.0) * (k - 1.0)));
    let bound = |f: f64| {
        n * (people - f * error) / (f * (k * sessions + (k * n - k - n) * error) + n * people)
    };
    let interval = match freedom {
        1e-3..1e9 => {
            bound(upper_f(n - 1.0, freedom, 0.975))
                ..=bound(upper_f(freedom, n - 1.0, 0.975).recip())
        }
        _ => f64::NAN..=f64::NAN,
    };
    coefficient.is_finite().then_some(IntraclassCorrelation {
        coefficient,
        interval,
        people: whole.len(),
    })
}

/// A quantile of Fisher's distribution.
fn upper_f(first: f64, second: f64, level: f64) -> f64 {
    let share = inv_beta_reg(first / 2.0, second / 2.0, level);
    second * share / (first * (1.0 - share))
}

/// The chance that `columns` columns explain at least this share of the variance of `rows` independent normal values.
#[doc(hidden)]
pub fn chance_of_share(share: f64, columns: usize, rows: usize) -> f64 {
    if share.is_nan() || columns == 0 || rows < columns + 2 {
        return f64::NAN;
    }
    beta_reg((rows - columns - 1) as f64 / 2.0, columns as f64 / 2.0, (1.0 - share).clamp(0.0, 1.0))
}

/// The t that 2.5 % of Student's distribution lie above, which is NaN without a degree of freedom.
#[doc(hidden)]
pub fn critical_t(degrees_of_freedom: usize) -> f64 {
    if degrees_of_freedom == 0 {
        f64::NAN
    } else {
        upper_f(1.0, degrees_of_freedom as f64, 0.95).sqrt()
    }
}
