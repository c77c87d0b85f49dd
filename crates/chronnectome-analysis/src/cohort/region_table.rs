use super::Systems;

/// What is known of an atlas's regions: a name for each, and perhaps its system and its centre.
///
/// ```
/// use chronnectome_analysis::RegionTable;
///
/// let regions = RegionTable::new(["7Networks_LH_Vis_1", "7Networks_LH_Default_PFC_2", "Thalamus"]);
/// assert_eq!([regions.system(1), regions.system(2)], [Some("Default"), None]);
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct RegionTable {
    names: Vec<String>,
    systems: Vec<Option<String>>,
    centres: Vec<Option<[f64; 3]>>,
}

impl RegionTable {
    /// Regions of these names. A name in the style of Schaefer's atlas gives its region's system.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let systems = names.iter().map(|name| system_in(name).map(Into::into)).collect();
        Self { centres: vec![None; names.len()], systems, names }
    }

    /// Gives each region in turn its system. A system that is empty, `none` or `n/a` is no system.
    pub fn with_systems(mut self, systems: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let is_none =
            |name: &str| name.eq_ignore_ascii_case("none") || super::participants::is_missing(name);
        for (place, system) in self.systems.iter_mut().zip(systems) {
            *place = Some(system.into()).filter(|name: &String| !is_none(name));
        }
        self
    }

    /// Gives each region in turn its centre: millimetres to the right, to the front and up. One that is not finite is unknown.
    pub fn with_centres(mut self, centres: impl IntoIterator<Item = [f64; 3]>) -> Self {
        for (place, centre) in self.centres.iter_mut().zip(centres) {
            *place = centre.iter().all(|coordinate| coordinate.is_finite()).then_some(centre);
        }
        self
    }

    /// The regions' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// A region's system, if it has one.
    pub fn system(&self, region: usize) -> Option<&str> {
        self.systems.get(region)?.as_deref()
    }

    /// A region's centre, if it is known.
    pub fn centre(&self, region: usize) -> Option<[f64; 3]> {
        *self.centres.get(region)?
    }

    /// Each system with its regions, in the order of the systems' names.
    pub fn members(&self) -> Vec<(&str, Vec<usize>)> {
        let mut members = std::collections::BTreeMap::<&str, Vec<usize>>::new();
        for region in 0..self.names.len() {
            if let Some(system) = self.system(region) {
                members.entry(system).or_default().push(region);
            }
        }
        members.into_iter().collect()
    }

    /// The systems as the measures take them, if any region has one. The regions without a system form one named `none`.
    pub fn systems(&self) -> Option<Systems> {
        let systems = self.systems.iter().map(|system| system.as_deref().unwrap_or("none"));
        let has_any = self.systems.iter().any(Option::is_some);
        has_any.then(|| Systems::of_regions(self.names.iter().zip(systems)))
    }
}

/// `7Networks_LH_Vis_1` is in `Vis`. XCP-D leaves out the first part.
fn system_in(name: &str) -> Option<&str> {
    let mut parts = name.split('_').skip_while(|part| part.ends_with("Networks"));
    let (side, system) = (parts.next()?, parts.next()?);
    let is_yeos =
        ["Vis", "SomMot", "DorsAttn", "SalVentAttn", "Limbic", "Cont", "Default", "TempPar"]
            .iter()
            .any(|start| system.starts_with(start));
    (["LH", "RH"].contains(&side) && is_yeos).then_some(system)
}
