use chronnectome::analysis::groups::EdgeSummary;
use chronnectome::analysis::small_world::{JointTarget, Source};
use chronnectome::analysis::states::StateSearch;
use chronnectome::analysis::{Measure, Measures, NullModel, NullTest, SyntheticBold, Systems};
use chronnectome::graph::Convention;
use chronnectome::metrics::communities::CommunitySearch;
use chronnectome::metrics::{Hops, Pairs};
use chronnectome::stats::{Alternative, Distance};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::reading::by_name;
use super::{set, switch};
use crate::error::{Result, value_error, wrong_type};
use crate::from_python::{FromPython, Object, choice, expect, field, is_a};
use crate::to_python::helper;

by_name! {
    Alternative: "two_sided" => TwoSided, "greater" => Greater, "less" => Less;
    Convention: "defined" => Defined, "published" => Published;
    Distance: "euclidean" => Euclidean, "city_block" => CityBlock, "cosine" => Cosine;
    EdgeSummary: "mean" => Mean, "variability" => Variability;
    JointTarget: "c_l" => CL, "c_l_tc" => CLTc;
    Pairs: "all" => All, "reachable" => Reachable, "largest_component" => LargestComponent;
    Source: "rth" => Rth, "rts" => Rts, "rtt" => Rtt, "rtpt" => Rtpt, "rte" => Rte, "phase" => Phase;
}

impl FromPython for Hops {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        Ok(Option::from_python(value)?.map_or(Ok(Self::UNLIMITED), Self::at_most)?)
    }
}

impl FromPython for Measure {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        Ok(String::from_python(value)?.parse()?)
    }
}

/// Names alone will do.
impl FromPython for Measures {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        if settings.is_callable() {
            return Err(wrong_type(settings, "the names of measures, such as 'volatility'"));
        } else if !is_a(settings, "Measures")? {
            return Ok(Self::new(Vec::<Measure>::from_python(settings)?));
        }
        let mut measures = Self::new(field::<Vec<Measure>>(settings, "names")?)
            .hops(field(settings, "hops")?)
            .convention(field(settings, "convention")?);
        set!(measures.communities(settings.communities: CommunitySearch));
        set!(measures.systems(settings.systems: Systems));
        set!(measures.states(settings.states: StateSearch));
        Ok(measures)
    }
}

impl FromPython for Systems {
    fn from_python(value: &Object<'_>) -> Result<Self> {
        let parts = helper(value.py(), "_arrays", "systems")?.call1((value,))?;
        Ok(match <(Option<Vec<String>>, Vec<String>)>::from_python(&parts)? {
            (Some(regions), systems) => Self::of_regions(regions.into_iter().zip(systems)),
            (None, systems) => Self::new(systems),
        })
    }
}

impl FromPython for CommunitySearch {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        expect(settings, "CommunitySearch")?;
        Ok(Self::new()
            .gamma(field(settings, "gamma")?)
            .omega(field(settings, "omega")?)
            .runs(field(settings, "runs")?)
            .seed(field(settings, "seed")?))
    }
}

impl FromPython for StateSearch {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        expect(settings, "StateSearch")?;
        let mut search = Self::new(field(settings, "states")?)
            .kind(field(settings, "kind")?)
            .starts(field(settings, "starts")?)
            .seed(field(settings, "seed")?);
        set!(search.distance(settings.distance: Distance));
        switch!(search.hidden_markov(settings));
        switch!(search.without_means(settings));
        set!(search.components(settings.components: usize));
        Ok(search)
    }
}

/// A name alone will do.
impl FromPython for NullModel {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        if settings.is_instance_of::<PyString>() {
            return Ok(Self::named(&String::from_python(settings)?, None, None)?);
        } else if is_a(settings, "Spherical")? {
            return Ok(Self::Spherical(crate::models::temporal::sphere(settings)?));
        } else if !is_a(settings, "NullModel")? {
            return Err(wrong_type(
                settings,
                "a name such as 'phase', or NullModel('rth', alpha=0.65, speed=0.6)",
            ));
        }
        let name: String = field(settings, "name")?;
        let model = Self::named(&name, field(settings, "alpha")?, field(settings, "speed")?)?;
        match (model, field(settings, "order")?) {
            (Self::Autoregression(_), Some(order)) => Ok(Self::Autoregression(order)),
            (_, Some(_)) => Err(value_error("an order is for the null model autoregression")),
            (_, None) => Ok(model.convention(field(settings, "convention")?)),
        }
    }
}

impl FromPython for NullTest {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        expect(settings, "NullTest")?;
        Ok(Self::new(field(settings, "draws")?)
            .seed(field(settings, "seed")?)
            .alternative(field(settings, "alternative")?))
    }
}

impl FromPython for SyntheticBold {
    fn from_python(settings: &Object<'_>) -> Result<Self> {
        let (regions, volumes) = (field(settings, "regions")?, field(settings, "volumes")?);
        Ok(Self::new(regions, volumes, field(settings, "repetition_time")?)?
            .autocorrelation(field(settings, "autocorrelation")?)?
            .seed(field(settings, "seed")?))
    }
}
