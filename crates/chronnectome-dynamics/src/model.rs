/// The equations of one node, with `VARIABLES` state variables. Implement it to run a model of your
/// own in a [`Simulation`](crate::Simulation).
///
/// The first variable is what other nodes receive, and what is recorded.
///
/// ```
/// use chronnectome_dynamics::NeuralModel;
///
/// /// A leaky integrator with a time constant of 20 ms.
/// struct Leaky;
///
/// impl NeuralModel<1> for Leaky {
///     fn time_unit(&self) -> f64 { 0.02 }
///     fn initial_state(&self) -> [f64; 1] { [0.0] }
///     fn noise_strengths(&self) -> [f64; 1] { [0.1] }
///     fn drift(&self, [x]: [f64; 1], input: f64) -> [f64; 1] { [input - x] }
/// }
/// ```
pub trait NeuralModel<const VARIABLES: usize> {
    /// The seconds in one unit of the model's time.
    fn time_unit(&self) -> f64;

    /// The state at and before the start.
    fn initial_state(&self) -> [f64; VARIABLES];

    /// D for each variable. A step of dt model units adds D √dt times a standard normal number.
    fn noise_strengths(&self) -> [f64; VARIABLES];

    /// The rates of change per model unit. `input` is the coupling times the weighted sum of the
    /// other nodes' delayed first variables. Mark it `#[inline]` to have it vectorised over nodes.
    fn drift(&self, state: [f64; VARIABLES], input: f64) -> [f64; VARIABLES];
}
