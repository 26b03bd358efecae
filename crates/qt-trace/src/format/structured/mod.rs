//! The formats whose first bytes show their structure: workbooks, Parquet and JSON.
//!
//! A program that logs one JSON object a request is a [`Dialect`](json::Dialect) of plain objects,
//! and keeps all its keys as columns. Traces are trees, so `spans` first picks the requests out.

mod caddy;
mod github;
mod guard;
mod jaeger;
mod marks;
mod message;
mod otlp;
mod parquet;
mod proxies;
mod spans;
mod vllm;
mod vllm_message;

use super::json::{self, Objects, Records};
use super::sheet::Sheet;
use super::{Format, Opened};
use crate::bytes::Contents;
use crate::{Error, LogFormat, Options};
pub(super) use guard::without_panic;
pub(super) use marks::{could_show_comma, without_mark};
pub(super) use message::{Finding, Refusal};
use proxies::Proxies;

pub(super) fn open<'a>(contents: Contents<'a>, options: &Options) -> Result<Opened<'a>, Error> {
    let format: Box<dyn Format> = match choose(&contents, options)? {
        None => return Ok(Opened::No(contents)),
        Some(Structure::Workbook) => Box::new(Sheet::open(contents, options)?),
        Some(Structure::Parquet) => Box::new(parquet::Parquet::open(contents, options)?),
        Some(Structure::Jaeger) => Box::new(jaeger::open(contents, options)?),
        Some(Structure::Otlp) => Box::new(otlp::open(contents, options)?),
        Some(Structure::GithubJobs) => Box::new(github::open(contents, options)?),
        Some(Structure::Vllm) => Box::new(vllm::open(contents)?),
        Some(Structure::Caddy) => Box::new(caddy::open(contents, options)?),
        Some(Structure::Objects) => Box::new(open_objects(contents, Proxies::default(), options)?),
        Some(Structure::PrefixedObjects) => {
            Box::new(open_objects(contents, Proxies::behind_prefixes(), options)?)
        }
        Some(Structure::JmeterXml) => return Err(Refusal::JmeterXml.into()),
    };
    Ok(Opened::Yes(format))
}

#[derive(Debug, Clone, Copy)]
enum Structure {
    Workbook,
    Parquet,
    Jaeger,
    Otlp,
    GithubJobs,
    Caddy,
    Vllm,
    /// JSON of any other kind.
    Objects,
    /// A proxy's JSON, with a container's or a journal's words before each object.
    PrefixedObjects,
    /// Known only so that the refusal can say what to do.
    JmeterXml,
}

/// The structure that the first bytes show, if they show one that the options allow.
fn choose(contents: &Contents, options: &Options) -> Result<Option<Structure>, Error> {
    if options.pattern.is_some() {
        return Ok(None);
    }

    let shown = shown_structure(contents, options);
    let Some(named) = options.format else { return Ok(shown) };
    let is_json = json::is_json(&contents.start);

    // JSON may be in a format that was named, even if its first bytes do not show so.
    Ok(Some(match (named, shown) {
        (LogFormat::Table, Some(Structure::Workbook)) => Structure::Workbook,
        (LogFormat::Table | LogFormat::Parquet, Some(Structure::Parquet)) => Structure::Parquet,
        (_, Some(Structure::Workbook | Structure::Parquet)) | (LogFormat::Parquet, _) => {
            return Err(Refusal::NotInFormat(named).into());
        }
        (LogFormat::Table, Some(_)) if is_json => Structure::Objects,
        (LogFormat::Nginx | LogFormat::Envoy, Some(Structure::PrefixedObjects)) => {
            Structure::PrefixedObjects
        }
        (_, Some(_)) if is_json && proxies::could_be(named, &contents.start) => Structure::Objects,
        (LogFormat::Jmeter, Some(Structure::JmeterXml)) => Structure::JmeterXml,
        (LogFormat::Caddy, Some(Structure::Caddy | Structure::Objects)) => Structure::Caddy,
        (LogFormat::GithubJobs, Some(Structure::GithubJobs | Structure::Objects)) => {
            Structure::GithubJobs
        }
        (LogFormat::Jaeger, Some(Structure::Jaeger | Structure::Objects)) => Structure::Jaeger,
        (LogFormat::Otlp, Some(Structure::Otlp | Structure::Objects)) => Structure::Otlp,
        (LogFormat::Vllm, Some(Structure::Vllm | Structure::Objects)) => Structure::Vllm,
        (
            LogFormat::Caddy
            | LogFormat::GithubJobs
            | LogFormat::Jaeger
            | LogFormat::Otlp
            | LogFormat::Vllm,
            _,
        ) => {
            return Err(Refusal::NotInFormat(named).into());
        }
        _ => return Ok(None),
    }))
}

fn shown_structure(contents: &Contents, options: &Options) -> Option<Structure> {
    let start = contents.start.as_slice();

    if contents.is_workbook() {
        Some(Structure::Workbook)
    } else if contents.is_parquet() {
        Some(Structure::Parquet)
    } else if start.contains(&0) {
        None
    } else if caddy::shows_in(start) {
        Some(Structure::Caddy)
    } else if !json::is_json(start) {
        // A separator asks for a table.
        shown_in_text(start).filter(|_| options.separator.is_none())
    } else if otlp::shows_in(start) {
        Some(Structure::Otlp)
    } else if jaeger::shows_in(start, options) {
        Some(Structure::Jaeger)
    } else if github::shows_in(start) {
        Some(Structure::GithubJobs)
    } else if vllm::shows_in(start) {
        Some(Structure::Vllm)
    } else {
        Some(Structure::Objects)
    }
}

fn shown_in_text(start: &[u8]) -> Option<Structure> {
    if start.starts_with(b"<?xml") && memchr::memmem::find(start, b"<testResults").is_some() {
        return Some(Structure::JmeterXml);
    }
    proxies::shows_behind_prefixes(start).then_some(Structure::PrefixedObjects)
}

fn open_objects<'a>(
    contents: Contents<'a>,
    proxies: Proxies,
    options: &Options,
) -> Result<Objects<'a>, Error> {
    let objects = Objects::open(records(contents), proxies, options)?;

    let found = objects.layout().unwrap_or_default().format;
    match options.format {
        Some(named) if named != found => Err(Refusal::NotInFormat(named).into()),
        _ => Ok(objects),
    }
}

fn records(contents: Contents) -> Records {
    if json::is_document(&contents.start) {
        Records::items(contents, None)
    } else {
        Records::lines(contents)
    }
}
