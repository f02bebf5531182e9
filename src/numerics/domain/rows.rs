//! The rows at all edges of a domain, for any components.

use blackstring_precision::Real;

use super::border::{Beyond, Border};
use super::edge::{Edge, Joint, JointSide};
use super::patch::Patch;
use crate::error::Result;
use crate::numerics::collocation::Block;
use crate::run::{CancelToken, Spread};

/// One patch's side of a joint, and for each component the rows that it belongs to.
pub(crate) type OpenJoint<T> = (JointSide<T>, Vec<Vec<usize>>);

type EdgeRows<T> = (Vec<Block<T>>, Vec<OpenJoint<T>>);

/// The rows of the walls and the joints, and those that `exterior` gives at an outer edge.
///
/// A patch whose unknowns are not those of its neighbours is `custom`. Its side of each joint comes
/// back open, for the caller to fill.
pub(crate) fn edge_rows<T: Real>(
    (patches, borders): (&[Patch<T>], &[Border]),
    custom: Option<usize>,
    exterior: impl Fn(&Edge<'_, T>) -> Vec<Block<T>> + Sync,
    cancel: &CancelToken,
) -> Result<EdgeRows<T>> {
    let of_border = |Border { side, beyond }: &Border| {
        cancel.check()?;
        let (edge, mut blocks, mut open) = (Edge::new(patches, *side), Vec::new(), Vec::new());
        match beyond {
            Beyond::Wall => blocks = edge.wall(|component| component.parity[0]),
            Beyond::Mirror => blocks = edge.wall(|component| component.parity[1]),
            Beyond::Exterior => blocks = exterior(&edge),
            Beyond::Joint(others) => {
                for (neighbour, joint) in edge.joints(patches, others) {
                    if custom != Some(side.patch) && custom != Some(neighbour.patch) {
                        blocks.extend(joint.blocks());
                        continue;
                    }
                    let Joint { own, other, rows, .. } = joint;
                    let [left, filled] =
                        if custom == Some(side.patch) { [own, other] } else { [other, own] };
                    blocks.extend(filled.blocks(&rows));
                    open.push((left, rows));
                }
            }
        }
        Ok((blocks, open))
    };
    let (blocks, open): (Vec<_>, Vec<_>) =
        borders.iter().spread(of_border).collect::<Result<_>>()?;
    Ok((blocks.into_iter().flatten().collect(), open.into_iter().flatten().collect()))
}
