//! The order of elimination: which unknowns share a front, and how the fronts nest.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::scaled::Scaled;

/// A front of this many sites or fewer is merged into its parent whatever zeros that stores.
const SMALL_FRONT: usize = 4;
/// No front takes more. Its pivots are inverted on one thread, and again for each that is delayed.
const LARGE_FRONT: usize = 48;
/// The root is dense, so it cannot take more sites that lack a diagonal than this.
const MOST_LATE_SITES: usize = 500;

/// The unknowns that one front eliminates, and the later ones that they are coupled to.
#[derive(Clone, Default)]
pub(super) struct Supernode {
    pub pivots: Vec<usize>,
    pub border: Vec<usize>,
    pub children: Vec<usize>,
}

/// The fronts, children before parents. The last is the root, and some are empty.
pub(super) fn elimination_tree(matrix: &Scaled) -> Option<Vec<Supernode>> {
    let (site_of, members) = number_sites(&matrix.sites);
    let (starts, neighbours) = site_graph(matrix, &site_of, &members);
    let mut order = minimum_degree(&starts, &neighbours)?;
    // A row with no diagonal finds its pivot only when all else is eliminated.
    let lacks_diagonal =
        |&row: &usize| matrix.row(row).all(|(column, _)| site_of[column] != site_of[row]);
    let is_late: Vec<bool> = members.iter().map(|rows| rows.iter().any(lacks_diagonal)).collect();
    order.sort_by_key(|&site| is_late[site]);
    let early = is_late.iter().filter(|late| !**late).count();
    if order.len() - early > MOST_LATE_SITES {
        return None;
    }

    let mut rank = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &site)| rank[site] = position);
    let mut nodes = vec![Supernode::default(); early + 1];
    for (site, span) in starts.windows(2).enumerate() {
        for &other in &neighbours[span[0]..span[1]] {
            let (first, second) = (rank[site].min(rank[other]), rank[site].max(rank[other]));
            if first < early {
                nodes[first].border.push(second);
            }
        }
    }
    nodes[early].pivots = (early..order.len()).collect();
    let mut seen = vec![usize::MAX; order.len()];
    for at in 0..early {
        let mut node = std::mem::take(&mut nodes[at]);
        seen[at] = at;
        let parts =
            || node.children.iter().map(|&child| &nodes[child].border).chain([&node.border]);
        let (mut border, mut count) = (vec![0; parts().map(Vec::len).sum()], 0);
        for part in parts() {
            for &later in part {
                border[count] = later;
                count += usize::from(std::mem::replace(&mut seen[later], at) != at);
            }
        }
        border.truncate(count);
        node.border = border;
        node.pivots = vec![at];
        absorb_children(&mut node, &mut nodes);
        let parent = node.border.iter().copied().min().unwrap_or(early).min(early);
        nodes[parent].children.push(at);
        nodes[at] = node;
    }

    let unknowns = |ranks: &[usize]| {
        let mut all = Vec::with_capacity(ranks.len() * members[0].len());
        ranks.iter().for_each(|&rank| members[order[rank]].iter().for_each(|&one| all.push(one)));
        all
    };
    for node in &mut nodes {
        node.border.sort_unstable();
        (node.pivots, node.border) = (unknowns(&node.pivots), unknowns(&node.border));
    }
    Some(nodes)
}

/// Larger fronts give the dense kernels more to work on, which is worth half a row of zeros.
fn absorb_children(node: &mut Supernode, nodes: &mut [Supernode]) {
    let mut children = std::mem::take(&mut node.children);
    children.sort_by_key(|&child| std::cmp::Reverse(nodes[child].border.len()));
    for child in children {
        let (size, pivots) = (node.pivots.len() + node.border.len(), nodes[child].pivots.len());
        let zeros = pivots * (size - nodes[child].border.len());
        let merged = pivots + node.pivots.len();
        if merged <= SMALL_FRONT || 2 * zeros <= size && merged <= LARGE_FRONT {
            let child = std::mem::take(&mut nodes[child]);
            node.pivots.extend(child.pivots);
            node.children.extend(child.children);
        } else {
            node.children.push(child);
        }
    }
}

/// The site of each unknown, and the unknowns of each site.
fn number_sites(firsts: &[usize]) -> (Vec<usize>, Vec<Vec<usize>>) {
    let (mut site_of, mut members) = (Vec::with_capacity(firsts.len()), Vec::<Vec<usize>>::new());
    for (unknown, &first) in firsts.iter().enumerate() {
        let site = site_of.get(first).copied().unwrap_or(members.len());
        if site == members.len() {
            members.push(Vec::new());
        }
        members[site].push(unknown);
        site_of.push(site);
    }
    (site_of, members)
}

/// For each site, the sites that its rows reach, in compressed form.
fn site_graph(
    matrix: &Scaled,
    site_of: &[usize],
    members: &[Vec<usize>],
) -> (Vec<usize>, Vec<usize>) {
    let (mut starts, mut neighbours, mut seen) =
        (vec![0], Vec::new(), vec![usize::MAX; members.len()]);
    for (site, rows) in members.iter().enumerate() {
        for &row in rows {
            for (column, _) in matrix.row(row) {
                if std::mem::replace(&mut seen[site_of[column]], site) != site {
                    neighbours.push(site_of[column]);
                }
            }
        }
        neighbours[starts[site]..].sort_unstable();
        starts.push(neighbours.len());
    }
    (starts, neighbours)
}

fn minimum_degree(starts: &[usize], neighbours: &[usize]) -> Option<Vec<usize>> {
    let n = starts.len() - 1;
    let pattern = SymbolicSparseColMatRef::new_checked(n, n, starts, None, neighbours);
    let (mut order, mut inverse) = (vec![0; n], vec![0; n]);
    let mut memory = MemBuffer::try_new(amd::order_scratch::<usize>(n, neighbours.len())).ok()?;
    amd::order(
        &mut order,
        &mut inverse,
        pattern,
        amd::Control::default(),
        MemStack::new(&mut memory),
    )
    .ok()?;
    Some(order)
}
