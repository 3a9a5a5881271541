//! The tables that serve one dish in a Chinese restaurant.
//!
//! A customer joins a table with weight size - discount, or opens one with a weight that the
//! restaurant supplies. Customers are exchangeable, so the one who leaves can be any of them.

use rand::RngExt;
use smallvec::SmallVec;

use super::Random;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tables {
    customers: u32,
    sizes: SmallVec<[u32; 4]>,
}

/// What happened at which table, so that it can be undone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SeatChange {
    Joined(u32),
    Opened,
    Left(u32),
    Closed(u32),
}

impl Tables {
    pub fn from_sizes(sizes: &[u32]) -> Self {
        Self { customers: sizes.iter().sum(), sizes: sizes.into() }
    }

    pub fn customers(&self) -> u32 {
        self.customers
    }

    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// The weight of all of them together.
    #[inline]
    pub fn joining(&self, discount: f64) -> f64 {
        f64::from(self.customers) - discount * self.sizes.len() as f64
    }

    pub fn join(&mut self, discount: f64, opening: f64, random: &mut Random) -> SeatChange {
        let joining = self.joining(discount);
        self.customers += 1;
        if !self.sizes.is_empty() {
            let mut rest = (joining + opening) * random.random::<f64>();
            for (table, size) in (0..).zip(&mut self.sizes) {
                rest -= f64::from(*size) - discount;
                if rest < 0.0 {
                    *size += 1;
                    return SeatChange::Joined(table);
                }
            }
        }
        self.sizes.push(1);
        SeatChange::Opened
    }

    /// There must be a customer.
    pub fn leave(&mut self, random: &mut Random) -> SeatChange {
        let mut table = 0;
        if self.sizes.len() > 1 {
            let mut customer = random.random_range(0..self.customers);
            while customer >= self.sizes[table] {
                customer -= self.sizes[table];
                table += 1;
            }
        }
        self.customers -= 1;
        self.sizes[table] -= 1;
        if self.sizes[table] > 0 {
            return SeatChange::Left(table as u32);
        }
        self.sizes.swap_remove(table);
        SeatChange::Closed(table as u32)
    }

    /// Changes must be undone latest first.
    pub fn undo(&mut self, change: SeatChange) {
        match change {
            SeatChange::Joined(table) => self.sizes[table as usize] -= 1,
            SeatChange::Opened => drop(self.sizes.pop()),
            SeatChange::Left(table) => self.sizes[table as usize] += 1,
            SeatChange::Closed(table) => {
                self.sizes.push(1);
                let last = self.sizes.len() - 1;
                self.sizes.swap(table as usize, last);
            }
        }
        self.customers = self.customers.wrapping_add_signed(-change.customers());
    }
}

impl SeatChange {
    /// How many customers the restaurant gained.
    pub fn customers(self) -> i32 {
        if matches!(self, Self::Joined(_) | Self::Opened) { 1 } else { -1 }
    }

    /// How many tables it gained.
    pub fn tables(self) -> i32 {
        i32::from(self == Self::Opened) - i32::from(matches!(self, Self::Closed(_)))
    }
}
