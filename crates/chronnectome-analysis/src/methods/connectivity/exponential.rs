use chronnectome_signal::{About, ConnectivityMethod, Error, TimeSeries, Weigher};
use ndarray::{Array1, Array2, ArrayView1, ArrayViewMut2};

use super::MethodParameter;

pub(super) const ABOUT: About = About::new("exponential", "For each volume, the Pearson correlation with weights that fall off exponentially into the past.")
    .citing("Lindquist et al. (2014)", "10.1016/j.neuroimage.2014.06.052");

pub(super) const HALF_LIFE: MethodParameter = MethodParameter {
    name: "half_life",
    definition: "The seconds in which a volume loses half of its weight in the method \"exponential\".",
    default: 20.0,
    is_whole: false,
};

/// With its half-life in seconds.
pub(super) struct Exponential(pub(super) f64);

/// The weighted moments of a run's volumes before `next`.
struct Past {
    next: usize,
    volumes: usize,
    weight: f64,
    means: Array1<f64>,
    products: Array2<f64>,
}

impl Past {
    fn starting_at(next: usize, regions: usize) -> Self {
        Self {
            next,
            volumes: 0,
            weight: 0.0,
            means: Array1::zeros(regions),
            products: Array2::zeros((regions, regions)),
        }
    }

    /// Welford's update, which subtracts nothing large. A censored volume only ages the others.
    fn advance(&mut self, volume: Option<ArrayView1<f64>>, decay: f64) {
        (self.next, self.weight) = (self.next + 1, self.weight * decay);
        self.products *= decay;
        let Some(volume) = volume else { return };
        let (change, share) = (&volume - &self.means, self.weight / (self.weight + 1.0));
        for (mut row, &size) in self.products.outer_iter_mut().zip(&change) {
            row.scaled_add(share * size, &change);
        }
        (self.volumes, self.weight) = (self.volumes + 1, self.weight + 1.0);
        self.means.scaled_add(self.weight.recip(), &change);
    }
}

impl ConnectivityMethod for Exponential {
    fn about(&self) -> About {
        ABOUT
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.0]
    }

    fn gives_correlations(&self) -> bool {
        true
    }

    fn weigh(&self, series: &TimeSeries, volumes: &[usize], weights: ArrayViewMut2<f64>) {
        if let Ok(mut weigh) = self.weigher(series) {
            weigh(volumes, weights);
        }
    }

    fn weigher<'a>(&'a self, series: &'a TimeSeries) -> Result<Weigher<'a>, Error> {
        let decay = 0.5f64.powf(series.seconds_per_volume("a half-life in seconds")? / self.0);
        let (censored, mut past) =
            (series.censored_volumes(), Past::starting_at(0, series.region_count()));
        Ok(Box::new(move |volumes, mut weights| {
            let run_start = series
                .run_starts()
                .iter()
                .copied()
                .rfind(|&start| start <= volumes[0])
                .unwrap_or(0);
            if past.next <= run_start || past.next > volumes[0] + 1 {
                past = Past::starting_at(run_start, series.region_count());
            }
            for volume in past.next..=volumes[0] {
                past.advance(
                    censored
                        .binary_search(&volume)
                        .is_err()
                        .then(|| series.values().index_axis_move(ndarray::Axis(0), volume)),
                    decay,
                );
            }
            // Two volumes always correlate perfectly.
            if past.volumes >= 3 {
                let scales = past.products.diag().mapv(|sum| sum.sqrt().recip());
                for ((mut row, products), scale) in
                    weights.outer_iter_mut().zip(past.products.outer_iter()).zip(&scales)
                {
                    ndarray::Zip::from(&mut row).and(&products).and(&scales).for_each(
                        |weight, sum, other| *weight = (sum * scale * other).clamp(-1.0, 1.0),
                    );
                }
            }
        }))
    }
}
