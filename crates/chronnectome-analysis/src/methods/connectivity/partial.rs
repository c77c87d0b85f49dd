use chronnectome_signal::{About, ConnectivityMethod, SlidingWindow, TimeSeries};
use chronnectome_stats::Cholesky;
use ndarray::{Array2, ArrayViewMut2, Axis};

pub(super) const ABOUT: About = About::new("partial", "Partial correlation in each window, from the Ledoit–Wolf covariance of the window's standardised signals.")
    .citing("Ledoit and Wolf (2004)", "10.1016/S0047-259X(03)00096-4");

pub(super) struct Partial(pub(super) SlidingWindow);

impl ConnectivityMethod for Partial {
    fn about(&self) -> About {
        ABOUT
    }

    fn window(&self) -> Option<SlidingWindow> {
        Some(self.0)
    }

    fn gives_correlations(&self) -> bool {
        true
    }

    fn weigh(&self, series: &TimeSeries, volumes: &[usize], mut weights: ArrayViewMut2<f64>) {
        // Measured from its first value, a region that is flat in this window is exactly 0.
        let mut scores = series.values().select(Axis(0), volumes) - series.values().row(volumes[0]);
        scores -= &(scores.sum_axis(Axis(0)) / volumes.len() as f64);
        let deviations = (scores.pow2().sum_axis(Axis(0)) / volumes.len() as f64).sqrt();
        let regions: Vec<usize> =
            (0..deviations.len()).filter(|&region| deviations[region] > 0.0).collect();
        let factor =
            Cholesky::new(shrunk(&(scores / deviations).select(Axis(1), &regions)).view(), 1e-12);
        if volumes.len() < 3 || factor.is_singular() {
            return;
        }
        let root = factor.inverse_of_lower();
        let precision = root.t().dot(&root);
        for ((a, b), value) in precision.indexed_iter() {
            weights[(regions[a], regions[b])] =
                -value / (precision[(a, a)] * precision[(b, b)]).sqrt();
        }
    }
}

/// The correlations, moved towards the identity by the ratio of their sampling variance to their distance from it.
fn shrunk(scores: &Array2<f64>) -> Array2<f64> {
    let (volumes, identity) = (scores.nrows() as f64, Array2::eye(scores.ncols()));
    let correlations = scores.t().dot(scores) / volumes;
    let variance = (scores.pow2().sum_axis(Axis(1)).pow2().sum() / volumes
        - correlations.pow2().sum())
        / volumes;
    let share = (variance / (&correlations - &identity).pow2().sum()).min(1.0);
    (1.0 - share) * correlations + share * identity
}
