//! Okabe and Ito's colours, each with a shape so that print in grey works too.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Style {
    pub(crate) colour: &'static str,
    pub(crate) shape: Shape,
    pub(crate) is_dashed: bool,
    /// Scales lines and markers.
    pub(crate) weight: f64,
    pub(crate) opacity: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Circle,
    Square,
    Diamond,
    Up,
    Down,
    Cross,
}

pub(crate) const BLACK: Style = Style::new("#000000", Shape::Circle);
pub(crate) const VERMILION: Style = Style::new("#d55e00", Shape::Square);
pub(crate) const BLUE: Style = Style::new("#0072b2", Shape::Diamond);
pub(crate) const GREEN: Style = Style::new("#009e73", Shape::Up);
pub(crate) const ORANGE: Style = Style::new("#e69f00", Shape::Down);
pub(crate) const PURPLE: Style = Style::new("#cc79a7", Shape::Cross);
pub(crate) const GREY: Style = Style::new("#777777", Shape::Circle);

impl Style {
    const fn new(colour: &'static str, shape: Shape) -> Self {
        Self { colour, shape, is_dashed: false, weight: 1.0, opacity: 1.0 }
    }

    pub(crate) fn dashed(self) -> Self {
        Self { is_dashed: true, ..self }
    }

    pub(crate) fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    pub(crate) fn opacity(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    pub(crate) fn round(self) -> Self {
        Self { shape: Shape::Circle, ..self }
    }
}

/// Colours for shares from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Palette {
    /// From dark blue to yellow, with a lightness that rises evenly (after viridis).
    Rising,
    /// From blue through pale grey to red, for values on both sides of 0.
    Signed,
    /// From white to a red that black text can still be read on.
    Reddening,
}

impl Palette {
    pub(crate) fn colour(self, share: f64) -> String {
        let stops: [[f64; 3]; 5] = match self {
            Self::Rising => [
                [68., 1., 84.],
                [59., 82., 139.],
                [33., 145., 140.],
                [94., 201., 98.],
                [253., 231., 37.],
            ],
            Self::Reddening => [
                [255., 252., 245.],
                [254., 226., 190.],
                [252., 190., 138.],
                [246., 148., 98.],
                [232., 104., 74.],
            ],
            Self::Signed => [
                [12., 68., 138.],
                [98., 164., 208.],
                [238., 238., 238.],
                [236., 140., 98.],
                [150., 22., 32.],
            ],
        };
        let position = 4.0 * share.clamp(0.0, 1.0);
        let below = (position as usize).min(3);
        let mix = |channel: usize| {
            let (from, to) = (stops[below][channel], stops[below + 1][channel]);
            (from + (to - from) * (position - below as f64)).round() as u8
        };
        format!("#{:02x}{:02x}{:02x}", mix(0), mix(1), mix(2))
    }
}
