//! `qt operational`: what follows from some measurements by the operational laws, step by step.

mod measures;
mod values;

use clap::Args;
use qt_analytic::operational::{Quantity, derive};
use qt_report::internal::{SCHEMA, Side, Table, csv, json_line};
use serde_json::{Map, Value, json};

use crate::args::{Format, OutputArgs};
use crate::failure::Failure;
use crate::output::{self, Claims};
use measures::Measures;
use values::Measured;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct OperationalArgs {
    #[command(flatten)]
    measures: Measures,
    #[command(flatten)]
    output: OutputArgs,
}

/// A quantity, and where its value comes from.
struct Row {
    quantity: Quantity,
    value: f64,
    formula: String,
    law: &'static str,
}

struct Working {
    given: Vec<Row>,
    derived: Vec<Row>,
    timed: bool,
}

pub fn run(args: &OperationalArgs) -> Result<(), Failure> {
    let destination = output::open_main(&args.output, &mut Claims::new(Vec::new()))?;
    let working = Working::new(&Measured::new(&args.measures)?)?;

    destination.deliver(&match args.output.format {
        Format::Table => working.text(),
        Format::Json => json_line(&working.to_json()),
        Format::Csv => working.csv(),
    })
}

impl Working {
    fn new(measured: &Measured) -> Result<Self, Failure> {
        let derivation = derive(&measured.values).map_err(Failure::input)?;
        if !derivation.contradictions.is_empty() {
            return Err(Failure::input(format!(
                "the measurements contradict the laws of queues:\n{}",
                derivation.contradictions.join("\n")
            )));
        }
        if derivation.steps.is_empty() {
            return Err(Failure::input(
                "nothing follows from that; give two quantities that a law links, \
                 such as --throughput 50/s --service-time 5ms",
            ));
        }

        let given = measured.values.iter().map(|&(quantity, value)| Row {
            quantity,
            value,
            formula: quantity.symbol().to_owned(),
            law: "given",
        });
        let derived = derivation.steps.into_iter().map(|step| Row {
            quantity: step.quantity,
            value: step.value,
            formula: step.formula,
            law: step.law,
        });
        Ok(Self { given: given.collect(), derived: derived.collect(), timed: measured.timed })
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        self.given.iter().chain(&self.derived)
    }

    fn text(&self) -> String {
        let mut table = Table::new(&[Side::Left, Side::Right, Side::Left]);
        for row in self.rows() {
            let name = row.quantity.name().to_owned();
            let value = values::text(row.quantity, row.value, self.timed);
            table.push(vec![name, value, row.formula.clone(), row.law.to_owned()]);
        }
        table.text()
    }

    fn to_json(&self) -> Value {
        let quantities: Map<String, Value> =
            self.rows().map(|row| (row.quantity.name().to_owned(), json!(row.value))).collect();
        let steps: Value = self.derived.iter().map(Row::to_json).collect();

        let mut whole =
            json!({ "schema": SCHEMA, "quantities": quantities, "steps": steps, "warnings": [] });
        if self.timed {
            whole["time_unit"] = json!("s");
        }
        whole
    }

    fn csv(&self) -> String {
        let mut records: Vec<Value> = self.rows().map(Row::to_json).collect();
        for record in &mut records {
            record["time_unit"] = json!(self.timed.then_some("s"));
        }
        csv(&records)
    }
}

impl Row {
    fn to_json(&self) -> Value {
        json!({
            "quantity": self.quantity.name(),
            "value": self.value,
            "formula": self.formula,
            "law": self.law,
        })
    }
}
