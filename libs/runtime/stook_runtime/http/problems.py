"""Turns exceptions into HTTP replies in the format of RFC 9457, problem details."""

from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError, StookError

MEDIA_TYPE = "application/problem+json"
STATUSES: dict[type[StookError], int] = {
    NotFoundError: 404,
    ConflictError: 409,
    InvalidError: 422,
    OutageError: 503,
}


class Problem(BaseModel):
    """What went wrong. `detail` is written for people."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None) -> JSONResponse:
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail)
    return JSONResponse(body.model_dump(), status, headers, MEDIA_TYPE)


def answer_with_problems(app: FastAPI) -> None:
    for kind in (StookError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _answer)


def _answer(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        faults = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}." for e in error.errors())
        return problem(422, " ".join(faults).encode(errors="replace").decode())
    for kind, status in STATUSES.items():
        if isinstance(error, kind):
            return problem(status, str(error), {"Retry-After": "5"} if status == 503 else None)
    return problem(500, "Stook has a fault. Its log has the details.")
