//! The figures that a command draws if it is given a folder. Without the feature `plot` it refuses one.

#[cfg(feature = "plot")]
pub(super) use crate::plot::Drawn;

#[cfg(not(feature = "plot"))]
pub(crate) trait Drawn {}

#[cfg(not(feature = "plot"))]
impl<F> Drawn for F {}

/// Fails if there is a folder for figures, since they could not be drawn.
pub(super) fn refuse_folder(options: &crate::run::Options) -> crate::error::Result<()> {
    let refusal = |_| Err(crate::error::Error::BadInput("figures need the feature plot".into()));
    options.out.as_ref().map_or(Ok(()), refusal)
}
