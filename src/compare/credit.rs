//! How well the other cells of a row test each one.
//!
//! The other cells allow a stretch of the branch about the row's place. A cell is credited only with
//! the digits that it has right against all of that stretch. One walk each way finds it for all cells.

use blackstring_precision::{Mp, Real};

use super::family::RowFamily;
use super::row::Cell;
use super::segment::{QuantityCurve, Segment};

/// A step goes this much further than the next cell is expected to allow.
const OVERSHOOT: f64 = 1.05;
/// Each step adds at least this share to the distance, so that a walk soon ends.
const LEAST_GROWTH: f64 = 0.2;
const LEAST_STEP: f64 = 1e-60;
const MOST_STEPS: usize = 2000;
/// The error of a curve may be this share of how far it has moved, or of what its cell allows.
const ERROR_SHARE: f64 = 0.25;
/// Further from the row than this, the points of the lattice are accurate enough for any credit.
const NEAR: f64 = 0.05;
/// A rough line may be off by this share of how far it has moved.
const LINE_ERROR: f64 = 0.5;

/// What the other cells allow of each.
#[derive(Default)]
pub(super) struct Spreads {
    /// How far its logarithm may lie below and above that at the row's place. There is none for a
    /// quantity that the family lacks.
    pub cells: Vec<Option<[f64; 2]>>,
    /// The segment, the place and the error wanted, where the curves' own errors cost a cell credit.
    pub too_rough: Vec<(usize, Mp, f64)>,
}

/// One cell, along a walk.
struct Track<'a> {
    cell: &'a Cell,
    /// Its logarithm at the row's place.
    start: Mp,
    /// How far that may fall and rise before this cell rules a place out. A cell that is left out
    /// rules out nothing.
    limits: Option<[f64; 2]>,
    has_failed: bool,
    /// How far it has moved, with the error of that, at the last place and on entering the segment.
    last: [f64; 2],
    entry: [f64; 2],
    /// Its first two derivatives at the last place.
    slopes: [f64; 2],
    /// How far it falls and rises where the other cells allow.
    spread: [f64; 2],
}

impl Track<'_> {
    fn visit(&mut self, curve: &QuantityCurve, place: &Mp) {
        let [value, slope, second] = curve.interpolant.at(place);
        let moved = (value - &self.start).to_f64();
        let rough = self.entry[1] + LINE_ERROR * (moved - self.entry[0]).abs();
        self.last = [moved, curve.error(place).unwrap_or(rough)];
        self.slopes = [slope.to_f64(), second.to_f64()];
    }

    /// The distance after which it is expected to fail, going in this `direction`.
    fn reach(&self, direction: f64) -> Option<f64> {
        let (limits, [moved, error]) = (self.limits.filter(|_| !self.has_failed)?, self.last);
        let [slope, second] = self.slopes;
        let room =
            error + if slope * direction > 0.0 { limits[1] - moved } else { limits[0] + moved };
        let width = error + limits[0] + limits[1];
        Some((room / slope.abs()).min((2.0 * width / second.abs()).sqrt()))
    }

    /// Takes in the last step, in which the curve may have bulged past its two ends.
    fn widen(&mut self, step: f64) {
        let [moved, error] = self.last;
        let error = error + self.slopes[1].abs() * step * step / 8.0;
        self.spread = [self.spread[0].max(error - moved), self.spread[1].max(error + moved)];
    }
}

/// About a `place` on segment `index`. A cell that the row is tested `without` tests no other.
pub(super) fn spreads(
    cells: &[Cell],
    without: Option<usize>,
    segments: &[Segment],
    (index, place): (usize, &Mp),
) -> Spreads {
    let home = &segments[index];
    let track = |(column, cell): (usize, &'_ Cell)| {
        let curve = home.curve(cell.quantity)?;
        let (start, error) = (curve.interpolant.at(place)[0].clone(), curve.error(place)?);
        // A cell that is off by more than it says still allows all between itself and this place.
        let (gap, [below, above]) = ((start.clone() - &cell.centre).to_f64(), cell.own_margins);
        let limits = [(below + gap).max(0.0), (above - gap).max(0.0)];
        Some((start, (without != Some(column)).then_some(limits), error))
    };
    let starts: Vec<_> = cells.iter().enumerate().map(track).collect();
    let mut spreads = Spreads::default();
    spreads.cells.extend(starts.iter().map(|of| of.as_ref().map(|of| [of.2; 2])));
    // Past the solved points a row is held against the merger point, whose values need no place.
    if !home.is_resolved {
        return spreads;
    }
    for direction in [-1.0, 1.0] {
        let each = cells.iter().zip(&starts).zip(&spreads.cells);
        let tracks = each.filter_map(|((cell, start), spread)| {
            let (start, limits, _) = start.clone()?;
            let (has_failed, last, entry, slopes) = Default::default();
            Some(Track { cell, start, limits, has_failed, last, entry, slopes, spread: (*spread)? })
        });
        let mut tracks: Vec<Track> = tracks.collect();
        spreads.too_rough.extend(walk(&mut tracks, segments, (index, place), direction));
        let cells = spreads.cells.iter_mut().flatten();
        cells.zip(tracks).for_each(|(spread, track)| *spread = track.spread);
    }
    spreads
}

/// Goes on until for each cell another has failed, or the branch ends. Returns the first place at
/// which the curves are too rough.
fn walk(
    tracks: &mut [Track],
    segments: &[Segment],
    (mut index, start): (usize, &Mp),
    direction: f64,
) -> Option<(usize, Mp, f64)> {
    let mut too_rough = None;
    let (mut place, mut step, family) = (start.clone(), 0.0, segments[index].family);
    for _ in 0..MOST_STEPS {
        let failures = tracks.iter().filter(|track| track.has_failed).count();
        let is_near = (place.clone() - start).to_f64().abs() < NEAR && segments[index].is_resolved;
        for track in tracks.iter_mut() {
            if let Some(curve) = segments[index].curve(track.cell.quantity) {
                track.visit(curve, &place);
            }
            if failures == usize::from(track.has_failed) {
                track.widen(step);
            }
            let [moved, error] = track.last;
            let wanted =
                ERROR_SHARE * moved.abs().max(track.cell.least_margin() * track.cell.last_digit);
            if is_near && step > 0.0 && error > wanted && !track.cell.is_held && too_rough.is_none()
            {
                too_rough = Some((index, place.clone(), wanted));
            }
            let is_out = |[below, above]: [f64; 2]| moved + error < -below || moved - error > above;
            track.has_failed |= track.limits.is_some_and(is_out);
        }
        if tracks.iter().filter(|track| track.has_failed).count() > 1 {
            return too_rough;
        }
        let Some(reach) = tracks.iter().filter_map(|it| it.reach(direction)).reduce(f64::min)
        else {
            break;
        };
        let end = segments[index].ends()[usize::from(direction > 0.0)];
        let [gone, left] = [start, end].map(|other| (other.clone() - &place).to_f64().abs());
        step = (OVERSHOOT * reach).max(LEAST_GROWTH * gone).max(LEAST_STEP).min(left);
        if step < left {
            place += Mp::from_real(start.context(), &(direction * step));
        } else if left > 0.0 {
            place = end.clone();
        } else {
            index = index.wrapping_add_signed(direction as isize);
            if segments.get(index).is_none_or(|next| next.family != family) {
                // The uniform strings go on, with no end.
                if family == RowFamily::Uniform {
                    break;
                }
                return too_rough;
            }
            tracks.iter_mut().for_each(|track| track.entry = track.last);
        }
    }
    let failures = tracks.iter().filter(|track| track.has_failed).count();
    let is_open =
        |track: &&mut Track| failures == usize::from(track.has_failed) && track.spread != [0.0; 2];
    tracks.iter_mut().filter(is_open).for_each(|track| track.spread = [f64::INFINITY; 2]);
    too_rough
}
