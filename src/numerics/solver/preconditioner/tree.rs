//! The order of elimination: which unknowns share a front, how the fronts nest, and which threads share.

use crate::numerics::solver::Sparse;

/// A front of this many sites or fewer is merged into its parent whatever zeros that stores.
const SMALL_FRONT: usize = 6;
/// No front takes more. Its pivots are inverted on one thread, and again for each that is delayed.
const LARGE_FRONT: usize = 16;
/// The root is dense, so it cannot take more sites that lack a diagonal than this.
const MOST_LATE_SITES: usize = 500;
/// A subtree is worth a thread if it stores this many entries, and this share of all. The share also
/// limits how deep the subtrees nest.
const LEAST_SHARED_ENTRIES: usize = 20_000;
const MOST_SHARES: usize = 100;

/// The unknowns that one front eliminates, and the later ones that they are coupled to.
#[derive(Clone, Default)]
pub(super) struct Supernode {
    pub pivots: Vec<u32>,
    /// Those that its parent eliminates come first.
    pub border: Vec<u32>,
    pub children: Vec<usize>,
    /// The entries that it and the fronts below it store.
    weight: usize,
}

pub(super) struct Tree {
    /// Children before parents. The last is the root, and some are empty.
    pub nodes: Vec<Supernode>,
}

impl Tree {
    pub fn new(matrix: &Sparse) -> Option<Self> {
        let (site_of, members) = number_sites(&matrix.sites);
        let (neighbours, has_diagonal) = site_graph(matrix, &site_of, members.len());
        let mut order = minimum_degree(&neighbours)?;
        // A row with no diagonal finds its pivot only when all else is eliminated.
        let is_late = |&site: &usize| !members[site].iter().all(|&row| has_diagonal[row as usize]);
        let late: Vec<usize> = order.extract_if(.., |site| is_late(site)).collect();
        if late.len() > MOST_LATE_SITES {
            return None;
        }
        let early = order.len();
        order.extend(late);

        let mut nodes = supernodes(&neighbours, &order, early);
        let unknowns = |ranks: &[u32]| {
            let mut all = Vec::with_capacity(ranks.len() * members[0].len());
            ranks
                .iter()
                .for_each(|&rank| all.extend(members[order[rank as usize]].iter().copied()));
            all
        };
        for at in 0..nodes.len() {
            let below: usize = nodes[at].children.iter().map(|&child| nodes[child].weight).sum();
            let node = &mut nodes[at];
            node.border.sort_unstable();
            (node.pivots, node.border) = (unknowns(&node.pivots), unknowns(&node.border));
            node.weight = below + node.pivots.len() * (node.pivots.len() + 2 * node.border.len());
        }
        Some(Self { nodes })
    }

    /// Of the nodes from `tops` down, those that one thread takes, children first, and the tops of
    /// each set that can be done side by side before them. It does not depend on the threads there are.
    pub fn split(&self, tops: &[usize]) -> (Vec<usize>, Vec<Vec<usize>>) {
        let weight = |node: &usize| self.nodes[*node].weight;
        let least = LEAST_SHARED_ENTRIES.max(weight(&(self.nodes.len() - 1)) / MOST_SHARES);
        let (mut own, mut ahead) = (Vec::new(), tops.to_vec());
        if tops.iter().map(weight).sum::<usize>() <= 2 * least {
            while let Some(node) = ahead.pop() {
                own.push(node);
                ahead.extend(&self.nodes[node].children);
            }
            own.reverse();
            return (own, Vec::new());
        }
        // Down the trunk to its first fork, and the twigs on the way in bundles.
        let (mut shared, mut bundle, mut bundled) = (Vec::new(), Vec::new(), 0);
        while let [node] = ahead[..] {
            own.push(node);
            ahead.clear();
            for child in &self.nodes[node].children {
                if weight(child) > least {
                    ahead.push(*child);
                    continue;
                }
                bundle.push(*child);
                bundled += weight(child);
                if bundled > least {
                    shared.push(std::mem::take(&mut bundle));
                    bundled = 0;
                }
            }
        }
        own.reverse();
        shared.extend((!bundle.is_empty()).then_some(bundle));
        (own, ahead.into_iter().map(|node| vec![node]).chain(shared).collect())
    }
}

/// The nodes, with sites in place of unknowns, each by its rank in `order`. Those past the `early` ones are the root's.
fn supernodes(neighbours: &[Vec<u32>], order: &[usize], early: usize) -> Vec<Supernode> {
    let mut rank = vec![0; order.len()];
    (0..).zip(order).for_each(|(position, &site)| rank[site] = position);
    let mut nodes = vec![Supernode::default(); early + 1];
    nodes[early].pivots = (early as u32..order.len() as u32).collect();
    let mut seen = vec![usize::MAX; order.len()];
    for at in 0..early {
        let mut node = std::mem::take(&mut nodes[at]);
        let inherited = || node.children.iter().map(|&child| &nodes[child].border);
        let own = &neighbours[order[at]];
        let mut border = vec![0; own.len() + inherited().map(Vec::len).sum::<usize>()];
        let mut count = 0;
        // Without a branch, which could not be predicted.
        let mut add = |other: u32| {
            let is_new = std::mem::replace(&mut seen[other as usize], at) != at;
            border[count] = other;
            count += usize::from(is_new & (other as usize > at));
        };
        inherited().flatten().for_each(|&other| add(other));
        own.iter().for_each(|&site| add(rank[site as usize]));
        border.truncate(count);
        (node.pivots, node.border) = (vec![at as u32], border);
        absorb_children(&mut node, &mut nodes);
        let parent = node.border.iter().fold(early, |least, &other| least.min(other as usize));
        nodes[parent].children.push(at);
        nodes[at] = node;
    }
    nodes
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
fn number_sites(firsts: &[usize]) -> (Vec<u32>, Vec<Vec<u32>>) {
    let (mut site_of, mut members) = (Vec::with_capacity(firsts.len()), Vec::<Vec<u32>>::new());
    for (unknown, &first) in (0..).zip(firsts) {
        let site = site_of.get(first).copied().unwrap_or(members.len() as u32);
        if site as usize == members.len() {
            members.push(Vec::new());
        }
        members[site as usize].push(unknown);
        site_of.push(site);
    }
    (site_of, members)
}

/// For each site, the sites that it shares an entry with, in order. And for each row, whether it
/// has an entry at its own site.
fn site_graph(matrix: &Sparse, site_of: &[u32], sites: usize) -> (Vec<Vec<u32>>, Vec<bool>) {
    let (mut seen, mut has_diagonal) = (vec![u32::MAX; sites], vec![false; matrix.size()]);
    let mut pairs = vec![[0; 2]; matrix.parts.iter().map(Vec::len).sum()];
    let mut count = 0;
    matrix.visit(|row, column, _| {
        let (site, other) = (site_of[row], site_of[column]);
        has_diagonal[row] |= site == other;
        pairs[count] = [site, other];
        count += usize::from(std::mem::replace(&mut seen[other as usize], site) != site);
    });
    let mut unsorted: Vec<Vec<u32>> = (0..sites).map(|_| Vec::with_capacity(24)).collect();
    for &[site, other] in &pairs[..count] {
        unsorted[site as usize].push(other);
        unsorted[other as usize].push(site);
    }
    // The graph is symmetric, so its transpose is the same graph in order.
    let mut neighbours: Vec<Vec<u32>> =
        unsorted.iter().map(|others| Vec::with_capacity(others.len())).collect();
    for (site, others) in (0..).zip(unsorted) {
        others.into_iter().for_each(|other| neighbours[other as usize].push(site));
    }
    neighbours.iter_mut().for_each(Vec::dedup);
    (neighbours, has_diagonal)
}

fn minimum_degree(neighbours: &[Vec<u32>]) -> Option<Vec<usize>> {
    let mut starts = vec![0];
    for others in neighbours {
        starts.push(starts[starts.len() - 1] + others.len() as u32);
    }
    let (sites, control) = (neighbours.len() as u32, amd::Control::default());
    let (order, ..) = amd::order(sites, &starts, &neighbours.concat(), &control).ok()?;
    Some(order.into_iter().map(|site| site as usize).collect())
}
