//! The credentials that each request to the engine carries.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use reqwest::header::HeaderValue;

use super::oauth2::TokenClient;
use crate::Error;
use crate::config::EngineConfig;
use crate::http::{basic, bearer};
use crate::secret::Secret;

pub(super) enum Login {
    Anonymous,
    Basic {
        user: String,
        password: Secret,
        rest: RefCell<Option<Rest>>,
    },
    Bearer(Secret),
    OAuth2(Box<TokenClient>),
}

/// A password that was refused, and is not sent for a while. By default the engine locks an
/// account for good after ten wrong passwords; with these pauses that takes five days.
pub(super) struct Rest {
    credentials: HeaderValue,
    since: Instant,
    length: Duration,
}

impl Rest {
    const FIRST: Duration = Duration::from_secs(5);
    const GROWTH: u32 = 4;

    fn is_over(&self) -> bool {
        self.since.elapsed() >= self.length
    }
}

impl Login {
    pub(super) fn new(config: &EngineConfig) -> Result<Self, Error> {
        let password = Secret::of(
            "engine.password",
            &config.password_env,
            &config.password_file,
        )?;
        let token = Secret::of("engine.token", &config.token_env, &config.token_file)?;
        match (&config.user, password, token, &config.oauth2) {
            (None, None, None, None) => Ok(Self::Anonymous),
            (Some(user), Some(password), None, None) => Ok(Self::Basic {
                user: user.clone(),
                password,
                rest: RefCell::default(),
            }),
            (None, None, Some(token), None) => Ok(Self::Bearer(token)),
            (None, None, None, Some(oauth2)) => {
                Ok(Self::OAuth2(Box::new(TokenClient::new(oauth2)?)))
            }
            (_, _, None, None) => Err(Error::new(
                "engine.user and engine.password_env go together; engine.password_file may replace the second",
            )),
            _ => Err(Error::new(
                "[engine] takes one way to log in: a user and password, a token, or oauth2",
            )),
        }
    }

    /// The value of the header `Authorization`, or why there is none now.
    pub(super) async fn credentials(&self) -> Result<Option<HeaderValue>, String> {
        let read = |secret: &Secret| secret.read().map_err(|error| error.to_string());
        Ok(Some(match self {
            Self::Anonymous => return Ok(None),
            Self::Basic {
                user,
                password,
                rest,
            } => {
                let credentials = basic(user, &read(password)?)?;
                let is_resting = |it: &Rest| it.credentials == credentials && !it.is_over();
                if rest.borrow().as_ref().is_some_and(is_resting) {
                    return Err(self.refusal());
                }
                credentials
            }
            Self::Bearer(token) => bearer(&read(token)?)?,
            Self::OAuth2(client) => client.credentials().await?,
        }))
    }

    /// Whether a refusal is worth a second request at once.
    pub(super) fn is_renewable(&self) -> bool {
        matches!(self, Self::OAuth2(_))
    }

    pub(super) fn accepted(&self) {
        match self {
            // A request from before the refusal says nothing about the password of now.
            Self::Basic { rest, .. } => drop(rest.borrow_mut().take_if(|it| it.is_over())),
            Self::OAuth2(client) => client.accepted(),
            Self::Anonymous | Self::Bearer(_) => {}
        }
    }

    pub(super) async fn refused(&self, credentials: &HeaderValue) {
        match self {
            Self::Basic { rest, .. } => {
                let mut rest = rest.borrow_mut();
                let length = match rest.as_ref().filter(|it| it.credentials == *credentials) {
                    None => Rest::FIRST,
                    Some(last) if last.is_over() => last.length.saturating_mul(Rest::GROWTH),
                    // Requests that were under way together count once.
                    Some(_) => return,
                };
                *rest = Some(Rest {
                    credentials: credentials.clone(),
                    since: Instant::now(),
                    length,
                });
            }
            Self::OAuth2(client) => client.refused(credentials).await,
            Self::Anonymous | Self::Bearer(_) => {}
        }
    }

    /// What an answer of 401 means to the user.
    pub(super) fn refusal(&self) -> String {
        let advice = match self {
            Self::Anonymous => "set engine.user and a password, a token, or engine.oauth2",
            Self::Basic { .. } => "engine.user or its password is wrong, or the account is locked",
            Self::Bearer(_) => "the token is wrong or has expired",
            Self::OAuth2(_) => {
                "it does not take the token server's tokens; check scope and audience in engine.oauth2"
            }
        };
        format!("the engine answers 401 Unauthorized: {advice}")
    }
}
