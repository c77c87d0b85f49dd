use approx::assert_relative_eq;
use chronnectome_stats::{Distance, KMeans, quantile};
use ndarray::{Array2, Axis, array};

use crate::{assert_fails, fixture};

fn matrix(name: &str) -> Array2<f64> {
    Array2::from_shape_vec((fixture(name).len() / 19, 19), fixture(name)).unwrap()
}

#[test]
fn from_given_centres_it_equals_scikit_learn() {
    for name in ["near", "far"] {
        let found = KMeans::new(4)
            .fit_from(&matrix("points"), matrix(&format!("{name}_start")).view())
            .unwrap();
        assert_eq!(
            found.labels.iter().map(|&label| label as f64).collect::<Vec<_>>(),
            fixture(&format!("{name}_labels"))
        );
        assert_relative_eq!(
            found.centres.as_slice().unwrap(),
            &fixture(&format!("{name}_centres"))[..],
            epsilon = 1e-12
        );
        let scores = [
            found.inertia,
            KMeans::new(4).silhouette(&matrix("points"), &found.labels).unwrap().unwrap(),
        ];
        assert_relative_eq!(
            scores[..],
            fixture(&format!("{name}_scores"))[..],
            max_relative = 1e-9
        );
    }
}

#[test]
fn every_distance_ends_with_each_point_at_its_nearest_centre_and_each_centre_amid_its_points() {
    for (distance, seed) in [Distance::Euclidean, Distance::CityBlock, Distance::Cosine]
        .into_iter()
        .flat_map(|distance| (0..10).map(move |seed| (distance, seed)))
    {
        let mut points = matrix("points");
        let found = KMeans::new(5).distance(distance).starts(1).seed(seed).fit(&points).unwrap();
        for mut point in points.outer_iter_mut().filter(|_| distance == Distance::Cosine) {
            point /= point.dot(&point).sqrt();
        }
        let mut inertia = 0.0;
        for (point, &label) in points.outer_iter().zip(&found.labels) {
            let cost = |centre: ndarray::ArrayView1<f64>| match distance {
                Distance::CityBlock => (&point - &centre).abs().sum(),
                Distance::Cosine => 1.0 - point.dot(&centre),
                _ => (&point - &centre).pow2().sum(),
            };
            assert!(
                found
                    .centres
                    .outer_iter()
                    .all(|centre| cost(centre) >= cost(found.centres.row(label)) - 1e-12)
            );
            inertia += cost(found.centres.row(label));
        }
        assert_relative_eq!(found.inertia, inertia, max_relative = 1e-9);
        let members = points.select(
            Axis(0),
            &(0..120).filter(|&point| found.labels[point] == 0).collect::<Vec<_>>(),
        );
        let mean = members.mean_axis(Axis(0)).unwrap();
        let middle = match distance {
            Distance::CityBlock => {
                members.map_axis(Axis(0), |coordinate| quantile(&coordinate.to_vec(), 0.5).unwrap())
            }
            Distance::Cosine => &mean / mean.dot(&mean).sqrt(),
            _ => mean,
        };
        assert_relative_eq!(
            found.centres.row(0).to_vec()[..],
            middle.to_vec()[..],
            epsilon = 1e-12
        );
        assert!(members.nrows() >= 120 / 5);
    }
}

#[test]
fn what_cannot_be_clustered_is_named() {
    assert_fails(
        KMeans::new(3).fit(&array![[1.0], [2.0], [1.0], [2.0]]),
        "only 2 different points",
    );
    assert_fails(KMeans::new(1).fit(&array![[1.0], [f64::NAN]]), "must be finite");
    assert_fails(KMeans::new(1).distance(Distance::Cosine).fit(&array![[1.0], [0.0]]), "above 0");
    assert_fails(KMeans::new(0).fit(&array![[1.0]]), "the number of clusters");
}
