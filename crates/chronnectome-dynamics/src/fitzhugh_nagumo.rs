use crate::error::{finite, positive, require};
use crate::{Error, NeuralModel};

/// The FitzHugh–Nagumo oscillator of Bayrak, Hövel and Vuksanović:
///
/// - FitzHugh (1961), [Impulses and physiological states in theoretical models of nerve membrane](<https://doi.org/10.1016/S0006-3495(61)86902-6>).
/// - Nagumo, Arimoto and Yoshizawa (1962), [An active pulse transmission line simulating nerve axon](https://doi.org/10.1109/JRPROC.1962.288235).
/// - Bayrak, Hövel and Vuksanović (2016), [Comparison of functional connectivity between empirical and randomized structural brain networks](https://doi.org/10.7287/peerj.preprints.1784v1).
///
/// ```text
/// x' = τ (y + γ x − x³ / 3) − input + D noise
/// y' = −(x − α + β y) / τ + D noise
/// ```
///
/// One unit of time is 10 ms, and a node starts at x = 0, y = 0.5. With the defaults α = 0.85,
/// β = 0.2, γ = 1, τ = 1.25 and D = 0.05, a lone node is a damped oscillator that the noise keeps
/// ringing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FitzHughNagumo {
    alpha: f64,
    beta: f64,
    gamma: f64,
    tau: f64,
    noise: f64,
}

impl Default for FitzHughNagumo {
    fn default() -> Self {
        Self { alpha: 0.85, beta: 0.2, gamma: 1.0, tau: 1.25, noise: 0.05 }
    }
}

impl FitzHughNagumo {
    /// The paper's parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets α.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn alpha(self, alpha: f64) -> Result<Self, Error> {
        Ok(Self { alpha: finite("alpha", alpha)?, ..self })
    }

    /// Sets β.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn beta(self, beta: f64) -> Result<Self, Error> {
        Ok(Self { beta: finite("beta", beta)?, ..self })
    }

    /// Sets γ.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn gamma(self, gamma: f64) -> Result<Self, Error> {
        Ok(Self { gamma: finite("gamma", gamma)?, ..self })
    }

    /// Sets τ, which separates the time scales of x and y.
    ///
    /// # Errors
    /// If it is not positive and finite.
    pub fn tau(self, tau: f64) -> Result<Self, Error> {
        Ok(Self { tau: positive("tau", tau)?, ..self })
    }

    /// Sets D.
    ///
    /// # Errors
    /// If it is negative or not finite.
    pub fn noise(self, strength: f64) -> Result<Self, Error> {
        let is_valid = (0.0..f64::INFINITY).contains(&strength);
        require(is_valid, "the noise", strength, "finite and not negative")?;
        Ok(Self { noise: strength, ..self })
    }
}

impl NeuralModel<2> for FitzHughNagumo {
    fn time_unit(&self) -> f64 {
        0.01
    }

    fn initial_state(&self) -> [f64; 2] {
        [0.0, 0.5]
    }

    fn noise_strengths(&self) -> [f64; 2] {
        [self.noise; 2]
    }

    #[inline(always)]
    fn drift(&self, [x, y]: [f64; 2], input: f64) -> [f64; 2] {
        let fast = self.tau * (y + self.gamma * x - x * x * x * (1.0 / 3.0)) - input;
        [fast, (self.alpha - x - self.beta * y) * self.tau.recip()]
    }
}
