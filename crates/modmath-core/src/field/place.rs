//! Where a butterfly stands in a pass, which tells a lazy field what it may leave unreduced.

/// Which input of a butterfly a value is.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// `x`, which a forward butterfly does not multiply.
    X,
    /// `y`, which it does.
    Y,
}

/// A pass of radix 2, 4 or 8 takes that many values through one, two or three levels of
/// butterflies. The top level pairs values half the radix apart, and the bottom level neighbours.
/// A forward pass goes from the top down, and an inverse pass from the bottom up.
///
/// Kernels pass constants, so whatever a field decides by them costs nothing at run time.
#[derive(Clone, Copy)]
pub struct Place {
    /// The values in the pass.
    pub radix: usize,
    /// Which of them the butterfly takes as `x` and as `y`.
    pub pair: (usize, usize),
    /// Whether a field that reduces once in three forward levels must do so here.
    pub starts_pass: bool,
}

impl Place {
    /// A pass of one level.
    pub const ALONE: Self = Self::new(2, 0, 1);
    /// A lone forward level, one or two below an [`ALONE`](Self::ALONE) one.
    pub const FOLLOWING: Self = Self { starts_pass: false, ..Self::ALONE };

    /// The butterfly on values `x < y` of a pass.
    #[inline(always)]
    pub const fn new(radix: usize, x: usize, y: usize) -> Self {
        Self { radix, pair: (x, y), starts_pass: 2 * (y - x) == radix }
    }

    /// What both values are to the level above, if the pass has one.
    #[inline(always)]
    pub const fn above(self) -> Option<Side> {
        let distance = self.pair.1 - self.pair.0;
        if 2 * distance < self.radix { Some(self.side(2 * distance)) } else { None }
    }

    /// What both values are to the level below, if the pass has one.
    #[inline(always)]
    pub const fn below(self) -> Option<Side> {
        let distance = self.pair.1 - self.pair.0;
        if distance > 1 { Some(self.side(distance / 2)) } else { None }
    }

    #[inline(always)]
    const fn side(self, distance: usize) -> Side {
        if self.pair.0 & distance == 0 { Side::X } else { Side::Y }
    }
}
