//! The loops of Lehmer's method: many steps of Euclid's algorithm are found from the top 128 bits of two
//! numbers, and are then applied to all their limbs at once.
//!
//! A step subtracts a multiple of one number from the other. A run of them that takes `(a, b)` to `(a', b')`
//! is a matrix `m` with `(a; b) = m (a'; b')`, whose entries are not negative and whose determinant is 1.
//! So `a' = m11 a - m01 b` and `b' = m00 b - m10 a`.
//!
//! Such a matrix is right for longer numbers too, if it leaves their tops large enough. For tops below `2^n`
//! that are reduced to at least `2^f`, the entries are below `2^(n - f)`. Any low bits then change the results
//! by less than `2^(n - f)` units of the tops, which leaves them positive if `2 f > n`.

/// A run of steps whose entries are below 2^63.
pub(crate) type WordMatrix = [[u64; 2]; 2];

const IDENTITY: WordMatrix = [[1, 0], [0, 1]];

/// Finds steps that leave both tops `a` and `b` at least 2^65. Applied to the whole numbers, they leave both at least
/// `2^(64 + k)`, where `k` bits lie below the tops. The larger top has its top bit set. On average the steps remove 60
/// bits. Returns `None` if there are none.
#[inline(always)]
pub(crate) fn steps_of_tops(a: u128, b: u128) -> Option<WordMatrix> {
    // The first round takes the top words from 64 bits down to 33, and leaves `a` and `b` above 2^96.
    let first = steps_of_words((a >> 64) as u64, (b >> 64) as u64, 1 << 33);
    if first == IDENTITY {
        return None;
    }
    let times = |entry: u64, value: u128| value.wrapping_mul(entry.into());
    let (a, b) = (
        times(first[1][1], a).wrapping_sub(times(first[0][1], b)),
        times(first[0][0], b).wrapping_sub(times(first[1][0], a)),
    );
    // The second round does the same with the new top words. Those stay at least 2^33 and the entries below 2^31, so `a`
    // and `b` stay above `2^(32 + shift)`, where `shift >= 33`.
    let shift = 64 - (a | b).leading_zeros();
    let second = steps_of_words((a >> shift) as u64, (b >> shift) as u64, 1 << 33);
    Some(first.map(|[x, y]| [0, 1].map(|j| x * second[0][j] + y * second[1][j])))
}

/// Euclid's steps on two words, for as long as they leave both at least `floor`.
#[inline(always)]
fn steps_of_words(mut a: u64, mut b: u64, floor: u64) -> WordMatrix {
    let [[mut m00, mut m01], [mut m10, mut m11]] = IDENTITY;
    // If `a < b`, the first quotient is 0.
    while b >= floor && a % b >= floor {
        (a, m01, m11) = (a % b, m01 + a / b * m00, m11 + a / b * m10);
        if b % a < floor {
            break;
        }
        (b, m00, m10) = (b % a, m00 + b / a * m01, m10 + b / a * m11);
    }
    [[m00, m01], [m10, m11]]
}

/// Takes `a` and `b`, of one length, through the steps `m`, which are right for them.
#[inline(always)]
pub(crate) fn take_steps(a: &mut [u64], b: &mut [u64], [[m00, m01], [m10, m11]]: WordMatrix) {
    let times = |entry: u64, limb: u64| (u128::from(entry) * u128::from(limb)) as i128;
    let (mut a_carry, mut b_carry) = (0i64, 0i64);
    for (a, b) in a.iter_mut().zip(b) {
        let new_a = times(m11, *a) - times(m01, *b) + i128::from(a_carry);
        let new_b = times(m00, *b) - times(m10, *a) + i128::from(b_carry);
        (*a, a_carry) = (new_a as u64, (new_a >> 64) as i64);
        (*b, b_carry) = (new_b as u64, (new_b >> 64) as i64);
    }
}

/// `[x, y] = [x, y] m`, for `x` and `y` of one length. Returns the limbs that overflow them.
#[inline(always)]
pub(crate) fn row_times_words(x: &mut [u64], y: &mut [u64], m: WordMatrix) -> [u64; 2] {
    let times = |entry: u64, limb: u64| u128::from(entry) * u128::from(limb);
    let (mut x_carry, mut y_carry) = (0u64, 0u64);
    for (x, y) in x.iter_mut().zip(y) {
        let new_x = times(m[0][0], *x) + times(m[1][0], *y) + u128::from(x_carry);
        let new_y = times(m[0][1], *x) + times(m[1][1], *y) + u128::from(y_carry);
        (*x, x_carry) = (new_x as u64, (new_x >> 64) as u64);
        (*y, y_carry) = (new_y as u64, (new_y >> 64) as u64);
    }
    [x_carry, y_carry]
}
