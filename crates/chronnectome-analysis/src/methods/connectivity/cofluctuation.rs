use chronnectome_signal::{About, ConnectivityMethod, Error, TimeSeries, Weigher};
use ndarray::ArrayViewMut2;

pub(super) const ABOUT: About = About::new("cofluctuation", "The product of two standardised signals at each volume, whose mean over time is their correlation.")
    .citing("Faskowitz et al. (2020)", "10.1038/s41593-020-00719-y");

pub(super) struct Cofluctuation;

impl ConnectivityMethod for Cofluctuation {
    fn about(&self) -> About {
        ABOUT
    }

    fn weigh(&self, series: &TimeSeries, volumes: &[usize], weights: ArrayViewMut2<f64>) {
        if let Ok(mut weigh) = self.weigher(series) {
            weigh(volumes, weights);
        }
    }

    fn weigher<'a>(&'a self, series: &'a TimeSeries) -> Result<Weigher<'a>, Error> {
        let scores = series.standard_scores();
        Ok(Box::new(move |volumes, mut weights| {
            let volume = scores.row(volumes[0]);
            for (mut row, score) in weights.outer_iter_mut().zip(volume) {
                row.zip_mut_with(&volume, |weight, other| *weight = score * other);
            }
        }))
    }
}
