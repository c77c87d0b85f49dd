//! Subjects' values against what they are tested for, from plain numbers. The report draws its panels with these.

#![allow(missing_docs, clippy::exhaustive_structs, reason = "only siblings use this module")]

use std::collections::BTreeMap;

use chronnectome_analysis::groups::{GroupResults, Term};
use chronnectome_stats::mean;

use crate::Figure;
use crate::chart::style::{BLACK, BLUE, GREY, VERMILION};
use crate::chart::{Axis, Mark, Panel, Point, label};
use crate::heat_map::category;
use crate::violin::violin;

/// Beyond this many subjects, an even sample of them is drawn as points. The violins and the means are still of all.
const MOST_POINTS: usize = 400;

/// Where each subject stands along a panel's horizontal axis.
#[derive(Debug, Clone, Default)]
pub struct Positions {
    pub name: String,
    /// There are none if `values` are numbers.
    pub levels: Vec<String>,
    /// A number, or the place of a level.
    pub values: Vec<f64>,
    /// Subjects with the same entry are one person, and are joined by a line. It may be empty.
    pub people: Vec<usize>,
    /// Where a number interacts with groups: those groups.
    pub groups: Option<Term>,
}

impl Positions {
    /// Two interacting factors get a place for each combination of their levels.
    pub fn of(results: &GroupResults) -> Self {
        let of_term = |term: &Term| Self {
            name: term.column.clone(),
            levels: term.levels.clone(),
            values: term.values.clone(),
            people: results.people.clone(),
            groups: None,
        };
        match &results.terms[..] {
            [a, b] if a.levels.is_empty() != b.levels.is_empty() => {
                let (number, groups) = if a.levels.is_empty() { (a, b) } else { (b, a) };
                Self { groups: Some(groups.clone()), ..of_term(number) }
            }
            [a, b] => {
                let place = |(x, y): (&f64, &f64)| {
                    if a.levels.is_empty() { x * y } else { x * b.levels.len() as f64 + y }
                };
                Self {
                    name: format!("{} × {}", a.column, b.column),
                    levels: a
                        .levels
                        .iter()
                        .flat_map(|x| b.levels.iter().map(move |y| format!("{x}, {y}")))
                        .collect(),
                    values: a.values.iter().zip(&b.values).map(place).collect(),
                    ..of_term(a)
                }
            }
            terms => terms.first().map(of_term).unwrap_or_default(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Values {
    pub title: String,
    pub name: String,
    pub values: Vec<f64>,
}

/// A panel for each set of values: violins for levels, and otherwise a scatter.
pub fn against(positions: &Positions, sets: &[Values]) -> Figure {
    let panels = sets.iter().map(|set| panel(positions, set)).collect();
    let figure = if positions.levels.len() > 5 {
        Figure::grid(panels, 2).sized((360.0, 200.0))
    } else {
        Figure::grid(panels, if sets.len() == 4 { 2 } else { 3 }).sized((230.0, 190.0))
    };
    match positions.values.len() {
        ..=MOST_POINTS => figure,
        all => figure.note(format!("The points are an even sample of the {all} subjects.")),
    }
}

fn panel(positions: &Positions, set: &Values) -> Panel {
    let points: Vec<Point> =
        positions.values.iter().copied().zip(set.values.iter().copied()).collect();
    let mut by_person = BTreeMap::<usize, Vec<Point>>::new();
    for (subject, &point) in points.iter().enumerate() {
        by_person
            .entry(positions.people.get(subject).copied().unwrap_or(subject))
            .or_default()
            .push(point);
    }
    // A prime stride does not fall into step with groups that alternate.
    let strides = [1, 3, 7, 13, 29, 61, 127, 251, 509, 1021];
    let stride =
        strides.into_iter().find(|stride| stride * MOST_POINTS >= points.len()).unwrap_or(4093);
    let shown: Vec<Vec<Point>> = by_person.into_values().step_by(stride).collect();

    let y = Axis::new(label(&set.name));
    let mut x = Axis::new(label(&positions.name));
    if !positions.levels.is_empty() {
        x = Axis::categories(
            label(&positions.name),
            positions.levels.iter().map(|level| label(level)),
        );
        let longest = positions.levels.iter().map(|level| level.chars().count()).max().unwrap_or(0);
        if longest * positions.levels.len() > 34 {
            x = x.slanted();
        }
    }
    let mut panel = Panel::new(set.title.clone(), x, y);
    let is_paired = add_people(&mut panel, &shown);
    if let Some(groups) = &positions.groups {
        for (slot, level) in groups.levels.iter().enumerate() {
            let members =
                points.iter().zip(&groups.values).filter(|(_, group)| **group == slot as f64);
            let style = category("", slot % 5).0.weight(0.7).opacity(0.7);
            panel.add_named(
                Mark::Markers(members.map(|(&point, _)| point).step_by(stride).collect()),
                style,
                label(level),
            );
        }
    } else if positions.levels.is_empty() {
        panel.add_named(
            Mark::Markers(shown.concat()),
            BLUE.round().weight(0.7).opacity(0.6),
            "Subject",
        );
    }
    for slot in 0..positions.levels.len() {
        let style = match (positions.levels.len(), slot) {
            (2, 1) => VERMILION,
            _ => category("", slot % 5).0,
        };
        let at = slot as f64;
        let of_level = |points: &[Point]| -> Vec<f64> {
            points.iter().filter(|point| point.0 == at).map(|point| point.1).collect()
        };
        let (all, width) = (of_level(&points), if is_paired { 0.0 } else { 0.3 });
        // Steps of the golden ratio spread the subjects evenly, with no random numbers.
        let spread = of_level(&shown.concat())
            .into_iter()
            .zip(0..)
            .map(|(value, place)| (at + width * ((0.618 * f64::from(place)).fract() - 0.5), value));
        panel.add(Mark::Area(violin(&all, at)), style.opacity(0.25));
        panel.add(Mark::Markers(spread.collect()), style.weight(0.6).opacity(0.8));
        let mean = mean(&all).map(|mean| [(at - 0.2, mean), (at + 0.2, mean)]);
        panel.add_named(Mark::segments(mean), BLACK, "Mean");
    }
    panel
}

/// Joins each person's points, and tells whether anybody has two places.
fn add_people(panel: &mut Panel, people: &[Vec<Point>]) -> bool {
    let mut lines = Vec::new();
    for points in people {
        let mut points = points.clone();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        lines.extend(
            points.windows(2).filter(|pair| pair[0].0 != pair[1].0).map(|pair| [pair[0], pair[1]]),
        );
    }
    let is_paired = !lines.is_empty();
    if is_paired {
        panel.add_named(Mark::segments(lines), GREY.weight(0.4).opacity(0.7), "Same person");
    }
    is_paired
}
