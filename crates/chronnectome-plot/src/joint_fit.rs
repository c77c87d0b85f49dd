use std::ops::RangeInclusive;

use chronnectome_analysis::small_world::{CurvePoint, Fit, JointFit, JointTarget, Source};
use chronnectome_stats::Quartiles;

use crate::Figure;
use crate::chart::style::BLACK;
use crate::chart::{Axis, Mark, Panel};
use crate::small_world::{SPREAD, acronym, add_curve, degree_axis, style};

/// C, L and TC against the average degree for the models fitted to C and L, and below them each joint
/// fit's errors and RTH's parameters, with their intervals.
pub fn small_world_joint_fit(fit: &Fit) -> Figure {
    let curves = |title: &str, y: Axis, value: fn(&CurvePoint) -> Option<Quartiles>| {
        let mut panel = Panel::new(title, degree_axis(fit), y);
        let points = |curve: &[CurvePoint]| {
            curve.iter().filter_map(|at| Some((at.average_degree, value(at)?))).collect()
        };
        add_curve(&mut panel, points(&fit.data), style(Source::Data), "Data");
        for model in fit.joint.iter().filter(|model| model.target == JointTarget::CL) {
            add_curve(&mut panel, points(&model.curve), style(model.model), &name(model));
        }
        panel
    };
    let panels = vec![
        curves("Clustering", Axis::new("C").starting_at(0.0), |at| Some(at.clustering)),
        curves("Path length", Axis::new("L (steps)").logarithmic(), |at| Some(at.path_length)),
        curves("Temporal correlation", Axis::new("TC").starting_at(0.0), |at| {
            at.temporal_correlation
        }),
        errors(fit, JointTarget::CL, "Error in C and L"),
        errors(fit, JointTarget::CLTc, "Error in C, L and TC"),
        parameters(fit),
    ];
    let intervals = if fit.joint.iter().any(|model| model.uncertainty.is_some()) {
        "Whiskers are 95 % intervals."
    } else {
        "One subject gives no intervals."
    };
    Figure::grid(panels, 3)
        .note(format!("{SPREAD} In a–c the models are fitted to C and L. {intervals}"))
}

fn errors(fit: &Fit, target: JointTarget, title: &str) -> Panel {
    let mut models = fit.joint_ranking(target);
    let wins = models.first().and_then(|best| Some((best.model, best.uncertainty.as_ref()?.wins?)));
    let wins = wins.map(|(model, wins)| format!(": {} wins {:.0} %", acronym(model), 100.0 * wins));
    models.extend(
        fit.joint.iter().filter(|model| model.target == target && model.model == Source::Phase),
    );
    let x = Axis::categories("Model", models.iter().map(|model| acronym(model.model)));
    let mut panel = Panel::new(
        format!("{title}{}", wins.unwrap_or_default()),
        x,
        Axis::new("Mean relative error (%)").starting_at(0.0),
    );
    for (slot, model) in models.iter().enumerate() {
        let slot = slot as f64;
        panel.add(
            Mark::bar(slot - 0.3, slot + 0.3, 100.0 * model.error),
            style(model.model).opacity(0.7),
        );
        if let Some(uncertainty) = &model.uncertainty {
            let [low, high] = ends(&uncertainty.error).map(|error| 100.0 * error);
            let caps = [low, high].map(|end| [(slot - 0.12, end), (slot + 0.12, end)]);
            panel.add(
                Mark::segments([[(slot, low), (slot, high)], caps[0], caps[1]]),
                BLACK.weight(0.8),
            );
        }
    }
    panel
}

fn parameters(fit: &Fit) -> Panel {
    let (x, y) =
        (Axis::new("α").range(0.0, 4.2), Axis::new("Speed v").logarithmic().range(0.008, 8.0));
    let mut panel = Panel::new("Parameters of RTH", x, y);
    for model in &fit.joint {
        let Some((alpha, speed)) = model.alpha.zip(model.speed) else { continue };
        let (style, label) = match model.target {
            JointTarget::CL => (style(Source::Rth), "RTH for C and L"),
            _ => (BLACK, "RTH for C, L and TC"),
        };
        let intervals = model
            .uncertainty
            .as_ref()
            .and_then(|uncertainty| uncertainty.alpha.as_ref().zip(uncertainty.speed.as_ref()));
        if let Some((alphas, speeds)) = intervals {
            let (across, up) =
                (ends(alphas).map(|end| (end, speed)), ends(speeds).map(|end| (alpha, end)));
            panel.add(Mark::segments([across, up]), style);
        }
        panel.add_named(Mark::Markers(vec![(alpha, speed)]), style, label);
    }
    panel
}

fn ends(interval: &RangeInclusive<f64>) -> [f64; 2] {
    [*interval.start(), *interval.end()]
}

fn name(fit: &JointFit) -> String {
    if fit.model == Source::Phase {
        return "Phase-randomised signals".into();
    }
    let alpha = fit.alpha.map(|alpha| format!(", α = {alpha}")).unwrap_or_default();
    let speed = fit.speed.map(|speed| format!(", v = {speed}")).unwrap_or_default();
    format!("{}{alpha}{speed}", acronym(fit.model))
}
