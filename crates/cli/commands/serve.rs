//! `chipload serve`.

use std::io;
use std::net::Ipv4Addr;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use chipload::ErrorKind;
use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::{Failure, Result};

const MOST_REQUEST_BYTES: usize = 16 << 20;
/// Requests that are worked on at once. Others wait.
const WORKERS: usize = 2;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'";

/// Open the interactive page, on this computer only
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chipload serve --port 8765")]
pub(crate) struct Args {
    /// The port; 0 takes a free one
    #[arg(long, value_name = "N", default_value_t = 8765)]
    port: u16,
}

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("cannot serve on port {port}")]
#[diagnostic(help("give another with --port, or --port 0 for any free one"))]
struct CannotServe {
    port: u16,
    source: io::Error,
}

/// Another site could reach this port through the user's browser. It would then name itself as the Host or the Origin.
async fn only_from_here(State(port): State<u16>, request: Request, next: Next) -> Response {
    let is_own = |value: &HeaderValue, scheme: &str| {
        ["127.0.0.1", "localhost"].iter().any(|name| {
            value
                .as_bytes()
                .eq_ignore_ascii_case(format!("{scheme}{name}:{port}").as_bytes())
        })
    };
    let headers = request.headers();
    let all = |name, scheme| {
        headers
            .get_all(name)
            .iter()
            .all(|value| is_own(value, scheme))
    };
    if !(headers.contains_key(header::HOST)
        && all(header::HOST, "")
        && all(header::ORIGIN, "http://"))
    {
        return (
            StatusCode::FORBIDDEN,
            "chipload answers only its own page\n",
        )
            .into_response();
    }
    let length = headers
        .get(header::CONTENT_LENGTH)
        .and_then(|value| value.to_str().ok()?.parse::<u64>().ok());
    if length > Some(MOST_REQUEST_BYTES as u64) {
        return (
            StatusCode::PAYLOAD_TOO_LARGE,
            "the page takes at most 16 MiB: use the command line\n",
        )
            .into_response();
    }
    let policy = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    (policy, next.run(request).await).into_response()
}

async fn answer(request: Bytes) -> Response {
    match tokio::task::spawn_blocking(move || chipload::page::respond(&request).to_string()).await {
        Ok(reply) => ([(header::CONTENT_TYPE, "application/json")], reply).into_response(),
        Err(_) => (
            StatusCode::INTERNAL_SERVER_ERROR,
            "chipload failed on this input\n",
        )
            .into_response(),
    }
}

fn routes(port: u16) -> Router {
    let file = |kind: &'static str, text: String| {
        get(move || async move { ([(header::CONTENT_TYPE, kind)], text) })
    };
    Router::new()
        .route(
            "/",
            file(
                "text/html; charset=utf-8",
                include_str!("../page/index.html").into(),
            ),
        )
        .route(
            "/page.css",
            file(
                "text/css; charset=utf-8",
                include_str!("../page/page.css").into(),
            ),
        )
        .route(
            "/page.js",
            file(
                "text/javascript; charset=utf-8",
                include_str!("../page/page.js").into(),
            ),
        )
        .route(
            "/map.js",
            file(
                "text/javascript; charset=utf-8",
                include_str!("../page/map.js").into(),
            ),
        )
        .route(
            "/choices",
            file("application/json", chipload::page::choices().to_string()),
        )
        .route("/answer", post(answer))
        .layer(DefaultBodyLimit::max(MOST_REQUEST_BYTES))
        .layer(from_fn_with_state(port, only_from_here))
}

pub(crate) fn run(Args { port }: Args, console: &mut Console) -> Result {
    let failed = |source| Failure::new(ErrorKind::BadInput, CannotServe { port, source });
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(WORKERS)
        .build()
        .map_err(failed)?;
    let listener = runtime
        .block_on(tokio::net::TcpListener::bind((Ipv4Addr::LOCALHOST, port)))
        .map_err(failed)?;
    let address = listener.local_addr().map_err(failed)?;
    let url = format!("http://{address}/");
    console.print(
        json!({ "address": url }),
        &format!("{url}\nOpen this address in a browser. Ctrl-C ends the program.\n"),
    )?;
    runtime
        .block_on(axum::serve(listener, routes(address.port())).into_future())
        .map_err(failed)
}
