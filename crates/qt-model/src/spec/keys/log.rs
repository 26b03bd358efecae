//! The keys of `[log]` and `[forecast]`.

use super::key::Syntax::{Choice, Count, Quantity, Switch, Text, Texts};
use super::key::{Key, Rivalry, key, keys};
use crate::vocabulary::rules::{DATE_ORDERS, DECIMAL_MARKS, FILLINGS, LOG_FORMATS, MEANINGS};

keys! {
    PATH = key("path", Texts, "The log, or its rotated files, relative to this file.");
    FORMAT = key("format", Choice(&LOG_FORMATS), "The log's format, if it is not found by itself.");
    PATTERN =
        key("pattern", Text, "A regular expression for a line, whose named groups are the columns.");
    TIME_COLUMN = key("time_column", Texts, "The column of times, or two: date and time of day.")
        .rival(Rivalry::Times);
    GAP_COLUMN = key("gap_column", Text, "A column of gaps between arrivals.").rival(Rivalry::Times);
    TIME_UNIT = key("time_unit", Text, "What 1 stands for where times are plain numbers.");
    DURATION_COLUMN =
        key("duration_column", Text, "The column of durations.").rival(Rivalry::Durations);
    END_COLUMN = key("end_column", Text, "A column of end times.").rival(Rivalry::Durations);
    DURATION_UNIT = key("duration_unit", Text, "What 1 stands for in the durations.");
    STAMPED_AT_END = key("stamped_at_end", Switch, "Whether the times are those of completion.");
    EXACT_TIMES = key("exact_times", Switch, "Do not spread coarse stamps inside their tick.");
    SERVED_BY = key(
        "served_by",
        Count,
        "The durations are latencies, measured behind this many servers: take the waiting out.",
    );
    WAIT_COLUMN = key("wait_column", Text, "The column of observed waits.").rival(Rivalry::Waits);
    START_COLUMN = key("start_column", Text, "A column of the times at which service began.")
        .rival(Rivalry::Waits);
    OUTCOME_COLUMN = key("outcome_column", Text, "The column that says which rows gave up.");
    ABANDONED = key("abandoned", Texts, "Its values in the rows that gave up.");
    SERVER_COLUMN = key("server_column", Text, "The column that says who served each row.");
    CLASS_COLUMN = key("class_column", Text, "The column of each row's class.");
    WIDTH_COLUMN = key("width_column", Text, "The column of how many servers a row holds at once.");
    INPUT_COLUMN = key("input_column", Text, "The column of the tokens in each prompt.");
    OUTPUT_COLUMN = key("output_column", Text, "The column of the tokens in each answer.");
    TTFT_COLUMN = key("ttft_column", Text, "The column of measured times to the first token, for `qt fit`.");
    DATE_ORDER = key("date_order", Choice(&DATE_ORDERS), "The order of a date such as 03/04/24.");
    SEPARATOR = key("separator", Text, "The separator of cells, if it is not found by itself.");
    SHEET = key("sheet", Text, "The sheet of a workbook.");
    DECIMAL = key(
        "decimal",
        Choice(&DECIMAL_MARKS),
        "The decimal mark, where numbers such as 1,234 leave it open.",
    );
    FROM = key("from", Text, "Keep arrivals from this time on.");
    TO = key("to", Text, "Keep arrivals before this time.");
    DAYS = key("days", Text, "Keep arrivals of these weekdays, such as \"sun-thu\".");
    HOURS = key("hours", Text, "Keep arrivals at these times of day, such as \"07:00-24:00\".");
    WHERE = key("where", Texts, "Conditions such as \"outcome = AGENT\".");
    SCALE = key("scale", Quantity, "Multiply the traffic, by compressing time.");
}

/// `[forecast]`. The keys that it shares with `[log]` are read by the same code.
pub(crate) mod forecast {
    use super::*;

    keys! {
        DECIMAL = super::DECIMAL;
        PATH = key("path", Text, "The table of intervals, or a file from Prometheus or Grafana, relative to this file.");
        TIME_COLUMN = super::TIME_COLUMN.described("The column of intervals.");
        VOLUME_COLUMN = key("volume_column", Text, "The column of volumes.");
        VALUES = key("values", Choice(&MEANINGS), "What the volumes are, if that is not to be guessed.");
        GAPS = key("gaps", Choice(&FILLINGS), "What stands in where monitoring has no value.");
        STAFF_COLUMN = key("staff_column", Text, "The column of servers, for `qt solve`.");
        DURATION_COLUMN = super::DURATION_COLUMN.described("The column of mean handling times.");
        DURATION_UNIT = super::DURATION_UNIT.described("What 1 stands for in it.");
        DATE_ORDER = super::DATE_ORDER;
        SEPARATOR = super::SEPARATOR;
        SHEET = super::SHEET;
        WHERE = super::WHERE.described("Conditions that keep one queue or some series, such as \"skill = sales\".");
        DAYS = super::DAYS.described("Keep the intervals of these weekdays, such as \"mon-fri\".");
        HOURS = super::HOURS.described("Keep those that start in these hours, such as \"08:00-18:00\".");
        SCALE = super::SCALE.described("Multiply the volumes.");
    }
}
