//! The strings and the holes of one dimension, together.

use std::path::{Path, PathBuf};

use super::drawn::Drawn;
use super::figure::{Colour, Figure, Panel, Style};
use super::folder::require_room;
use super::of_branch::BranchFigures;
use super::save::{COMPUTING, afford_drawing, convert, last_point, save_all};
use crate::continuation::{Family, Record};
use crate::error::{Error, Result};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::{Control, Options};
use crate::store::{Folder, Source, family_of};

const NAMES: [&str; 3] = ["spiral", "oscillation", "approach"];

/// Draws a folder of strings and one of holes, given in either order, in one spiral and one oscillation.
pub(super) fn plot_both(
    [one, other]: [&Path; 2],
    out: &Path,
    options: &Options,
) -> Result<Vec<PathBuf>> {
    let control = options.control.for_call().part(0.0, COMPUTING);
    afford_drawing(&control)?;
    let is_hole = |path: &Path| match (family_of(path)?, path.is_dir()) {
        (family, true) => Ok(family == Holes::NAME),
        _ => Err(Source::File(path).fault("it is no folder, and only branches are drawn together")),
    };
    let paths = match [is_hole(one)?, is_hole(other)?] {
        [false, true] => [one, other],
        [true, false] => [other, one],
        _ => {
            return Err(Error::BadInput(
                "one folder must hold strings, and the other holes".into(),
            ));
        }
    };
    let strings = Folder::<Strings>::open(paths[0], &control.cancel)?.points;
    let holes = Folder::<Holes>::open(paths[1], &control.cancel)?.points;
    let (string, hole) =
        (last_point::<Strings>(&strings, paths[0])?, last_point::<Holes>(&holes, paths[1])?);
    if string.dim != hole.dim {
        let cause =
            format!("the strings are in D = {}, but the holes in D = {}", string.dim, hole.dim);
        return Err(Error::BadInput(cause));
    }
    require_room(out, &NAMES, 0)?;
    let mut figures = side::<Strings>(&strings, paths[0], ("strings", 0), &control.part(0.0, 0.5))?;
    let others = side::<Holes>(&holes, paths[1], ("holes", 1), &control.part(0.5, 1.0))?;
    for (figure, other) in figures.iter_mut().zip(others) {
        overlay(&mut figure.panels, other.panels);
    }
    figures[0].caption = "Mass against relative tension. The strings start at (1, 1), and the holes near (0, 0). Dots are the turning points of the mass. \
        The small panels magnify both curves about the merger point, from the second and from the fourth of them on.".into();
    figures[1].caption += " Here p is the length that pinches off: Rₘᵢₙ/r₀ for the strings, and the axis ℓ/L for the holes.";
    convert(&mut figures, string.dim, options)?;
    let title = format!("Both sides of the merger point in D = {}", string.dim);
    save_all(
        out,
        (&title, Some(&string.dim)),
        &figures,
        None,
        &options.control.part(COMPUTING, 1.0),
    )
}

/// The two figures of one family, under its name and in its colour.
fn side<F: Drawn>(
    points: &[Record<F>],
    path: &Path,
    look: (&str, usize),
    control: &Control,
) -> Result<[Figure; 2]> {
    let own = BranchFigures::<F>::new(last_point::<F>(points, path)?, points, control)?;
    let too_short =
        || Source::File(path).fault("the branch is too short to be drawn beside another");
    let mut figures = [own.mass_and_tension(), own.oscillation("p").ok_or_else(too_short)?];
    for panel in figures.iter_mut().flat_map(|figure| &mut figure.panels) {
        panel.has_legend = true;
        restyle(panel, look);
    }
    Ok(figures)
}

fn restyle(panel: &mut Panel, (name, colour): (&str, usize)) {
    for dataset in panel.datasets.iter_mut().filter(|dataset| dataset.style != Style::Dashes) {
        let is_turn = dataset.style == Style::Dots;
        dataset.name = if is_turn { format!("turns of {name}") } else { name.into() };
        dataset.colour = Colour::Palette(colour);
    }
    panel.insets.iter_mut().for_each(|inset| restyle(inset, (name, colour)));
}

fn overlay(panels: &mut Vec<Panel>, others: Vec<Panel>) {
    let mut others = others.into_iter();
    for (panel, other) in panels.iter_mut().zip(&mut others) {
        panel.datasets.extend(other.datasets);
        overlay(&mut panel.insets, other.insets);
    }
    panels.extend(others);
}
