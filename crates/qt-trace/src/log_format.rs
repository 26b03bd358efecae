//! The names of the formats that a log may be in.

use std::fmt;

/// What wrote a log. It settles which columns are read, and in which units.
///
/// ```
/// use qt_trace::{Log, LogFormat, Options};
///
/// let log = Log::read("when,took\n09:00,1\n09:05,3\n".as_bytes(), &Options::default())?;
/// assert_eq!(log.format(), LogFormat::Table);
/// assert_eq!(log.format().name(), "table");
/// # Ok::<(), qt_trace::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum LogFormat {
    /// Any table: CSV and its relatives, JSON Lines, a workbook, or the groups of a pattern.
    #[default]
    Table,
    /// The access log of nginx.
    Nginx,
    /// The access log of the Apache HTTP Server.
    Apache,
    /// The HTTP or TCP log of HAProxy.
    Haproxy,
    /// The W3C extended log of IIS.
    Iis,
    /// The access log of Envoy.
    Envoy,
    /// The access log of an AWS Application Load Balancer.
    Alb,
    /// The JSON access log of Caddy.
    Caddy,
    /// Labelled tab-separated values.
    Ltsv,
    /// The results of a JMeter run.
    Jmeter,
    /// The jobs that Slurm's `sacct` lists.
    Sacct,
    /// The Standard Workload Format.
    Swf,
    /// Traces as Jaeger exports them.
    Jaeger,
    /// Traces in the JSON of the OpenTelemetry protocol.
    Otlp,
    /// The jobs of GitHub Actions, as its API lists them.
    GithubJobs,
    /// A Parquet table.
    Parquet,
    /// The saved results of vLLM's benchmark.
    Vllm,
}

impl LogFormat {
    /// The word for it in `--log-format`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Nginx => "nginx",
            Self::Apache => "apache",
            Self::Haproxy => "haproxy",
            Self::Iis => "iis",
            Self::Envoy => "envoy",
            Self::Alb => "alb",
            Self::Caddy => "caddy",
            Self::Ltsv => "ltsv",
            Self::Jmeter => "jmeter",
            Self::Sacct => "sacct",
            Self::Swf => "swf",
            Self::Jaeger => "jaeger",
            Self::Otlp => "otlp",
            Self::GithubJobs => "github-jobs",
            Self::Parquet => "parquet",
            Self::Vllm => "vllm",
        }
    }
}

impl fmt::Display for LogFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
