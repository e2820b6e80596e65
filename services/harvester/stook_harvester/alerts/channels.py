"""Sends an alert by webhook or by email, and raises `StookError` if it is not accepted."""

import os
import smtplib
import ssl
from dataclasses import asdict
from email.message import EmailMessage
from email.utils import format_datetime
from urllib.parse import unquote, urlsplit

import httpx
from pydantic_core import to_jsonable_python

from stook_harvester.hub.config import HubConfig
from stook_harvester.models.alert import Alert
from stook_records import StookError

_SECONDS = 15


def post(alert: Alert, hub: HubConfig) -> None:
    """A webhook's URL is usually its secret too, so no message quotes it."""
    url = os.environ.get(hub.alerts.webhook_env or "") or hub.alerts.webhook
    if not url:
        raise StookError(f"The environment variable {hub.alerts.webhook_env} is not set.")
    body = to_jsonable_python({"text": alert.text, "hub": hub.name, **asdict(alert)})
    try:
        response = httpx.post(url, json=body, timeout=_SECONDS)
    except (httpx.RequestError, httpx.InvalidURL) as error:
        raise StookError(f"The webhook cannot be reached ({type(error).__name__}).") from error
    if not response.is_success:
        raise StookError(f"The webhook answered HTTP {response.status_code}.")


def mail(alert: Alert, hub: HubConfig, server: str) -> None:
    message = EmailMessage()
    message["From"], message["To"] = hub.admin_email, ", ".join(hub.alerts.email)
    message["Subject"] = " ".join(f"{hub.name}: {alert.text}".split())
    message["Date"], message["Auto-Submitted"] = format_datetime(alert.at), "auto-generated"
    message.set_content(f"{alert.text}\n\n{alert.detail}\n\nSee: stook status {alert.source}\n")
    try:
        _send(message, server)
    except (OSError, ValueError) as error:
        raise StookError(f"The mail server in STOOK_SMTP did not take it: {error}") from error


def _send(message: EmailMessage, server: str) -> None:
    url, tls = urlsplit(server), ssl.create_default_context()
    if url.scheme not in ("smtp", "smtps") or not url.hostname:
        raise StookError("Set STOOK_SMTP to smtp://USER:PASSWORD@HOST:587, or smtps://HOST.")
    with (
        smtplib.SMTP_SSL(url.hostname, url.port or 465, timeout=_SECONDS, context=tls)
        if url.scheme == "smtps"
        else smtplib.SMTP(url.hostname, url.port or 25, timeout=_SECONDS)
    ) as smtp:
        if url.username:
            if url.scheme == "smtp":  # A password never travels in the clear.
                smtp.starttls(context=tls)
            smtp.login(unquote(url.username), unquote(url.password or ""))
        smtp.send_message(message)
