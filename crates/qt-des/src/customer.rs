//! What became of customers: one by one, and all together.

/// How a customer's time in the system ended.
///
/// ```
/// # use std::sync::Mutex;
/// # use qt_des::{Customer, Fate, Simulation, System, Watch};
/// # #[derive(Default)]
/// # struct List(Mutex<Vec<Customer>>);
/// # impl Watch for List {
/// #     fn wants_customers(&self) -> bool { true }
/// #     fn list(&self, _: usize, some: &[Customer]) { self.0.lock().unwrap().extend(some) }
/// # }
/// # fn customers_of(system: &System) -> Result<Vec<Customer>, qt_des::Error> {
/// #     let list = List::default();
/// #     Simulation::default().run_watched(system, &list)?;
/// #     Ok(list.0.into_inner().unwrap())
/// # }
/// // With no room to wait, one who comes during a service is turned away.
/// let mut system = System::queue(vec![0.0, 1.0, 4.0], vec![3.0, 3.0, 3.0], 1);
/// system.capacity = Some(1);
///
/// let fates: Vec<Fate> = customers_of(&system)?.iter().map(|customer| customer.fate).collect();
/// assert_eq!(fates, [Fate::Served, Fate::Lost, Fate::Served]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It got all its service.
    Served,
    /// It was turned away.
    Lost,
    /// It gave up waiting.
    Abandoned,
}

/// One customer who has left.
///
/// ```
/// use std::sync::Mutex;
/// use qt_des::{Customer, Simulation, System, Watch};
///
/// #[derive(Default)]
/// struct List {
///     customers: Mutex<Vec<Customer>>,
/// }
///
/// impl Watch for List {
///     fn wants_customers(&self) -> bool {
///         true
///     }
///
///     fn list(&self, _replication: usize, customers: &[Customer]) {
///         self.customers.lock().unwrap().extend(customers);
///     }
/// }
///
/// // The second comes at time 1, and the first holds the server until 3.
/// let system = System::queue(vec![0.0, 1.0], vec![3.0, 2.0], 1);
/// let list = List::default();
/// Simulation::default().run_watched(&system, &list)?;
///
/// let second = list.customers.into_inner()?[1];
/// assert_eq!((second.wait, second.departure), (2.0, 5.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Customer {
    /// Its place among the arrivals of its replication, from 0.
    pub number: u64,
    /// The index of its source.
    pub class: usize,
    /// When it arrived.
    pub arrival: f64,
    /// When it first started, if it did.
    pub start: Option<f64>,
    /// When it left.
    pub departure: f64,
    /// The time that it spent not in service.
    pub wait: f64,
    /// The service that it needed, at normal speed.
    pub service: f64,
    /// How it ended.
    pub fate: Fate,
}

/// Where every arrival of a replication went, from its very start.
///
/// ```
/// use qt_des::{Simulation, System};
///
/// // Three come together to a system with two places.
/// let mut system = System::queue(vec![0.0; 3], vec![1.0; 3], 1);
/// system.capacity = Some(2);
///
/// let ledger = Simulation::default().run(&system)?.ledgers()[0];
/// assert_eq!((ledger.arrivals, ledger.served, ledger.lost), (3, 2, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Ledger {
    /// All arrivals.
    pub arrivals: u64,
    /// Those who were served and left.
    pub served: u64,
    /// Those who were turned away.
    pub lost: u64,
    /// Those who gave up.
    pub abandoned: u64,
    /// Those still present.
    pub present: u64,
    /// Both sides of Little's law, where the engine measures them apart: the integral of the number
    /// present, and the sum of the times that customers have been present.
    pub little: Option<(f64, f64)>,
}
