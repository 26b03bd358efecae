//! `qt fit`: a log described, as a model file.

use clap::Args;
use qt_report::Report;

use crate::args::{LogArgs, OutputArgs, PictureArgs};
use crate::failure::Failure;
use crate::output::{Claims, Outputs};

#[derive(Args)]
pub struct FitArgs {
    #[command(flatten)]
    log: LogArgs,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &FitArgs) -> Result<(), Failure> {
    let input = args.log.input()?;
    let outputs = Outputs::open(&args.output, &args.pictures, &mut Claims::new(input.files))?;

    let fit = input.spec.fit()?;
    outputs.deliver(Report::from(&fit))
}
