#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Axis {
    pub(super) label: String,
    from: Option<f64>,
    to: Option<f64>,
    is_logarithmic: bool,
    is_whole: bool,
    /// Its ticks are written at an angle, since they are too long to stand side by side.
    pub(super) is_slanted: bool,
    ticks: Option<Vec<(f64, String)>>,
}

impl Axis {
    /// A linear axis that spans its marks.
    pub(crate) fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// A slot at 0, 1, 2, … for each name. Of many, only some are written.
    pub(crate) fn categories(
        label: impl Into<String>,
        names: impl IntoIterator<Item = String>,
    ) -> Self {
        let names: Vec<_> =
            names.into_iter().enumerate().map(|(at, name)| (at as f64, name)).collect();
        let axis = Self::new(label).range(-0.5, names.len().max(1) as f64 - 0.5);
        Self { ticks: Some(names), ..axis }.at_most_ticks(40)
    }

    pub(crate) fn ticks(self, ticks: Vec<(f64, String)>) -> Self {
        Self { ticks: Some(ticks), ..self }
    }

    pub(crate) fn slanted(self) -> Self {
        Self { is_slanted: true, ..self }
    }

    pub(crate) fn at_most_ticks(self, count: usize) -> Self {
        let thinned = |ticks: Vec<_>| {
            ticks.iter().step_by(ticks.len().div_ceil(count).max(1)).cloned().collect()
        };
        Self { ticks: self.ticks.map(thinned), ..self }
    }

    pub(crate) fn range(self, from: f64, to: f64) -> Self {
        Self { from: Some(from), to: Some(to), ..self }
    }

    pub(crate) fn starting_at(self, from: f64) -> Self {
        Self { from: Some(from), ..self }
    }

    pub(crate) fn logarithmic(self) -> Self {
        Self { is_logarithmic: true, ..self }
    }

    /// Puts ticks at whole numbers only.
    pub(crate) fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    pub(super) fn scale(&self, values: impl Iterator<Item = f64>) -> Scale {
        let mut scale =
            Scale { from: 0.0, to: 1.0, is_logarithmic: self.is_logarithmic, ticks: Vec::new() };
        let warped = values.map(|value| scale.warp(value)).filter(|value| value.abs() < 1e300);
        let (low, high) = warped
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let margin = if high - low > 1e-9 * high.abs() {
            0.05 * (high - low)
        } else {
            0.1 * high.abs().max(1e-3)
        };
        scale.from = self.from.map_or(low - margin, |from| scale.warp(from));
        scale.to = self.to.map_or(high + margin, |to| scale.warp(to));
        if scale.to <= scale.from {
            scale.to = scale.from + 1.0;
        }
        scale.ticks = match &self.ticks {
            Some(ticks) => ticks.clone(),
            None if self.is_logarithmic => scale.decade_ticks(),
            None => scale.even_ticks(if self.is_whole { 1.0 } else { 0.0 }),
        };
        scale
    }
}

pub(super) struct Scale {
    from: f64,
    to: f64,
    is_logarithmic: bool,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Scale {
    /// 0 at the start of the axis and 1 at its end.
    pub(super) fn share(&self, value: f64) -> f64 {
        (self.warp(value) - self.from) / (self.to - self.from)
    }

    fn warp(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }

    fn even_ticks(&self, least_step: f64) -> Vec<(f64, String)> {
        let rough = ((self.to - self.from) / 7.0).max(least_step);
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|size| size * decade)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * decade);
        let digits = (-step.log10().floor()).clamp(0.0, 12.0) as usize;
        let values = (0..9).map(|tick| ((self.from / step).ceil() + f64::from(tick)) * step + 0.0);
        let within = values.filter(|&value| value <= self.to + 1e-9 * step);
        within.map(|value| (value, format!("{value:.digits$}").replace('-', "−"))).collect()
    }

    fn decade_ticks(&self) -> Vec<(f64, String)> {
        let sizes: &[u8] = if self.to - self.from < 2.5 { &[1, 2, 5] } else { &[1] };
        let powers = (self.from.floor() as i32..=self.to.ceil() as i32)
            .step_by(1 + (self.to - self.from) as usize / 8);
        let values = powers.flat_map(|power| {
            sizes.iter().filter_map(move |size| format!("{size}e{power}").parse().ok())
        });
        let within = values.filter(|&value| (0.0..=1.0).contains(&self.share(value)));
        within.map(|value: f64| (value, value.to_string())).collect()
    }
}
